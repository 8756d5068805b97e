package io.lading.spec.run;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** The kinds of event that raise an alert. */
public enum AlertEvent {
  RUN_FAILED,
  /** A run that failed because too many of its files did. */
  FAILURE_RATE,
  SCHEMA_CHANGE,
  /** A file lacked a column that all earlier records had. */
  MISSING_COLUMN,
  OVERSIZED_FILE,
  ABANDONED_LEASE,
  SLOW_RUN,
  NO_NEW_FILES,
  /** A delivery has waited for longer than {@code source.complete_within}. */
  DELIVERY_OVERDUE;

  /** As the spec, the ledger and the alerts spell it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Throws {@link IllegalArgumentException} unless this is an event's key. */
  public static AlertEvent of(String key) {
    return Arrays.stream(values())
        .filter(event -> event.key().equals(key))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "expected one of "
                        + Arrays.stream(values())
                            .map(AlertEvent::key)
                            .collect(Collectors.joining(", "))));
  }
}
