package io.lading.cli.inspect;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ReportCommand;
import io.lading.cli.output.TerminalFormat;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = "List the ingestions, with their files and last runs.",
    footer = "  lading status --label team=finance")
public final class StatusCommand extends ReportCommand {
  @Option(
      names = "--label",
      paramLabel = "KEY=VALUE",
      description = "Only ingestions with this label.")
  private Map<String, String> labels = new HashMap<>();

  @Override
  protected void rows(CommandResources resources, Consumer<JsonNode> rows) {
    resources.ledger().runs().endOverdueIfWritable();
    resources.ledger().reports().status(labels).forEach(rows);
  }

  @Override
  protected List<String> headings() {
    return List.of(
        "ingestion",
        "last run (UTC)",
        "status",
        "loaded",
        "pending",
        "failed",
        "skipped",
        "rows",
        "source");
  }

  @Override
  protected List<List<String>> lines(JsonNode row) {
    return List.of(
        List.of(
            row.path("name").asText(),
            TerminalFormat.time(row.at("/last_run/started_at")),
            row.at("/last_run/status").asText()
                + (row.path("paused").asBoolean() ? " (paused)" : "")
                + (row.path("pending_schema_versions").asInt() > 0 ? " (schema change waits)" : "")
                + (row.hasNonNull("delta_problem") ? " (Delta log is behind)" : "")
                + deliveries(row, "deliveries_waiting", "waiting")
                + deliveries(row, "deliveries_overdue", "overdue")
                + deliveries(row, "deliveries_failed", "failed"),
            TerminalFormat.count(row.path("files_loaded")),
            TerminalFormat.count(row.path("files_pending")),
            TerminalFormat.count(row.path("files_failed")),
            TerminalFormat.count(row.path("files_skipped")),
            TerminalFormat.count(row.path("records_in_table")),
            row.path("source_path").asText()));
  }

  private static String deliveries(JsonNode row, String field, String state) {
    long count = row.path(field).asLong();
    return count == 0
        ? ""
        : " (%s %s %s)".formatted(count, count == 1 ? "delivery" : "deliveries", state);
  }

  @Override
  protected String emptyMessage() {
    return labels.isEmpty()
        ? "No ingestions yet. Start with: %s ingest SOURCE --table NS.TABLE".formatted(program())
        : "No ingestion has these labels.";
  }
}
