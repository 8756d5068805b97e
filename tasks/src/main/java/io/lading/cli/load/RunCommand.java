package io.lading.cli.load;

import io.lading.ShellWord;
import io.lading.SpecException;
import io.lading.cli.base.CommandResources;
import io.lading.ledger.ingestion.Ingestion;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "run",
    description = "Run an ingestion that is registered.",
    footer = {
      "  lading run raw.bills",
      "  lading run raw.bills --date 2026-01-31 --json",
      "  lading run raw.bills --watch"
    })
public final class RunCommand extends PipelineCommand {
  @Parameters(paramLabel = "NAME", description = "The ingestion.")
  private String name;

  @Override
  public Integer call() {
    return load((resources, run) -> run.applyAsInt(ingestion(resources)));
  }

  private Ingestion ingestion(CommandResources resources) {
    if (name.matches(".*\\.(yaml|yml|json)")
        && resources.ledger().ingestions().find(name).isEmpty()) {
      throw new SpecException(
          "There is no ingestion named %1$s. If that is a spec, register it first: %2$s apply %3$s"
              .formatted(name, program(), ShellWord.of(name)));
    }
    return resources.ingestion(name);
  }
}
