package io.lading.cli.manage;

import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.upkeep.IngestionActions;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "retry",
    description = "Queue failed and held files for the next run.",
    footer = "  lading retry raw.bills")
public final class RetryCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Override
  public Integer call() {
    try (CommandResources resources = open()) {
      out()
          .println(
              queued(
                  new IngestionActions(resources.services(), resources.ingestion(name))
                      .retry(Optional.empty()),
                  name));
    }
    return ExitStatus.DONE;
  }
}
