package io.lading.cli.inspect;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ReportCommand;
import io.lading.cli.output.TerminalFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "runs",
    description = "List an ingestion's runs, the newest first.",
    footer = "  lading runs raw.bills --limit 5")
public final class RunsCommand extends ReportCommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Option(names = "--limit", paramLabel = "N", description = "How many. Default: 50.")
  private int limit = 50;

  @Override
  protected void rows(CommandResources resources, Consumer<JsonNode> rows) {
    resources.ledger().runs().endOverdueIfWritable();
    resources.ledger().reports().runs(resources.ingestion(name), Math.max(0, limit)).forEach(rows);
  }

  @Override
  protected List<String> headings() {
    return List.of(
        "run",
        "started (UTC)",
        "trigger",
        "date",
        "status",
        "loaded",
        "failed",
        "skipped",
        "rows",
        "took",
        "first error");
  }

  @Override
  protected List<List<String>> lines(JsonNode row) {
    return List.of(
        List.of(
            row.path("id").asText(),
            TerminalFormat.time(row.path("started_at")),
            row.path("trigger").asText(),
            TerminalFormat.text(row.path("run_date")),
            row.path("status").asText(),
            TerminalFormat.count(row.path("files_processed")),
            TerminalFormat.count(row.path("files_failed")),
            TerminalFormat.count(row.path("files_skipped")),
            TerminalFormat.count(row.path("records_ingested")),
            String.format(Locale.ROOT, "%.1f s", row.path("duration_seconds").asDouble()),
            row.at("/errors/0").asText()));
  }

  @Override
  protected String emptyMessage() {
    return name + " has not run yet.";
  }
}
