package io.lading.cli.load;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.StoredJson;
import io.lading.cli.output.StageLog;
import io.lading.ledger.report.CommandReports;
import io.lading.watch.WatchOptions;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of continuous loading, and its reports. */
final class WatchArguments {
  private static final int WARNINGS_SHOWN = 5;

  @Option(names = "--watch", description = "Keep running, and load files as they arrive.")
  private boolean watch;

  @Option(
      names = "--interval",
      paramLabel = "TIME",
      description =
          "With --watch, how often to look. Default: 2s for a folder or a queue, and 60s for a bucket.")
  private @Nullable Duration interval;

  @Option(
      names = "--settle",
      paramLabel = "TIME",
      description =
          "With --watch, for how long a local file, or a delivery without a marker, must be unchanged. Default: 1s.")
  private @Nullable Duration settle;

  /** Empty without {@code --watch}. */
  Optional<WatchOptions> options(Optional<LocalDate> date, Optional<Integer> shards) {
    if (!watch && (interval != null || settle != null)) {
      throw new SpecException("--interval and --settle are for --watch.");
    } else if (watch && date.isPresent()) {
      throw new SpecException("--watch loads whatever arrives, so it takes no --date.");
    } else if (interval != null && interval.toMillis() < 10) {
      throw new SpecException("Invalid --interval: expected at least 10ms.");
    }
    return watch
        ? Optional.of(
            new WatchOptions(Optional.ofNullable(interval), Optional.ofNullable(settle), shards))
        : Optional.empty();
  }

  /** Logs one line for the run, and one for each of its first errors and warnings. */
  static void report(JsonNode run, CommandReports reports, StageLog log) {
    log.event(
        String.format(
            Locale.ROOT,
            "Run %s is %s: %s loaded with %s in %.1f s, %s failed, %s skipped",
            run.path("id"),
            run.path("status").asText(),
            QuantityFormat.format(run.path("files_processed").asLong(), "file"),
            QuantityFormat.format(run.path("records_ingested").asLong(), "row"),
            run.path("duration_seconds").asDouble(),
            run.path("files_failed"),
            run.path("files_skipped")));
    StoredJson.texts(run.path("notes")).forEach(log::event);
    StoredJson.texts(run.path("errors")).forEach(log::error);
    reports
        .warnings(run.path("id").asLong(), WARNINGS_SHOWN)
        .forEach(
            warning ->
                log.warning(
                    warning.path("file_path").asText() + ": " + warning.path("warning").asText()));
  }
}
