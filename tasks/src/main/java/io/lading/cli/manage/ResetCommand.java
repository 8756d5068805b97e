package io.lading.cli.manage;

import io.lading.PrintableText;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.upkeep.IngestionReset;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "reset",
    description = "Full refresh: take out an ingestion's rows, and forget its files and schema.",
    footer = {"  lading reset raw.bills", "  lading reset raw.bills --yes"})
public final class ResetCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Option(names = "--yes", description = "Do not ask.")
  private boolean yes;

  @Override
  public Integer call() {
    try (CommandResources resources = open()) {
      Ingestion ingestion = resources.ingestion(name);
      IngestionReset reset = new IngestionReset(resources.services(), ingestion);
      IngestionReset.ResetPlan plan = reset.plan();
      out()
          .printf(
              "A reset removes %s from %s, and forgets the files and schema decisions. Other writers' rows stay.%n",
              plan.files().describe(), ingestion.spec().table().name());
      out().flush();
      if (plan.gone().files() > 0) {
        err()
            .printf(
                "warning: %s cannot come back, because these files have left the source:%n",
                plan.gone().describe());
        plan.gone().lines().forEach(err()::println);
      }
      if (!yes) {
        confirm("Reset " + name + "?");
      }
      List<String> kept = reset.run();
      if (!kept.isEmpty()) {
        out()
            .println(
                PrintableText.line(
                    "These columns keep their types, because other rows or the partitioning need them, or Lading did not add them: "
                        + String.join(", ", kept)));
      }
      out().printf("Reset %1$s. To load every file afresh: %2$s run %1$s%n", name, program());
    }
    return ExitStatus.DONE;
  }
}
