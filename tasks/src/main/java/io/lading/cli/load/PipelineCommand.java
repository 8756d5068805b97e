package io.lading.cli.load;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.PrintableText;
import io.lading.QuantityFormat;
import io.lading.StoredJson;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.GracefulStop;
import io.lading.cli.base.ShardCountConverter;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.ProgressDisplay;
import io.lading.cli.output.StageLog;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.report.CommandReports;
import io.lading.ledger.run.RunTotals;
import io.lading.spec.source.SourcePath;
import io.lading.spec.source.SourceSpec;
import io.lading.stage.RunPipeline;
import io.lading.watch.IngestionWatcher;
import io.lading.watch.WatchOptions;
import java.io.PrintWriter;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The base class of {@code ingest} and {@code run}: it runs all stages, prints the summary and
 * chooses the exit status.
 */
abstract class PipelineCommand extends Subcommand {
  private static final int SHOWN = 5;

  @Option(
      names = "--shards",
      paramLabel = "N",
      converter = ShardCountConverter.class,
      description = "Concurrent workers. Default: one for each core.")
  private @Nullable Integer shards;

  @Option(
      names = "--date",
      paramLabel = "DATE",
      description = "Load only this date's files (UTC), such as 2026-01-31.")
  private @Nullable LocalDate date;

  @Option(
      names = "--json",
      description = "Print the result as one JSON object; with --watch, one for each run.")
  private boolean json;

  @Mixin private WatchArguments watching;

  /** Finds or registers the ingestion, and gives the exit status of its run. */
  interface Starter {
    int start(CommandResources resources, ToIntFunction<Ingestion> run);
  }

  int load(Starter starter) {
    return watching
        .options(Optional.ofNullable(date), Optional.ofNullable(shards))
        .map(options -> watch(starter, options))
        .orElseGet(() -> runOnce(starter));
  }

  private int watch(Starter starter, WatchOptions options) {
    StageLog log = new StageLog(err(), settings());
    try (GracefulStop stop = new GracefulStop();
        CommandResources resources = open(log)) {
      CommandReports reports = resources.ledger().reports();
      return starter.start(
          resources,
          ingestion -> {
            log.put("ingestion", ingestion.name());
            IngestionWatcher watcher =
                new IngestionWatcher(
                    resources.services(),
                    ingestion,
                    options,
                    result -> {
                      JsonNode run = reports.run(result.run().id());
                      WatchArguments.report(run, reports, log);
                      if (json) {
                        out().println(run);
                        out().flush();
                      }
                    });
            stop.succeedOnSignal();
            stop.onSignal(watcher::stop);
            watcher.run();
            return ExitStatus.DONE;
          });
    }
  }

  private int runOnce(Starter starter) {
    try (GracefulStop stop = new GracefulStop();
        ProgressDisplay progress = new ProgressDisplay(err());
        CommandResources resources = open(progress)) {
      RunPipeline pipeline = new RunPipeline(resources.services());
      stop.onSignal(pipeline::stop);
      return starter.start(
          resources,
          ingestion -> {
            RunPipeline.RunResult result =
                pipeline.run(ingestion, Optional.ofNullable(date), Optional.ofNullable(shards));
            progress.close();
            return report(resources, result);
          });
    }
  }

  private int report(CommandResources resources, RunPipeline.RunResult result) {
    CommandReports reports = resources.ledger().reports();
    JsonNode run = reports.run(result.run().id());
    warn(result, run, reports.warnings(result.run().id(), SHOWN));
    if (json) {
      out().println(run);
      notes(run, err());
    } else {
      summarise(result, run);
    }
    out().flush();
    RunTotals totals = result.verdict().totals();
    return !result.verdict().finished()
        ? ExitStatus.COULD_NOT_FINISH
        : totals.failed() + totals.skipped() > 0 ? ExitStatus.BAD_FILES : ExitStatus.DONE;
  }

  private void warn(RunPipeline.RunResult result, JsonNode run, List<JsonNode> warnings) {
    SourcePath source = result.run().ingestion().spec().source().path();
    for (JsonNode warning : warnings) {
      long others = warning.path("files").asLong() - 1;
      String file =
          source.relative(warning.path("file_path").asText())
              + (others > 0 ? " and " + others + " more" : "");
      err()
          .println(
              "warning: " + PrintableText.line(file + ": " + warning.path("warning").asText()));
    }
    List<String> errors = StoredJson.texts(run.path("errors"));
    int problems = result.verdict().problems().size();
    errors.stream()
        .skip(problems)
        .limit(SHOWN)
        .map(
            error ->
                error.startsWith(source.prefix())
                    ? error.substring(source.prefix().length())
                    : error)
        .forEach(error -> err().println("error: " + PrintableText.line(error)));
    result
        .verdict()
        .problems()
        .forEach(problem -> err().println("error: " + PrintableText.line(problem)));
  }

  private static void notes(JsonNode run, PrintWriter to) {
    StoredJson.texts(run.path("notes")).forEach(note -> to.println(PrintableText.line(note)));
  }

  private void summarise(RunPipeline.RunResult result, JsonNode run) {
    Ingestion ingestion = result.run().ingestion();
    String table = ingestion.spec().table().name();
    RunTotals totals = result.verdict().totals();
    if (totals.files() == 0) {
      if (!run.path("snapshot_id").isNull()) {
        out().printf("Removed rows from %s, and loaded no file.%n", table);
      } else if (result.verdict().finished()) {
        SourceSpec source = ingestion.spec().source();
        long listed = run.path("files_listed").asLong();
        out()
            .printf(
                "Nothing new for %s: %s.%n",
                table,
                listed == 0
                    ? (source.queue().isPresent() ? "no new file" : "no file")
                        + " was found in "
                        + PrintableText.line(source.path().toString())
                    : QuantityFormat.format(listed, "file") + " already known");
      }
      notes(run, out());
      return;
    }
    out()
        .printf(
            Locale.ROOT,
            "Loaded %s from %s (%s) into %s in %.1f s.%n",
            QuantityFormat.format(totals.records(), "row"),
            QuantityFormat.format(totals.processed(), "file"),
            QuantityFormat.formatSize(totals.bytes()),
            table,
            run.path("duration_seconds").asDouble());
    for (JsonNode step : run.path("transforms")) {
      if (step.path("rows_dropped").asLong() > 0) {
        out()
            .printf(
                "  %s dropped %s%n",
                PrintableText.line(step.path("step").asText()),
                QuantityFormat.format(step.path("rows_dropped").asLong(), "row"));
      }
    }
    notes(run, out());
    if (totals.failed() > 0) {
      out()
          .printf(
              "%s failed: %s files %s --status FAILED%n",
              QuantityFormat.format(totals.failed(), "file"), program(), ingestion.name());
    }
    if (totals.skipped() > 0) {
      out()
          .printf(
              "%s skipped: %s files %s --status SKIPPED%n",
              QuantityFormat.format(totals.skipped(), "file"), program(), ingestion.name());
    }
    if (totals.records() > 0) {
      String quoted = table.contains("-") ? "\\`" + table.replace(".", "\\`.\\`") + "\\`" : table;
      out()
          .printf(
              "%nTry next:%n  %1$s show %2$s%n  %1$s query \"select count(*) from %3$s\"%n  %1$s files %4$s%n",
              program(), table, quoted, ingestion.name());
    }
  }
}
