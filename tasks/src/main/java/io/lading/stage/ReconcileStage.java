package io.lading.stage;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunBacklog;
import io.lading.listing.ListingFollowUp;
import io.lading.runtime.DeltaLogKeeper;
import io.lading.runtime.IdentityColumnCheck;
import io.lading.runtime.OutageBackoff;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.runtime.StageServices;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.schema.TableColumns;
import io.lading.spec.table.TableSpec;
import io.lading.table.SideTable;
import io.lading.table.TableDefinitions;
import java.util.Optional;
import org.apache.iceberg.Table;

/**
 * The second stage: queues the listed files that are not loaded yet, and chooses the number of
 * shards.
 */
public final class ReconcileStage {
  private static final long FILES_PER_SHARD = 2000;
  private static final long BYTES_PER_SHARD = 256_000_000;

  /** What there is to read. No shards are needed if that is nothing. */
  public record PlannedWork(int shards, long files, long bytes) {}

  private final StageServices services;

  public ReconcileStage(StageServices services) {
    this.services = services;
  }

  /**
   * Reconciles the run, unless that has been done, and counts its work.
   *
   * @param shards overrules the count that follows from files and bytes
   */
  public PlannedWork run(Run run, Optional<Integer> shards) {
    if (!run.discovered()) {
      throw new LadingException(
          "Cannot reconcile run %s: discover has not finished.".formatted(run.id()));
    }
    try {
      prepareTables(run.ingestion());
      if (!run.reconciled()) {
        services
            .ledger()
            .reconciler()
            .reconcile(run, new ListingFollowUp(services, run).findings());
      }
    } catch (LedgerException e) {
      throw e;
    } catch (LadingException e) {
      services.ledger().runs().recordError(run, LadingException.reason(e));
      throw e;
    }
    services.ledger().abandonedClaims().takeBackAbandoned(run.ingestion());
    RunBacklog backlog = services.ledger().runTotals().backlog(run);
    long needed =
        1
            + Math.max(
                (backlog.unread() - 1) / FILES_PER_SHARD, (backlog.bytes() - 1) / BYTES_PER_SHARD);
    int count =
        (int)
            Math.min(
                backlog.unread(),
                shards
                    .map(Long::valueOf)
                    .orElse(Math.min(needed, run.ingestion().spec().run().maxShards())));
    services.ledger().runs().recordShards(run, count);
    services.listener().planned(backlog.unread());
    services
        .listener()
        .event(
            "%s to read (%s), with %s"
                .formatted(
                    QuantityFormat.format(backlog.unread(), "file"),
                    QuantityFormat.formatSize(backlog.bytes()),
                    QuantityFormat.format(count, "shard")));
    return new PlannedWork(count, backlog.unread(), backlog.bytes());
  }

  private void prepareTables(Ingestion ingestion) {
    TableSpec spec = ingestion.spec().table();
    if (services.ledger().intents().position(ingestion).tableUuid().isEmpty()) {
      TableConsistencyCheck.requireNoEarlierLoads(services, ingestion);
      Table created =
          services.warehouse().findOrCreate(spec.name(), TableColumns.initial().schema());
      services.ledger().intents().rememberTable(ingestion, TableDefinitions.uuid(created));
    }
    Table table = TableConsistencyCheck.checkedTable(services, ingestion);
    services.warehouse().refuseInside(ingestion.spec().source().path(), table);
    TableDefinitions.requireLoadable(table, spec);
    IdentityColumnCheck.require(table, ingestion.spec());
    // Setting properties may lose a race with another run's commit.
    OutageBackoff.retrying(
        services,
        () -> {
          TableDefinitions.setProperties(table, spec);
          new DeltaLogKeeper(services, ingestion).applySpec(table);
          return table;
        });
    SideTable.neededBy(ingestion.spec()).forEach(side -> side.open(services.warehouse(), spec));
    new SharedSchemaDraft(services, ingestion).rebase(table);
  }
}
