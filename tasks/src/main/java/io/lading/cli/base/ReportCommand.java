package io.lading.cli.base;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.cli.output.TerminalFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** A command that prints rows of the ledger, as a table or as a JSON array. */
public abstract class ReportCommand extends Subcommand {
  @Option(names = "--json", description = "Print a JSON array.")
  private boolean json;

  private long count;

  protected abstract void rows(CommandResources resources, Consumer<JsonNode> rows);

  protected abstract List<String> headings();

  /** The lines of the table that one row makes. */
  protected abstract List<List<String>> lines(JsonNode row);

  /** What to say instead of a table without rows. */
  protected abstract String emptyMessage();

  @Override
  public Integer call() {
    List<List<String>> lines = new ArrayList<>();
    try (CommandResources resources = openForReading()) {
      rows(
          resources,
          row -> {
            if (json) {
              out().print((count == 0 ? "[\n" : ",\n") + row);
            } else if (lines.addAll(lines(row)) && lines.size() >= 10_000) {
              TerminalFormat.printTable(out(), headings(), lines);
              lines.clear();
            }
            count++;
          });
    }
    if (json) {
      out().println(count == 0 ? "[]" : "\n]");
    } else if (count == 0) {
      err().println(emptyMessage());
    } else if (!lines.isEmpty()) {
      TerminalFormat.printTable(out(), headings(), lines);
    }
    return ExitStatus.DONE;
  }
}
