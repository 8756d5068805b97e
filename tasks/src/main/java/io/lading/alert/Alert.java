package io.lading.alert;

import io.lading.PrintableText;
import io.lading.spec.IngestionSpec;
import io.lading.spec.run.AlertEvent;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;

/**
 * The content of one alert.
 *
 * @param id the same if the alert has to be sent again
 * @param details lines that may hold file names and errors
 */
public record Alert(
    long id,
    AlertEvent event,
    Instant raisedAt,
    long ingestionId,
    IngestionSpec spec,
    Optional<Long> run,
    String summary,
    List<String> details) {
  private static final int LINE_WIDTH = 1000;

  String title() {
    return spec.name() + ": " + summary;
  }

  /** The details, for people. */
  List<String> lines() {
    return details.stream()
        .map(line -> StringUtils.abbreviate(PrintableText.line(line), LINE_WIDTH))
        .toList();
  }
}
