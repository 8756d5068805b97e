package io.lading.alert;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.settings.Settings;
import java.net.InetAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hc.client5.http.auth.UsernamePasswordCredentials;
import org.apache.hc.client5.http.impl.DefaultSchemePortResolver;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.net.InetAddressUtils;
import org.eclipse.jetty.util.InetAddressPattern;

/** Chooses a request's proxy by HTTPS_PROXY, HTTP_PROXY and NO_PROXY, in either case. */
final class ProxyVariables {
  private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):(\\d{1,5})");

  /**
   * A proxy to use. Messages name only its variable.
   *
   * @param credentials those of its URL
   */
  record HttpProxy(
      String variable, HttpHost host, Optional<UsernamePasswordCredentials> credentials) {}

  private final Settings settings;

  ProxyVariables(Settings settings) {
    this.settings = settings;
  }

  Optional<HttpProxy> proxyFor(HttpHost target) {
    boolean exempt =
        variable("no_proxy").stream()
            .flatMap(name -> Pattern.compile("[,\\s]+").splitAsStream(value(name)))
            .anyMatch(entry -> exempts(entry.toLowerCase(Locale.ROOT), target));
    return exempt ? Optional.empty() : variable(target.getSchemeName() + "_proxy").map(this::parse);
  }

  /** As in curl, the name in lower case comes first. */
  private Optional<String> variable(String name) {
    return Stream.of(name, name.toUpperCase(Locale.ROOT))
        .filter(spelling -> settings.get(spelling).isPresent())
        .findFirst();
  }

  private String value(String variable) {
    return settings.get(variable).orElseThrow().strip();
  }

  private HttpProxy parse(String variable) {
    String text = value(variable);
    URI url;
    try {
      url = new URI(text.contains("://") ? text : "http://" + text);
    } catch (URISyntaxException quotesThePassword) {
      throw invalid(variable);
    }
    // URI finds no host in a name with an underscore, as a container's may be.
    String authority = Optional.ofNullable(url.getRawAuthority()).orElse("");
    int at = authority.lastIndexOf('@');
    String host = authority.substring(at + 1);
    if (url.getScheme() == null
        || !url.getScheme().matches("(?i)https?")
        || !text.replaceFirst("/$", "").endsWith(authority)
        || !host.matches("([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d{1,5})?")) {
      throw invalid(variable);
    }
    try {
      HttpHost named = HttpHost.create(url.getScheme() + "://" + host);
      return new HttpProxy(
          variable,
          new HttpHost(named.getSchemeName(), named.getHostName(), port(named)),
          at < 0 ? Optional.empty() : Optional.of(credentials(authority.substring(0, at))));
    } catch (URISyntaxException | IllegalArgumentException e) {
      throw invalid(variable);
    }
  }

  private static AlertNotSentException invalid(String variable) {
    return new AlertNotSentException(
        "%s is not of the form http(s)://[user:password@]host[:port], with special characters percent-encoded"
            .formatted(variable));
  }

  private static UsernamePasswordCredentials credentials(String userInfo) {
    String[] parts = userInfo.replace("+", "%2B").split(":", 2);
    return new UsernamePasswordCredentials(
        URLDecoder.decode(parts[0], UTF_8),
        URLDecoder.decode(parts.length > 1 ? parts[1] : "", UTF_8).toCharArray());
  }

  /** An entry is *, a domain with all below it, an address or a CIDR range. It may have a port. */
  private static boolean exempts(String entry, HttpHost target) {
    Matcher withPort = WITH_PORT.matcher(entry);
    if (withPort.matches()) {
      return Integer.parseInt(withPort.group(2)) == port(target)
          && exempts(withPort.group(1), target);
    }
    String host = withoutBrackets(target.getHostName()).toLowerCase(Locale.ROOT);
    if (entry.equals("*")) {
      return true;
    } else if (isAddress(host)) {
      return isInRange(host, withoutBrackets(entry));
    }
    String domain = entry.replaceFirst("^\\*?\\.", "");
    return !domain.isEmpty() && ("." + host).endsWith("." + domain);
  }

  /** Both are checked to be addresses, so that no name is looked up. */
  private static boolean isInRange(String address, String range) {
    try {
      return isAddress(range.replaceFirst("/\\d+$", ""))
          && InetAddressPattern.from(range).test(InetAddress.getByName(address));
    } catch (UnknownHostException | IllegalArgumentException notARange) {
      return false;
    }
  }

  private static boolean isAddress(String host) {
    return InetAddressUtils.isIPv4(host) || InetAddressUtils.isIPv6(host);
  }

  private static String withoutBrackets(String host) {
    return host.replaceAll("[\\[\\]]", "");
  }

  private static int port(HttpHost host) {
    return DefaultSchemePortResolver.INSTANCE.resolve(host);
  }
}
