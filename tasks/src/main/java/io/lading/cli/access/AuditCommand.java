package io.lading.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.StoredJson;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ReportCommand;
import io.lading.cli.output.TerminalFormat;
import io.lading.ledger.Ledger;
import io.lading.ledger.report.AccessReports;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "audit",
    description = "List who changed what, the newest first.",
    footer = {"  lading audit raw.bills", "  lading audit --tenant finance --json"})
public final class AuditCommand extends ReportCommand {
  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "Only this ingestion, which may be a deleted one.")
  private @Nullable String name;

  @Option(names = "--tenant", paramLabel = "TENANT", description = "Only this tenant.")
  private @Nullable String tenant;

  @Option(names = "--limit", paramLabel = "N", description = "How many. Default: 50.")
  private int limit = 50;

  @Override
  protected void rows(CommandResources resources, Consumer<JsonNode> rows) {
    Ledger ledger = resources.ledger();
    AccessReports.AuditFilter filter =
        new AccessReports.AuditFilter(
            Optional.ofNullable(tenant).map(given -> ledger.tenants().named(given).name()),
            Optional.ofNullable(name)
                .map(given -> ledger.ingestions().namedOrDeleted(given).name()),
            true);
    ledger
        .accessReports()
        .audit(filter, Optional.empty(), Math.max(1, limit))
        .items()
        .forEach(rows);
  }

  @Override
  protected List<String> headings() {
    return List.of("at (UTC)", "by", "through", "tenant", "ingestion", "action", "details");
  }

  @Override
  protected List<List<String>> lines(JsonNode row) {
    JsonNode details = row.path("details");
    List<String> changes = StoredJson.texts(details.path("changes"));
    List<List<String>> lines = new ArrayList<>();
    lines.add(
        List.of(
            TerminalFormat.time(row.path("recorded_at")),
            row.path("actor").asText(),
            row.path("channel").asText(),
            row.path("tenant").asText(),
            TerminalFormat.text(row.path("ingestion")),
            row.path("action").asText()
                + (row.path("completed").asBoolean() ? "" : " (not completed)"),
            changes.isEmpty() ? TerminalFormat.fields(details) : changes.get(0)));
    changes.stream().skip(1).forEach(change -> lines.add(List.of("", "", "", "", "", "", change)));
    return lines;
  }

  @Override
  protected String emptyMessage() {
    return "The audit log has no such entry.";
  }
}
