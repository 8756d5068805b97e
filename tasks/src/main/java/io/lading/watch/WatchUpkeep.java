package io.lading.watch;

import io.lading.LadingException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.monitor.IncidentAlerter;
import io.lading.runtime.DeltaLogKeeper;
import io.lading.runtime.StageServices;
import io.lading.upkeep.IngestionMaintenance;
import java.time.Duration;
import java.util.Optional;

/**
 * The work between a watcher's runs: alerts, a Delta log that others have left behind, small data
 * files and old snapshots.
 */
final class WatchUpkeep {
  private static final int COMMITS_BETWEEN_TIDYING = 20;

  private final StageServices services;
  private final RepeatTimer checks = new RepeatTimer(Duration.ofMinutes(1));
  private final RepeatTimer thoroughTidying = new RepeatTimer(Duration.ofHours(1));
  private long tidiedAt = -1;
  private long commit;
  private boolean unfinished;

  WatchUpkeep(StageServices services) {
    this.services = services;
  }

  /**
   * A watcher that is restarted often must still tidy, so it counts from the table's first commit.
   */
  void noteCommit(long number) {
    commit = number;
    tidiedAt = tidiedAt < 0 ? number - number % COMMITS_BETWEEN_TIDYING : tidiedAt;
  }

  /** A failure is only a warning, and holds up no file. */
  void doWhatIsDue(Ingestion ingestion) {
    try {
      if (checks.takeIfDue()) {
        services.ledger().runs().endOrphans(ingestion);
        new IncidentAlerter(services).check(ingestion);
        services
            .warehouse()
            .find(ingestion.spec().table().name())
            .flatMap(new DeltaLogKeeper(services, ingestion)::follow)
            .ifPresent(services.listener()::warning);
      }
      boolean thorough = thoroughTidying.takeIfDue();
      if (thorough
          || unfinished
          || (tidiedAt >= 0 && commit - tidiedAt >= COMMITS_BETWEEN_TIDYING)) {
        tidiedAt = commit;
        unfinished = false;
        unfinished =
            new IngestionMaintenance(
                    services, ingestion, Optional.empty(), IngestionMaintenance.USUAL_LEDGER_AGE)
                .tidy(thorough);
      }
    } catch (LadingException e) {
      services.listener().warning("Cannot tidy the table now. " + LadingException.reason(e));
    }
  }
}
