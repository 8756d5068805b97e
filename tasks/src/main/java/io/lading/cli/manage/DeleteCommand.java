package io.lading.cli.manage;

import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.upkeep.IngestionActions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "delete",
    description = "Delete an ingestion. Its table, and the record of its files, stay.",
    footer = "  lading delete raw.bills")
public final class DeleteCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Override
  public Integer call() {
    try (CommandResources resources = open()) {
      Ingestion ingestion = resources.ingestion(name);
      new IngestionActions(resources.services(), ingestion).delete(IngestionOwner.FILE);
      out()
          .printf(
              "Deleted %s. The table %s stays. Made again under this name, it goes on where it stopped.%n",
              name, ingestion.spec().table().name());
    }
    return ExitStatus.DONE;
  }
}
