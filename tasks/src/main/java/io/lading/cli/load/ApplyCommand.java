package io.lading.cli.load;

import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDocument;
import io.lading.upkeep.SpecRegistration;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "apply",
    description = "Register an ingestion from a spec file, or update it.",
    footer = "  lading apply bills.yaml")
public final class ApplyCommand extends Subcommand {
  @Parameters(paramLabel = "SPEC", description = "A YAML or JSON file.")
  private Path file;

  @Override
  public Integer call() {
    IngestionSpec spec = SpecDocument.read(file).validate();
    try (CommandResources resources = open()) {
      SpecRegistration registration = new SpecRegistration(resources.services(), spec);
      registration.register();
      printChanges(spec.name(), registration.changes(), out());
    }
    out().printf("Registered %s. To load it: %s run %1$s%n", spec.name(), program());
    return ExitStatus.DONE;
  }
}
