package io.lading.spark;

import io.lading.SpecException;
import io.lading.settings.Settings;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A Spark Connect server, from LADING_SPARK_REMOTE and the variables beside it. As text it has no
 * secret.
 *
 * @param parameters those of Spark's connection string, with the token
 * @param authorities a PEM file of certificates to trust in place of Java's
 */
public record ConnectAddress(
    String host, int port, Map<String, String> parameters, Optional<Path> authorities) {
  private static final Pattern URL =
      Pattern.compile(
          "sc://([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?(?:/?((?:;[\\w.-]+=[^;]+)*);?)");

  static ConnectAddress of(Settings settings) {
    Matcher url = URL.matcher(settings.get("LADING_SPARK_REMOTE").orElseThrow().strip());
    if (!url.matches()) {
      throw new SpecException(
          "Invalid LADING_SPARK_REMOTE: expected sc://HOST:PORT, or for TLS sc://HOST:PORT/;use_ssl=true");
    } else if (settings.get("LADING_SPARK_MASTER").isPresent()) {
      throw new SpecException(
          "LADING_SPARK_REMOTE and LADING_SPARK_MASTER both name a Spark. Unset one of them.");
    }
    Map<String, String> parameters = new TreeMap<>();
    Stream.of(url.group(3).split(";", -1))
        .skip(1)
        .map(pair -> pair.split("=", 2))
        .forEach(pair -> parameters.put(pair[0], pair[1]));
    settings
        .get("LADING_SPARK_REMOTE_TOKEN")
        .ifPresent(token -> parameters.put("token", token.strip()));
    Optional<Path> authorities = settings.get("LADING_SPARK_REMOTE_CA").map(Path::of);
    if (authorities.filter(file -> !Files.isReadable(file)).isPresent()) {
      throw new SpecException(
          "Invalid LADING_SPARK_REMOTE_CA: cannot read %s.".formatted(authorities.get()));
    }
    return new ConnectAddress(
        url.group(1),
        url.group(2) == null ? 15002 : Integer.parseInt(url.group(2)),
        parameters,
        authorities);
  }

  public Optional<String> token() {
    return Optional.ofNullable(parameters.get("token"));
  }

  /** As with Spark's own client, a token goes without TLS only to {@code localhost}. */
  public boolean usesTls() {
    return Boolean.parseBoolean(parameters.get("use_ssl"))
        || authorities.isPresent()
        || (token().isPresent() && !host.equals("localhost"));
  }

  String withoutSecrets(String text) {
    return token().map(token -> text.replace(token, "(token)")).orElse(text);
  }

  @Override
  public String toString() {
    return "sc://" + host + ":" + port;
  }
}
