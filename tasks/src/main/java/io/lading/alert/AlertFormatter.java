package io.lading.alert;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.spec.run.AlertEvent;
import java.util.Optional;
import java.util.StringJoiner;

/**
 * Formats one alert for a webhook, Slack, PagerDuty or e-mail.
 *
 * @param link to the ingestion's page
 */
record AlertFormatter(Alert alert, Optional<String> link) {
  ObjectNode plain() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("id", alert.id())
            .put("event", alert.event().key())
            .put("raised_at", alert.raisedAt().toString())
            .put("ingestion", alert.spec().name())
            .put("ingestion_id", alert.ingestionId())
            .put("table", alert.spec().table().name())
            .put("run_id", alert.run().orElse(null))
            .put("summary", alert.summary())
            .put("url", link.orElse(null));
    alert.details().forEach(json.putArray("details")::add);
    alert.spec().labels().forEach(json.putObject("labels")::put);
    return json;
  }

  /**
   * With these three escaped and markup off, a file's name cannot mention a channel or hide a link.
   */
  ObjectNode slack() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("text", text().replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"))
        .put("mrkdwn", false)
        .put("unfurl_links", false)
        .put("unfurl_media", false);
  }

  /** An event of PagerDuty's Events API v2. */
  ObjectNode pagerDuty(String routingKey) {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("routing_key", routingKey)
            .put("event_action", "trigger")
            .put("dedup_key", "lading/%s/%s".formatted(alert.spec().name(), alert.id()));
    boolean failed =
        alert.event() == AlertEvent.RUN_FAILED || alert.event() == AlertEvent.FAILURE_RATE;
    json.putObject("payload")
        .put("summary", alert.title())
        .put("source", alert.spec().name())
        .put("severity", failed ? "error" : "warning")
        .put("class", alert.event().key())
        .put("timestamp", alert.raisedAt().toString())
        .set("custom_details", plain());
    link.ifPresent(
        url -> json.putArray("links").addObject().put("href", url).put("text", "Open in Lading"));
    return json;
  }

  String text() {
    StringJoiner text = new StringJoiner("\n").add(alert.title());
    alert.lines().forEach(line -> text.add("  " + line));
    link.ifPresent(text::add);
    return text.toString();
  }
}
