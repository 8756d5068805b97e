package io.lading.cli.inspect;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.QuantityFormat;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ReportCommand;
import io.lading.cli.output.TerminalFormat;
import io.lading.ledger.file.FileStatus;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.report.CommandReports;
import io.lading.spec.source.PathGlob;
import io.lading.spec.source.SourcePath;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "files",
    description = "Say of each file whether it was loaded, and if not, why.",
    footer = {
      "  lading files raw.bills --status FAILED",
      "  lading files raw.bills --path 2026-01-31 --history"
    })
public final class FilesCommand extends ReportCommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Option(names = "--status", description = "One of: ${COMPLETION-CANDIDATES}.")
  private @Nullable FileStatus status;

  @Option(
      names = "--path",
      paramLabel = "TEXT",
      description = "Only paths that contain this text, or that match it as a glob.")
  private String path = "";

  @Option(names = "--history", description = "With each file's earlier attempts and versions.")
  private boolean history;

  private SourcePath source = SourcePath.of("/");

  @Override
  protected void rows(CommandResources resources, Consumer<JsonNode> rows) {
    Ingestion ingestion = resources.ingestion(name);
    source = ingestion.spec().source().path();
    Optional<PathGlob> glob = glob();
    resources
        .ledger()
        .reports()
        .files(
            ingestion,
            new CommandReports.FileFilter(
                Optional.ofNullable(status).map(FileStatus::name),
                glob.isPresent() ? Optional.empty() : Optional.of(path),
                history),
            row -> {
              String file = row.path("file_path").asText();
              if (file.contains(path)
                  || glob.filter(
                          pattern ->
                              pattern.matches(file) || pattern.matches(source.relative(file)))
                      .isPresent()) {
                rows.accept(row);
              }
            });
  }

  private Optional<PathGlob> glob() {
    try {
      return path.matches("(?s).*[*?\\[{].*") ? Optional.of(new PathGlob(path)) : Optional.empty();
    } catch (IllegalArgumentException plainText) {
      return Optional.empty();
    }
  }

  @Override
  protected List<String> headings() {
    return List.of("file", "status", "rows", "size", "at (UTC)", "message");
  }

  @Override
  protected List<List<String>> lines(JsonNode row) {
    String file = row.path("file_path").asText();
    List<List<String>> lines = new ArrayList<>();
    lines.add(
        line(
            source.contains(file) ? source.relative(file) : file,
            row,
            QuantityFormat.formatSize(row.path("file_size_bytes").asLong()),
            "processed_at"));
    row.path("history")
        .forEach(
            attempt ->
                lines.add(
                    line("  run " + attempt.path("run_id").asText(), attempt, "", "recorded_at")));
    return lines;
  }

  private static List<String> line(String label, JsonNode row, String size, String time) {
    return List.of(
        label,
        row.path("status").asText(),
        TerminalFormat.count(row.path("records_ingested")),
        size,
        TerminalFormat.time(row.path(time)),
        TerminalFormat.text(
            row.path(row.hasNonNull("error_message") ? "error_message" : "warnings")));
  }

  @Override
  protected String emptyMessage() {
    return status != null
        ? "No such file is " + status + "."
        : "The ledger has no such file. A file gets there once a run has listed it, unless the spec leaves it out.";
  }
}
