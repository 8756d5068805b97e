package io.lading.cli.manage;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.TerminalFormat;
import io.lading.ledger.upkeep.LedgerRepair;
import io.lading.upkeep.TableVerifier;
import java.util.List;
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
      LedgerRepair.Comparison comparison = result.comparison();
      if (result.agrees()) {
        out()
            .printf(
                "Ledger and table agree: %s, %s.%n",
                QuantityFormat.format(comparison.files(), "file"),
                QuantityFormat.format(comparison.rows(), "row"));
        return ExitStatus.DONE;
      }
      if (comparison.differing() > 0) {
        TerminalFormat.printTable(
            out(),
            List.of("file", "in ledger", "in table", "difference"),
            comparison.differences().stream().map(VerifyCommand::line).toList());
      }
      if (repair) {
        out().println("Repaired the ledger. " + queued(verifier.repair().differing(), name));
        return ExitStatus.DONE;
      }
      out().flush();
      throw new LadingException(
          result
              .problem()
              .orElse(
                  "Ledger and table differ on %s. To load them again: %s verify %s --repair"
                      .formatted(
                          QuantityFormat.format(comparison.differing(), "file"), program(), name)));
    }
  }

  private static List<String> line(LedgerRepair.Difference file) {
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
        file.path(), Long.toString(file.inLedger()), Long.toString(file.inTable()), what);
  }
}
