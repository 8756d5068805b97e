package io.lading.alert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.settings.Settings;
import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDocument;
import io.lading.spec.run.AlertEvent;
import io.lading.testing.FaultProxy;
import io.lading.testing.WebhookReceiver;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.subethamail.smtp.server.SMTPServer;
import org.subethamail.wiser.Wiser;

class AlertSenderTest {
  private static final String FILE =
      "<!channel> <http://x|y> & *é*\r\nBcc: z@example.com\n.\n<b>.json";

  private final Map<String, String> environment =
      new HashMap<>(Map.of("LADING_PUBLIC_URL", "https://lading.example.com/"));

  private void send(String receiver) {
    IngestionSpec spec =
        SpecDocument.of("/data", "raw.events").set("alerts=[" + receiver + "]").validate();
    new AlertSender(new Settings(environment))
        .send(
            new Alert(
                7,
                AlertEvent.RUN_FAILED,
                Instant.EPOCH,
                3,
                spec,
                Optional.of(5L),
                "Run 5 failed.",
                List.of(FILE)),
            spec.alerts().get(0));
  }

  @Test
  void aFilesNameStaysTextInSlack() {
    try (WebhookReceiver hook = new WebhookReceiver()) {
      environment.put("SLACK", hook.url());

      send("{type: slack, url_variable: SLACK}");

      assertThat(hook.received.get(0).path("mrkdwn").asBoolean(true)).isFalse();
      assertThat(hook.received.get(0).path("text").asText().lines())
          .containsExactly(
              "raw.events: Run 5 failed.",
              "  &lt;!channel&gt; &lt;http://x|y&gt; &amp; *é*\\r\\nBcc: z@example.com\\n.\\n&lt;b&gt;.json",
              "https://lading.example.com/#/ingestions/3");
    }
  }

  @Test
  void pagerDutyGetsAnEventWithTheKeyFromItsVariable() {
    try (WebhookReceiver hook = new WebhookReceiver()) {
      hook.status = 202;
      environment.put("KEY", "routing-key\n");

      send("{type: pagerduty, key_variable: KEY, url: '" + hook.url() + "'}");

      JsonNode event = hook.received.get(0);
      assertThat(
              Stream.of(
                  "/routing_key",
                  "/event_action",
                  "/dedup_key",
                  "/payload/summary",
                  "/payload/source",
                  "/payload/severity",
                  "/payload/custom_details/details/0"))
          .map(field -> event.at(field).asText())
          .containsExactly(
              "routing-key",
              "trigger",
              "lading/raw.events/7",
              "raw.events: Run 5 failed.",
              "raw.events",
              "error",
              FILE);
    }
  }

  @Test
  void mailIsPlainTextAndAPasswordNeverGoesInTheClear() throws IOException, MessagingException {
    int port = FaultProxy.freePort();
    Wiser server =
        Wiser.accepter((from, to) -> !to.startsWith("left@"))
            .server(
                SMTPServer.port(port)
                    .bindAddress(InetAddress.getLoopbackAddress())
                    .hostName("localhost"));
    server.start();
    try {
      environment.put("LADING_SMTP_URL", "smtp://127.0.0.1:" + port);
      environment.put("LADING_SMTP_FROM", "Lading <lading@example.com>");

      send("{type: email, to: [a@example.com, b@example.com]}");

      assertThat(server.getMessages())
          .map(message -> message.getEnvelopeReceiver())
          .containsExactly("a@example.com", "b@example.com");
      MimeMessage mail = server.getMessages().get(0).getMimeMessage();
      assertThat(mail.getSubject()).isEqualTo("[Lading] raw.events: Run 5 failed.");
      assertThat(mail.getContentType()).startsWith("text/plain");
      assertThat(mail.getHeader("Bcc")).isNull();
      assertThat((String) mail.getContent()).contains("*é*\\r\\nBcc: z@example.com\\n.\\n<b>.json");

      assertThatThrownBy(() -> send("{type: email, to: [left@example.com, c@example.com]}"))
          .isInstanceOfSatisfying(
              AlertNotSentException.class, e -> assertThat(e.isPartial()).isTrue());
      assertThat(server.getMessages().get(2).getEnvelopeReceiver()).isEqualTo("c@example.com");

      environment.putAll(Map.of("LADING_SMTP_USER", "lading", "LADING_SMTP_PASSWORD", "hunter2"));
      assertThatThrownBy(() -> send("{type: email, to: a@example.com}"))
          .isInstanceOf(AlertNotSentException.class)
          .hasMessageContaining("STARTTLS");
    } finally {
      server.stop();
    }
  }
}
