package io.lading.cli.load;

import io.lading.SpecException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.spec.IngestionSpec;
import io.lading.upkeep.SpecRegistration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "ingest",
    description = "Load what is new in a source into a table.",
    footer = {
      "  lading ingest ./drop --table raw.orders",
      "  lading ingest gs://vendor/bills --table raw.bills --date 2026-01-31",
      "  lading ingest ./dumps --table raw.dump --set 'source.deliveries={version}/'"
    })
public final class IngestCommand extends PipelineCommand {
  @Mixin private SpecOptions options;

  @Option(
      names = "--table",
      required = true,
      paramLabel = "NS.TABLE",
      description = "The table, which also names the ingestion.")
  private String table;

  @Override
  public Integer call() {
    IngestionSpec spec = options.spec(table);
    return load(
        (resources, run) -> {
          SpecRegistration registration = new SpecRegistration(resources.services(), spec);
          Ingestion ingestion = registration.register();
          printChanges(spec.name(), registration.changes(), err());
          try {
            return run.applyAsInt(ingestion);
          } catch (SpecException e) {
            if (registration.undo()) {
              err().println("The spec was refused, and is not stored.");
            }
            throw e;
          }
        });
  }
}
