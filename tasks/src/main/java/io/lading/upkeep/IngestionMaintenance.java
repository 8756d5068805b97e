package io.lading.upkeep;

import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.upkeep.LedgerCleanup;
import io.lading.runtime.DeltaLogKeeper;
import io.lading.runtime.StageServices;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.table.SideTable;
import io.lading.table.WarehouseException;
import io.lading.table.delta.DeltaLog;
import io.lading.table.upkeep.DataFileMerger;
import io.lading.table.upkeep.OutdatedDataFiles;
import io.lading.table.upkeep.SnapshotThinning;
import io.lading.table.upkeep.TableMaintenance;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;

/** Maintains an ingestion's tables and its ledger. Runs may continue meanwhile. */
public final class IngestionMaintenance {
  /**
   * What was done, to all of the tables together.
   *
   * @param skipped a sentence for each step that a table's catalog or store does not allow
   */
  public record MaintenanceSummary(
      int filesCompacted,
      int snapshotsExpired,
      int abandonedFilesRemoved,
      long ledgerRowsArchived,
      List<String> skipped) {}

  /** How long the ledger keeps its detail, unless the user says otherwise. */
  public static final Duration USUAL_LEDGER_AGE = Duration.ofDays(90);

  private static final String NO_EXPIRY =
      "Did not expire the snapshots of %s, because its property gc.enabled is false. Its catalog removes old files, as Nessie's GC does.";
  private static final String NO_LISTING =
      "Did not look for abandoned files of %s, because its store does not list them. S3 Tables removes such files by itself.";

  private final StageServices services;
  private final Ingestion ingestion;
  private final Optional<Duration> snapshotAge;
  private final Duration ledgerAge;
  private final LedgerCleanup cleanup;
  private final DeltaLogKeeper deltaLog;

  /**
   * @param snapshotAge how old a snapshot may get, if not as the table's properties say
   * @param ledgerAge how old the ledger's detail may get
   */
  public IngestionMaintenance(
      StageServices services,
      Ingestion ingestion,
      Optional<Duration> snapshotAge,
      Duration ledgerAge) {
    this.services = services;
    this.ingestion = ingestion;
    this.snapshotAge = snapshotAge;
    this.ledgerAge = ledgerAge;
    this.cleanup = services.ledger().cleanup();
    this.deltaLog = new DeltaLogKeeper(services, ingestion);
  }

  public MaintenanceSummary run() {
    int compacted = 0;
    int expired = 0;
    List<String> skipped = new ArrayList<>();
    List<Table> tables = tables();
    int removed = removeAbandoned(tables, skipped);
    for (Table table : tables) {
      TableMaintenance maintenance = new TableMaintenance(table);
      if (DeltaLog.isKeptFor(table) && deltaLog.followThoroughly(table).isPresent()) {
        DataFileMerger merger = new DataFileMerger(table);
        compacted +=
            merger.rewrite(merger.filesThatDeltaCannotRead().stream().map(List::of).toList());
        // A version of its own, so that the log can mark the compaction as changing no row.
        Optional<String> unused = deltaLog.follow(table);
      }
      compacted += maintenance.compact(services.spark(), services.warehouse().sparkSettings());
      expired += expire(table, () -> maintenance.oldSnapshots(snapshotAge), skipped);
    }
    return new MaintenanceSummary(
        compacted, expired, removed, cleanup.removeDetail(ingestion, ledgerAge), skipped);
  }

  /**
   * The light form for a table that is loaded continuously. It starts no Spark.
   *
   * @param thorough whether it also takes the steps that list the table's folder and read the
   *     ledger's history
   * @return whether it has left small files for another call
   */
  public boolean tidy(boolean thorough) {
    boolean more = false;
    List<Table> tables = tables();
    if (thorough) {
      removeAbandoned(tables, new ArrayList<>());
      cleanup.removeDetail(ingestion, ledgerAge);
    }
    for (Table table : tables) {
      more |= new DataFileMerger(table).mergeSmallFiles();
      expire(table, () -> SnapshotThinning.surplus(table, Instant.now()), new ArrayList<>());
    }
    return more;
  }

