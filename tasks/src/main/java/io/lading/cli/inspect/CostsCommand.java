package io.lading.cli.inspect;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.QuantityFormat;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ReportCommand;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.spec.source.SourcePath;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "costs",
    description = "List each file's share of what its runs have used.",
    footer = {"  lading costs raw.bills", "  lading costs raw.bills --path 2026-01-31 --json"})
public final class CostsCommand extends ReportCommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Option(names = "--path", paramLabel = "TEXT", description = "Only paths that contain this text.")
  private String path = "";

  private SourcePath source = SourcePath.of("/");

  @Override
  protected void rows(CommandResources resources, Consumer<JsonNode> rows) {
    Ingestion ingestion = resources.ingestion(name);
    source = ingestion.spec().source().path();
    resources.ledger().costReports().fileCosts(ingestion, path, rows);
  }

  @Override
  protected List<String> headings() {
    return List.of("file", "run", "status", "read", "written", "CPU", "requests");
  }

  @Override
  protected List<List<String>> lines(JsonNode row) {
    String file = row.path("file_path").asText();
    return List.of(
        List.of(
            source.contains(file) ? source.relative(file) : file,
            row.path("run_id").asText(),
            row.path("status").asText(),
            QuantityFormat.formatSize(row.path("bytes_read").asLong()),
            QuantityFormat.formatSize(row.path("bytes_written").asLong()),
            String.format(Locale.ROOT, "%.3f s", row.path("cpu_seconds").asDouble()),
            String.format(
                Locale.ROOT,
                "%.1f",
                row.path("requests").valueStream().mapToDouble(JsonNode::asDouble).sum())));
  }

  @Override
  protected String emptyMessage() {
    return "The ledger has no run of such a file. It forgets which run had which file after maintain's --keep-detail.";
  }
}
