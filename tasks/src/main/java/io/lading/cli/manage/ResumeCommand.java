package io.lading.cli.manage;

import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.upkeep.IngestionActions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "resume",
    description = "Let a paused ingestion run again.",
    footer = "  lading resume raw.bills")
public final class ResumeCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Override
  public Integer call() {
    try (CommandResources resources = open()) {
      new IngestionActions(resources.services(), resources.ingestion(name)).pause(false);
    }
    out().printf("Resumed %s.%n", name);
    return ExitStatus.DONE;
  }
}
