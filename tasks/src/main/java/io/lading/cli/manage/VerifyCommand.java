package io.lading.cli.manage;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.LadingException;
import io.lading.PrintableText;
import io.lading.QuantityFormat;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.TerminalFormat;
import io.lading.ledger.report.DeliveryReports;
import io.lading.ledger.upkeep.LedgerComparison;
import io.lading.table.delta.DeltaLog;
import io.lading.upkeep.TableVerifier;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "verify",
    description = "Prove that ledger and table agree, file by file.",
    footer = {"  lading verify raw.bills", "  lading verify raw.bills --repair"})
public final class VerifyCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Option(
      names = "--repair",
      description = "Queue the files that differ, so that the next run replaces their rows.")
  private boolean repair;

  @Override
  public Integer call() {
    try (CommandResources resources = open()) {
      TableVerifier verifier = new TableVerifier(resources.services(), resources.ingestion(name));
      TableVerifier.Verification result = verifier.check();
      if (repair
          && !result.agrees()
          && resources.rolledBackRows(resources.ingestion(name)).run(err()::println)) {
        result = verifier.check();
      }
      LedgerComparison comparison = result.comparison();
      if (result.agrees()) {
        out()
            .printf(
                "Ledger and table agree: %s, %s.%n",
                QuantityFormat.format(comparison.files(), "file"),
                QuantityFormat.format(comparison.rows(), "row"));
        describeDeliveries(resources);
        verifyDeltaLog(resources, verifier);
        return ExitStatus.DONE;
      }
      if (comparison.differing() > 0) {
        TerminalFormat.printTable(
            out(),
            List.of("file", "in ledger", "in table", "difference", "repair"),
            comparison.differences().stream().map(VerifyCommand::line).toList());
        long more = comparison.differing() - comparison.differences().size();
        if (more > 0) {
          out().printf("And %s.%n", QuantityFormat.format(more, "more file"));
        }
      }
      comparison.mixedScopes().forEach(scope -> out().println(PrintableText.line(scope)));
      if (repair) {
        result.tableRepairs().forEach(step -> out().println(PrintableText.line(step)));
        out().flush();
        out().println("Repaired the ledger. " + queued(verifier.repair().queued(), name));
        return ExitStatus.DONE;
      }
      out().flush();
      throw new LadingException(
          result
              .problem()
              .or(
                  () ->
                      comparison.differing() > 0
                          ? Optional.empty()
                          : Optional.of(
                              "The table mixes deliveries. A run removes the older ones as soon as one is complete. See: %s deliveries %s"
                                  .formatted(program(), name)))
              .orElse(
                  "Ledger and table differ on %s. To load them again: %s verify %s --repair"
                      .formatted(
                          QuantityFormat.format(comparison.differing(), "file"), program(), name)));
    }
  }

  private void verifyDeltaLog(CommandResources resources, TableVerifier verifier) {
    Optional<String> problem = verifier.checkDeltaLog(repair);
    if (problem.isPresent()) {
      out().flush();
      throw new LadingException(problem.get());
    }
    resources
        .services()
        .warehouse()
        .find(resources.ingestion(name).spec().table().name())
        .filter(DeltaLog::isKeptFor)
        .ifPresent(
            table ->
                out()
                    .println(
                        PrintableText.line(
                            "The Delta log has the table's files and columns: "
                                + table.location())));
  }

  private void describeDeliveries(CommandResources resources) {
    List<JsonNode> deliveries =
        resources
            .ledger()
            .deliveryReports()
            .list(resources.ingestion(name), new DeliveryReports.DeliveryFilter("", false));
    long held =
        deliveries.stream().filter(delivery -> delivery.path("in_table").asBoolean()).count();
    if (!deliveries.isEmpty()) {
      out().printf("Deliveries: %s in the table, %s not yet.%n", held, deliveries.size() - held);
    }
  }

  private static List<String> line(LedgerComparison.Difference file) {
    String what;
    if (file.inLedger() != file.inTable()) {
      what =
          file.inLedger() > file.inTable()
              ? "rows are missing"
              : "rows that the ledger does not know";
    } else if (file.rejectsInLedger() != file.rejectsInTable()) {
      what =
          "rejects: %s in the ledger, %s in their table"
              .formatted(file.rejectsInLedger(), file.rejectsInTable());
    } else {
      what = "the rows are those of another load";
    }
    return List.of(
        file.path(),
        Long.toString(file.inLedger()),
        Long.toString(file.inTable()),
        what,
        switch (file.remedy()) {
          case RELOAD -> "load it again";
          case APPEND -> "add its present version";
          case REMOVE -> "remove its rows";
          case KEEP -> "keep the table's rows";
        });
  }
}
