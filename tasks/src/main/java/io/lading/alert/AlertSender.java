package io.lading.alert;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.settings.Settings;
import io.lading.spec.run.AlertReceiver;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Sends an alert to one receiver. It reads the receiver's secrets from this process's variables at
 * the time of sending.
 */
public final class AlertSender {
  static final Duration TIME_LIMIT = Duration.ofSeconds(10);
  private static final String PAGERDUTY = "https://events.pagerduty.com/v2/enqueue";

  private final Settings settings;

  public AlertSender(Settings settings) {
    this.settings = settings;
  }

  /** Tries once. Throws a {@link AlertNotSentException} unless the receiver has taken it. */
  public void send(Alert alert, AlertReceiver receiver) {
    Optional<String> link =
        settings
            .get("LADING_PUBLIC_URL")
            .map(url -> url.replaceFirst("/*$", "") + "/#/ingestions/" + alert.ingestionId());
    AlertFormatter formatter = new AlertFormatter(alert, link);
    switch (receiver.type()) {
      case WEBHOOK -> post(url(receiver), formatter.plain());
      case SLACK -> post(url(receiver), formatter.slack());
      case PAGERDUTY ->
          post(url(receiver), formatter.pagerDuty(variable(receiver.keyVariable().orElseThrow())));
      case EMAIL ->
          new MailSender(settings)
              .send(receiver.to(), "[Lading] " + alert.title(), formatter.text());
    }
  }

  private String url(AlertReceiver receiver) {
    return receiver
        .urlVariable()
        .map(this::variable)
        .or(() -> receiver.url().map(URI::toString))
        .orElse(PAGERDUTY);
  }

  private String variable(String name) {
    return settings
        .get(name)
        .orElseThrow(() -> new AlertNotSentException("the variable " + name + " is not set"))
        .strip();
  }

  // The client follows no redirect, which could lead to an address that the operator did not allow.
  private static void post(String url, JsonNode body) {
    HttpRequest request;
    try {
      request =
          HttpRequest.newBuilder(URI.create(url))
              .header("Content-Type", "application/json")
              .POST(HttpRequest.BodyPublishers.ofString(body.toString()))
              .build();
    } catch (IllegalArgumentException e) {
      throw new AlertNotSentException("its address is not an http(s) URL");
    }
    CompletableFuture<HttpResponse<Void>> reply =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .build()
            .sendAsync(request, HttpResponse.BodyHandlers.discarding());
    try {
      int status = reply.get(TIME_LIMIT.toSeconds(), TimeUnit.SECONDS).statusCode();
      if (status / 100 != 2) {
        throw new AlertNotSentException("it answered with status " + status);
      }
    } catch (ExecutionException e) {
      throw new AlertNotSentException(
          "it cannot be reached (%s)"
              .formatted(requireNonNull(e.getCause()).getClass().getSimpleName()));
    } catch (TimeoutException e) {
      throw new AlertNotSentException(
          "it did not answer in %s s".formatted(TIME_LIMIT.toSeconds()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AlertNotSentException("Lading was stopped");
    } finally {
      reply.cancel(true);
    }
  }
}
