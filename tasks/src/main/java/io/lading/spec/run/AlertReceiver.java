package io.lading.spec.run;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One entry of the spec's {@code alerts}. It names the variables that hold secrets, and never holds
 * one.
 *
 * @param events all of them, unless the spec chooses
 * @param keyVariable holds PagerDuty's routing key
 * @param to e-mail addresses
 */
public record AlertReceiver(
    Channel type,
    Set<AlertEvent> events,
    Optional<URI> url,
    Optional<String> urlVariable,
    Optional<String> keyVariable,
    List<String> to) {

  /** How an alert is written and sent. */
  public enum Channel {
    WEBHOOK,
    SLACK,
    PAGERDUTY,
    EMAIL
  }

  public static List<AlertReceiver> from(JsonNode list) {
    if (!list.isArray() && !list.isMissingNode() && !list.isNull()) {
      throw new SpecException(
          "Invalid alerts: expected a list, such as [{type: email, to: oncall@example.com}].");
    }
    return list.valueStream().map(entry -> from(new SpecSection("alerts", entry))).toList();
  }

  private static AlertReceiver from(SpecSection entry) {
    entry.allowing("type", "events", "url", "url_variable", "key_variable", "to");
    entry.required("type");
    Channel type = entry.choice("type", Channel.WEBHOOK);
    List<String> own =
        switch (type) {
          case WEBHOOK -> List.of("url", "url_variable");
          case SLACK -> List.of("url_variable");
          case PAGERDUTY -> List.of("key_variable", "url");
          case EMAIL -> List.of("to");
        };
    boolean foreign =
        entry.keys().stream().anyMatch(key -> !key.matches("type|events") && !own.contains(key));
    if (foreign
        || (type == Channel.WEBHOOK
            ? entry.has("url") == entry.has("url_variable")
            : !entry.has(own.get(0)))) {
      throw new SpecException(
          "Invalid alerts: type %s takes %s."
              .formatted(
                  entry.required("type"),
                  switch (type) {
                    case WEBHOOK -> "either url or url_variable";
                    case SLACK -> "url_variable, because a Slack webhook's URL is a secret";
                    case PAGERDUTY -> "key_variable, and url for another region";
                    case EMAIL -> "to, with its addresses";
                  }));
    }
    List<AlertEvent> events =
        entry.texts("events").stream()
            .map(key -> entry.parse("events", key, AlertEvent::of))
            .toList();
    return new AlertReceiver(
        type,
        Set.copyOf(events.isEmpty() ? List.of(AlertEvent.values()) : events),
        entry.url("url", "If it holds a secret, name a variable in url_variable"),
        entry.variable("url_variable"),
        entry.variable("key_variable"),
        entry.texts("to").stream()
            .map(to -> entry.parse("to", to, AlertReceiver::checkAddress))
            .toList());
  }

  private static String checkAddress(String address) {
    if (!address.matches("[\\w.+'=-]+@[A-Za-z0-9.-]+")) {
      throw new IllegalArgumentException("expected an address such as oncall@example.com");
    }
    return address;
  }

  /** A run that failed for its share of bad files is a failed run too. */
  public boolean subscribesTo(AlertEvent event) {
    return events.contains(event)
        || (event == AlertEvent.FAILURE_RATE && events.contains(AlertEvent.RUN_FAILED));
  }

  public List<String> variables() {
    return Stream.concat(urlVariable.stream(), keyVariable.stream()).toList();
  }

  /** Tells it from the others, in the ledger and in logs. */
  public String label() {
    return Stream.of(
            List.of(type.name().toLowerCase(Locale.ROOT)),
            url.stream().map(URI::toString).toList(),
            variables(),
            to)
        .flatMap(List::stream)
        .collect(Collectors.joining(" "));
  }
}
