package io.lading.cli.manage;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.QuantityFormat;
import io.lading.StoredJson;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.ReportCommand;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.TerminalFormat;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.upkeep.SchemaChangeApproval;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "schema",
    description = "List a table's schema changes, and decide those that wait.",
    footer = {
      "  lading schema list raw.bills",
      "  lading schema approve raw.bills 2 --action merge"
    },
    subcommands = {SchemaCommand.ListCommand.class, SchemaCommand.ApproveCommand.class})
public final class SchemaCommand {
  @Command(
      name = "list",
      description = "List the schema's versions.",
      footer = "  lading schema list raw.bills")
  static final class ListCommand extends ReportCommand {
    @Parameters(paramLabel = "NAME", description = "The ingestion.")
    private String name;

    @Override
    protected void rows(CommandResources resources, Consumer<JsonNode> rows) {
      resources.ledger().reports().schemaVersions(resources.ingestion(name)).forEach(rows);
    }

    @Override
    protected List<String> headings() {
      return List.of("version", "status", "since (UTC)", "change");
    }

    @Override
    protected List<List<String>> lines(JsonNode row) {
      List<String> details = new ArrayList<>(StoredJson.texts(row.path("changes")));
      long waiting = row.path("files_waiting").asLong();
      row.path("files")
          .valueStream()
          .limit(3)
          .forEach(file -> details.add("  in " + file.asText()));
      if (waiting > 0) {
        details.add(
            "  holds %s. Decide with merge, accept, rescue or reject as the action: %s schema approve %s %s --action ACTION"
                .formatted(
                    QuantityFormat.format(waiting, "file"), program(), name, row.path("version")));
      }
      String status =
          row.path("status").asText()
              + (row.hasNonNull("action") ? " (" + row.path("action").asText() + ")" : "");
      List<List<String>> lines = new ArrayList<>();
      lines.add(
          List.of(
              row.path("version").asText(),
              status,
              TerminalFormat.time(row.path("created_at")),
              details.get(0)));
      details.stream().skip(1).forEach(detail -> lines.add(List.of("", "", "", detail)));
      return lines;
    }

    @Override
    protected String emptyMessage() {
      return name + " has not published a schema yet.";
    }
  }

  @Command(
      name = "approve",
      description = "Decide a schema change that waits.",
      footer = "  lading schema approve raw.bills 2 --action merge")
  static final class ApproveCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "NAME", description = "The ingestion.")
    private String name;

    @Parameters(index = "1", paramLabel = "VERSION", description = "The pending version.")
    private int version;

    @Option(
        names = "--action",
        required = true,
        description = {
          "merge: widen the column to fit old and new values.",
          "accept: take the new type, and keep the old values in a renamed column.",
          "rescue: keep the type, and put the held files' other values in _rescued.",
          "reject: skip the held files for good."
        })
    private SchemaVersionStore.Action action;

    @Override
    public Integer call() {
      try (CommandResources resources = open()) {
        long files =
            new SchemaChangeApproval(resources.services())
                .decide(resources.ingestion(name), version, action);
        out()
            .println(
                action == SchemaVersionStore.Action.REJECT
                    ? "Rejected version %s, and with it %s."
                        .formatted(version, QuantityFormat.format(files, "file"))
                    : "Approved version %s. %s".formatted(version, queued(files, name)));
      }
      return ExitStatus.DONE;
    }
  }
}
