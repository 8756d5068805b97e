package io.lading.cli.manage;

import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.upkeep.IngestionActions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "pause",
    description = "Keep an ingestion from starting runs, whoever asks.",
    footer = "  lading pause raw.bills")
public final class PauseCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Override
  public Integer call() {
    try (CommandResources resources = open()) {
      new IngestionActions(resources.services(), resources.ingestion(name)).pause(true);
    }
    out().printf("Paused %s. To let it run again: %s resume %1$s%n", name, program());
    return ExitStatus.DONE;
  }
}
