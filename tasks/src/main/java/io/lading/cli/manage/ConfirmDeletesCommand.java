package io.lading.cli.manage;

import io.lading.QuantityFormat;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.upkeep.IngestionActions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "confirm-deletes",
    description =
        "Let the next run remove the rows of the deleted files that stopped the last one.",
    footer = "  lading confirm-deletes raw.bills")
public final class ConfirmDeletesCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Override
  public Integer call() {
    try (CommandResources resources = open()) {
      long files =
          new IngestionActions(resources.services(), resources.ingestion(name)).confirmDeletes();
      out()
          .println(
              files == 0
                  ? "No deleted file waits for confirmation."
                  : "The next run removes the rows of %s: %s run %s"
                      .formatted(QuantityFormat.format(files, "file"), program(), name));
    }
    return ExitStatus.DONE;
  }
}
