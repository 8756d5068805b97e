package io.lading.runtime;

import io.lading.LadingException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.upkeep.DeltaLogStore;
import io.lading.table.TableDefinitions;
import io.lading.table.WarehouseException;
import io.lading.table.delta.DeltaLog;
import io.lading.table.delta.DeltaLogException;
import io.lading.table.delta.DeltaVersionClaims;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.Table;

/**
 * Keeps the Delta log of an ingestion's table up to date, if it has one, and tells the ledger when
 * it is behind.
 */
public record DeltaLogKeeper(StageServices services, Ingestion ingestion) {
  /**
   * Turns the log on or off, if the spec says so. A log that stayed would show old rows for ever.
   */
  public void applySpec(Table table) {
    Optional<Boolean> wanted = ingestion.spec().table().delta();
    if (wanted.isEmpty()) {
      return;
    } else if (wanted.get() != DeltaLog.isKeptFor(table)) {
      TableDefinitions.setProperties(table, Map.of(DeltaLog.PROPERTY, wanted.get().toString()));
    }
    // In every run, because another process may have been writing a version meanwhile.
    if (!wanted.get() && table.properties().containsKey(DeltaLog.PROPERTY)) {
      new DeltaLog(table).delete();
      services.ledger().deltaLogs().recordProblem(ingestion, Optional.empty());
    }
  }

  /** Says why the log stays behind, if it does. The rows are published all the same. */
  public Optional<String> follow(Table table) {
    return follow(table, false);
  }

  /** The same, and it also corrects a log that somebody has changed. */
  public Optional<String> followThoroughly(Table table) {
    return follow(table, true);
  }

  private Optional<String> follow(Table table, boolean thorough) {
    if (!DeltaLog.isKeptFor(table)) {
      return Optional.empty();
    }
    DeltaLog log = new DeltaLog(table);
    Optional<String> problem = Optional.empty();
    try {
      log.follow(new LedgerClaims(services.ledger().deltaLogs(), log.location()), thorough);
    } catch (DeltaLogException e) {
      problem = Optional.of(behind(LadingException.reason(e)));
    } catch (WarehouseException e) {
      problem = Optional.of(behind(LadingException.reason(e) + " (the next run tries again)"));
    }
    services.ledger().deltaLogs().recordProblem(ingestion, problem);
    return problem;
  }

  /** Says how the log differs from the table, and changes nothing. */
  public Optional<String> check(Table table) {
    try {
      return DeltaLog.isKeptFor(table)
          ? new DeltaLog(table)
              .difference()
              .map(
                  difference ->
                      behind(
                          "%s To bring it up to date: lading verify %s --repair"
                              .formatted(difference, ingestion.name())))
          : Optional.empty();
    } catch (DeltaLogException e) {
      return Optional.of(behind(LadingException.reason(e)));
    }
  }

  private String behind(String why) {
    return "The Delta log of %s is behind the table. %s"
        .formatted(ingestion.spec().table().name(), why);
  }

  private record LedgerClaims(DeltaLogStore store, String log) implements DeltaVersionClaims {
    @Override
    public Optional<VersionClaim> last() {
      return store.lastClaim(log).map(claim -> new VersionClaim(claim.getKey(), claim.getValue()));
    }

    @Override
    public boolean replace(Optional<VersionClaim> last, VersionClaim next) {
      return store.claim(
          log, last.map(VersionClaim::stagedFile), next.version(), next.stagedFile());
    }
  }
}
