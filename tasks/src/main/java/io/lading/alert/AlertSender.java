package io.lading.alert;

import io.lading.settings.Settings;
import io.lading.spec.run.AlertReceiver;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;

/**
 * Sends an alert to one receiver. It reads the receiver's secrets from this process's variables at
 * the time of sending.
 */
public final class AlertSender {
  static final Duration TIME_LIMIT = Duration.ofSeconds(10);
  private static final String PAGERDUTY = "https://events.pagerduty.com/v2/enqueue";

  private final Settings settings;
  private final WebhookSender webhooks;

  public AlertSender(Settings settings) {
    this.settings = settings;
    this.webhooks = new WebhookSender(settings);
  }

  /** Tries once. Throws a {@link AlertNotSentException} unless the receiver has taken it. */
  public void send(Alert alert, AlertReceiver receiver) {
    Optional<String> link =
        settings
            .get("LADING_PUBLIC_URL")
            .map(url -> url.replaceFirst("/*$", "") + "/#/ingestions/" + alert.ingestionId());
    AlertFormatter formatter = new AlertFormatter(alert, link);
    switch (receiver.type()) {
      case WEBHOOK -> webhooks.post(url(receiver), formatter.plain());
      case SLACK -> webhooks.post(url(receiver), formatter.slack());
      case PAGERDUTY ->
          webhooks.post(
              url(receiver), formatter.pagerDuty(variable(receiver.keyVariable().orElseThrow())));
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
}
