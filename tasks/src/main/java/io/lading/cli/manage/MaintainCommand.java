package io.lading.cli.manage;

import io.lading.LadingException;
import io.lading.PrintableText;
import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.upkeep.IngestionMaintenance;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "maintain",
    description = "Compact, expire snapshots, remove abandoned files and archive the ledger.",
    footer = {
      "  lading maintain raw.bills --dry-run",
      "  lading maintain raw.bills --keep-snapshots 30d"
    })
public final class MaintainCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", arity = "0..1", description = "The ingestion.")
  private String name = "";

  @Option(names = "--api", description = "In place of NAME: every ingestion that the API has made.")
  private boolean api;

  @Option(
      names = "--keep-snapshots",
      paramLabel = "AGE",
      description =
          "Such as 30d. Default: as the table's history.expire.* properties say, else 5d.")
  private @Nullable Duration snapshotAge;

  @Option(
      names = "--keep-detail",
      paramLabel = "AGE",
      description = "How long the ledger keeps history. Default: 90d.")
  private Duration ledgerAge = IngestionMaintenance.USUAL_LEDGER_AGE;

  @Option(names = "--dry-run", description = "List what would go, and change nothing.")
  private boolean dryRun;

  @Override
  public Integer call() {
    if (ledgerAge == null || ledgerAge.toDays() < 1) {
      throw new SpecException(
          "--keep-detail must be at least 1d, or it would take a running load's records.");
    }
    if (api != name.isEmpty()) {
      throw new SpecException("Give either an ingestion's name or --api.");
    }
    try (CommandResources resources = open()) {
      if (api) {
        return maintainAll(resources);
      }
      out().println(maintain(resources, resources.ingestion(name)));
      return ExitStatus.DONE;
    }
  }

  /** One table's trouble does not keep the others from their turn. */
  private int maintainAll(CommandResources resources) {
    int status = ExitStatus.DONE;
    for (Ingestion ingestion : resources.ledger().ingestions().all()) {
      try {
        if (ingestion.owner() == IngestionOwner.API) {
          out().println(ingestion.name() + ": " + maintain(resources, ingestion));
        }
      } catch (LadingException e) {
        err()
            .println(
                "error: "
                    + ingestion.name()
                    + ": "
                    + PrintableText.line(LadingException.reason(e)));
        status = ExitStatus.COULD_NOT_FINISH;
      }
    }
    return status;
  }

  private String maintain(CommandResources resources, Ingestion ingestion) {
    IngestionMaintenance maintenance =
        new IngestionMaintenance(
            resources.services(), ingestion, Optional.ofNullable(snapshotAge), ledgerAge);
    IngestionMaintenance.MaintenanceSummary done =
        dryRun
            ? maintenance.dryRun(line -> out().println(PrintableText.line(line)))
            : maintenance.run();
    done.skipped().forEach(out()::println);
    return (dryRun
            ? "Would compact %s, expire %s, remove %s and archive %s. Nothing was changed."
            : "Compacted %s, expired %s, removed %s, archived %s.")
        .formatted(
            QuantityFormat.format(done.filesCompacted(), "data file"),
            QuantityFormat.format(done.snapshotsExpired(), "snapshot"),
            QuantityFormat.format(done.abandonedFilesRemoved(), "abandoned file"),
            QuantityFormat.format(done.ledgerRowsArchived(), "ledger row"));
  }
}