  /** No snapshot, and so no version of a Delta log, ever had such a file. */
  private int removeAbandoned(List<Table> tables, List<String> skipped) {
    services.ledger().runs().endOrphans(ingestion);
    services.ledger().abandonedClaims().takeBackAbandoned(ingestion);
    Set<UUID> tokens = cleanup.unpublishedTokens(ingestion);
    int removed = 0;
    for (Table table : tables) {
      List<String> abandoned = abandonedFiles(table, tokens, skipped);
      new TableMaintenance(table).delete(abandoned);
      removed += abandoned.size();
    }
    return removed;
  }

  /**
   * A Delta log is brought up to date first, and the snapshot that it then shows keeps its files.
   */
  private int expire(Table table, Supplier<List<Snapshot>> choice, List<String> skipped) {
    WarehouseException.attempt(
        "open the table " + table.name(),
        () -> {
          table.refresh();
          return table;
        });
    // Chosen first, so that a log that is up to date afterwards is past all of them.
    List<Long> expiring =
        new ArrayList<>(
            mayExpire(table, skipped)
                ? choice.get().stream().map(Snapshot::snapshotId).toList()
                : List.of());
    Optional<String> behind = deltaLog.follow(table);
    if (behind.isPresent()) {
      services.listener().warning(behind.get());
      new DeltaLog(table).snapshotId().ifPresent(expiring::remove);
    }
    new TableMaintenance(table).expire(expiring);
    return expiring.size();
  }

  /**
   * What {@link #run} would do to the tables as they are now. It changes nothing.
   *
   * @param lines gets a line for each data file and snapshot that would go
   */
  public MaintenanceSummary dryRun(Consumer<String> lines) {
    int compacted = 0;
    int expired = 0;
    int removed = 0;
    List<String> skipped = new ArrayList<>();
    Set<UUID> tokens = new HashSet<>(cleanup.unpublishedTokens(ingestion));
    tokens.addAll(services.ledger().abandonedClaims().tokens(ingestion));
    for (Table table : tables()) {
      TableMaintenance maintenance = new TableMaintenance(table);
      List<String> small = maintenance.smallFiles();
      small.forEach(file -> lines.accept("compact " + file));
      compacted += small.size();
      if (mayExpire(table, skipped)) {
        List<Snapshot> old = maintenance.oldSnapshots(snapshotAge);
        old.forEach(
            snapshot ->
                lines.accept(
                    "expire snapshot %s of %s".formatted(snapshot.snapshotId(), table.name())));
        maintenance.dataFilesOnlyIn(old).forEach(file -> lines.accept("delete expired " + file));
        expired += old.size();
      }
      List<String> abandoned = abandonedFiles(table, tokens, skipped);
      abandoned.forEach(file -> lines.accept("delete abandoned " + file));
      removed += abandoned.size();
    }
    return new MaintenanceSummary(
        compacted, expired, removed, cleanup.countDetail(ingestion, ledgerAge), skipped);
  }

  private List<Table> tables() {
    if (services.ledger().intents().position(ingestion).tableUuid().isEmpty()) {
      return List.of();
    }
    // The snapshots of a table that was rolled back may be the way to undo that.
    Table table = TableConsistencyCheck.checkedTable(services, ingestion);
    // Compaction would lose such values for good.
    TableConsistencyCheck.requireVisibleValues(
        ingestion, new OutdatedDataFiles(table).addedAfter(-1));
    return Stream.concat(
            Stream.of(table),
            SideTable.findAll(services.warehouse(), ingestion.spec().table()).stream())
        .toList();
  }

  private static boolean mayExpire(Table table, List<String> skipped) {
    boolean allowed = new TableMaintenance(table).mayExpire();
    if (!allowed) {
      skipped.add(NO_EXPIRY.formatted(table.name()));
    }
    return allowed;
  }

  private List<String> abandonedFiles(Table table, Set<UUID> tokens, List<String> skipped) {
    Optional<List<String>> files =
        new TableMaintenance(table).abandonedFiles(tokens, cleanup.committedTokens(ingestion));
    if (files.isEmpty()) {
      skipped.add(NO_LISTING.formatted(table.name()));
    }
    return files.orElse(List.of());
  }
}
