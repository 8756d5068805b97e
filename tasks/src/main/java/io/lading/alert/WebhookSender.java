package io.lading.alert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.settings.Settings;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.hc.client5.http.classic.methods.HttpPost;
import org.apache.hc.client5.http.impl.auth.CredentialsProviderBuilder;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClientBuilder;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.net.URIBuilder;

/**
 * Posts JSON to a receiver, through the environment's proxy. It uses Apache's client because the
 * JDK's does not send a password to a proxy for an https URL.
 */
final class WebhookSender {
  private final ProxyVariables proxies;

  WebhookSender(Settings settings) {
    this.proxies = new ProxyVariables(settings);
  }

  void post(String url, JsonNode body) {
    URI address = address(url);
    Optional<ProxyVariables.HttpProxy> proxy = proxies.proxyFor(HttpHost.create(address));
    String route = proxy.map(used -> " through the proxy in " + used.variable()).orElse("");
    HttpPost request = new HttpPost(address);
    request.setEntity(
        new ByteArrayEntity(
            body.toString().getBytes(UTF_8), ContentType.create("application/json")));
    FutureTask<Integer> reply = new FutureTask<>(() -> status(request, proxy));
    Thread thread = new Thread(reply, "lading-webhook");
    thread.setDaemon(true);
    thread.start();
    try {
      int status = reply.get(AlertSender.TIME_LIMIT.toSeconds(), TimeUnit.SECONDS);
      if (status == HttpStatus.SC_PROXY_AUTHENTICATION_REQUIRED && proxy.isPresent()) {
        throw new AlertNotSentException(
            "the proxy in %s needs another user or password (status 407)"
                .formatted(proxy.get().variable()));
      } else if (status / 100 != 2) {
        throw new AlertNotSentException("it answered with status " + status + route);
      }
    } catch (ExecutionException e) {
      throw new AlertNotSentException(
          "it cannot be reached%s (%s)"
              .formatted(route, requireNonNull(e.getCause()).getClass().getSimpleName()));
    } catch (TimeoutException e) {
      throw new AlertNotSentException(
          "it did not answer in %s s%s".formatted(AlertSender.TIME_LIMIT.toSeconds(), route));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AlertNotSentException("Lading was stopped");
    } finally {
      request.cancel();
    }
  }

  private static URI address(String url) {
    try {
      URI address = new URI(url);
      if (address.getHost() != null && String.valueOf(address.getScheme()).matches("(?i)https?")) {
        return address.getUserInfo() == null
            ? address
            : new URIBuilder(address).setUserInfo(null).build();
      }
    } catch (URISyntaxException quotesTheUrl) {
      // The error below leaves it out, since it may be a secret.
    }
    throw new AlertNotSentException("its address is not an http(s) URL");
  }

  // The client follows no redirect, which could lead to an address that the operator did not allow.
  private static int status(HttpPost request, Optional<ProxyVariables.HttpProxy> proxy)
      throws IOException {
    HttpClientBuilder builder =
        HttpClients.custom()
            .useSystemProperties()
            .disableRedirectHandling()
            .disableAutomaticRetries()
            .disableContentCompression();
    if (proxy.isPresent()) {
      HttpHost host = proxy.get().host();
      CredentialsProviderBuilder credentials = CredentialsProviderBuilder.create();
      proxy.get().credentials().ifPresent(given -> credentials.add(host, given));
      builder.setProxy(host).setDefaultCredentialsProvider(credentials.build());
    }
    CloseableHttpClient client = builder.build();
    try {
      return client.executeOpen(null, request, null).getCode();
    } finally {
      // The reply's body is of no use, and may have no end.
      client.close(CloseMode.IMMEDIATE);
    }
  }
}
