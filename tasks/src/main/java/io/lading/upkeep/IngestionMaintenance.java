package io.lading.upkeep;

import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.upkeep.LedgerCleanup;
import io.lading.runtime.StageServices;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.table.SideTable;
import io.lading.table.upkeep.OutdatedDataFiles;
import io.lading.table.upkeep.TableMaintenance;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.iceberg.Table;
import org.apache.spark.sql.SparkSession;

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

  private static final String NO_EXPIRY =
      "Did not expire the snapshots of %s, because its property gc.enabled is false. Its catalog removes old files, as Nessie's GC does.";
  private static final String NO_LISTING =
      "Did not look for abandoned files of %s, because its store does not list them. S3 Tables removes such files by itself.";

  private final StageServices services;
  private final Ingestion ingestion;
  private final Optional<Duration> snapshotAge;
  private final Duration ledgerAge;
  private final LedgerCleanup cleanup;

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
  }

  public MaintenanceSummary run() {
    int compacted = 0;
    int expired = 0;
    int removed = 0;
    List<String> skipped = new ArrayList<>();
    List<Table> tables = tables();
    services.ledger().runs().endOrphans(ingestion);
    services.ledger().abandonedClaims().takeBackAbandoned(ingestion);
    Set<UUID> tokens = cleanup.unpublishedTokens(ingestion);
    for (Table table : tables) {
      SparkSession spark = services.spark().session(services.warehouse().sparkSettings());
      TableMaintenance maintenance = new TableMaintenance(table);
      List<String> abandoned = abandonedFiles(table, tokens, skipped);
      maintenance.delete(abandoned);
      removed += abandoned.size();
      compacted += maintenance.compact(spark);
      if (mayExpire(table, skipped)) {
        expired += maintenance.expireSnapshots(spark, snapshotAge);
      }
    }
    return new MaintenanceSummary(
        compacted, expired, removed, cleanup.removeDetail(ingestion, ledgerAge), skipped);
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
        TableMaintenance.Expiry expiry = maintenance.planExpiry(snapshotAge);
        expiry
            .snapshots()
            .forEach(id -> lines.accept("expire snapshot %s of %s".formatted(id, table.name())));
        expiry.dataFiles().forEach(file -> lines.accept("delete expired " + file));
        expired += expiry.snapshots().size();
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
