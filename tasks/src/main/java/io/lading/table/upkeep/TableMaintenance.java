package io.lading.table.upkeep;

import io.lading.table.DataFileWriter;
import io.lading.table.WarehouseException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.iceberg.ExpireSnapshots;
import org.apache.iceberg.ManifestFile;
import org.apache.iceberg.ManifestFiles;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.actions.BinPackRewriteFilePlanner;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.io.FileInfo;
import org.apache.iceberg.io.SupportsPrefixOperations;
import org.apache.iceberg.spark.actions.SparkActions;
import org.apache.iceberg.util.PropertyUtil;
import org.apache.spark.sql.SparkSession;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/**
 * Compacts one table, expires its snapshots and deletes abandoned data files, or lists what these
 * steps would take. Loads may run meanwhile.
 */
public final class TableMaintenance {
  /**
   * What an expiry would remove.
   *
   * @param dataFiles those that no other snapshot has
   */
  public record Expiry(List<Long> snapshots, List<String> dataFiles) {}

  private static final Map<String, String> COMPACTION = Map.of("min-input-files", "2");
  private static final int METHOD_NOT_ALLOWED = 405;

  private final Table table;

  public TableMaintenance(Table table) {
    this.table = table;
  }

  /** The data files that {@link #compact} would merge. */
  public List<String> smallFiles() {
    return WarehouseException.attempt(
        "read the table " + table.name(),
        () -> {
          BinPackRewriteFilePlanner planner = new BinPackRewriteFilePlanner(table);
          planner.init(COMPACTION);
          List<String> files = new ArrayList<>();
          try (var groups = planner.plan().groups()) {
            groups.forEach(
                group -> group.rewrittenFiles().forEach(file -> files.add(file.location())));
          }
          return files;
        });
  }

  /** Merges small data files, and gives how many there were. It yields to a load that it races. */
  public int compact(SparkSession spark) {
    return WarehouseException.attempt(
        "compact " + table.name(),
        () -> {
          // The action's threads look for its settings in the session that they inherit.
          SparkSession.setActiveSession(spark);
          var action = SparkActions.get(spark).rewriteDataFiles(table);
          var result =
              (table.sortOrder().isSorted() ? action.sort() : action)
                  .options(COMPACTION)
                  .option("partial-progress.enabled", "true")
                  .option(
                      "partial-progress.max-failed-commits", Integer.toString(Integer.MAX_VALUE))
                  .execute();
          if (result.failedDataFilesCount() > 0) {
            throw new IOException(
                "%s data files could not be rewritten. Add --verbose to see why."
                    .formatted(result.failedDataFilesCount()));
          }
          return result.rewrittenDataFilesCount();
        });
  }

  /** False if the catalog, as Nessie does, keeps the removal of old data files for itself. */
  public boolean mayExpire() {
    return PropertyUtil.propertyAsBoolean(
        table.properties(), TableProperties.GC_ENABLED, TableProperties.GC_ENABLED_DEFAULT);
  }

  /** What {@link #expireSnapshots} would remove now. */
  public Expiry planExpiry(Optional<Duration> age) {
    return WarehouseException.attempt(
        "read the snapshots of " + table.name(),
        () -> {
          ExpireSnapshots expiry = table.expireSnapshots();
          age.ifPresent(limit -> expiry.expireOlderThan(Instant.now().minus(limit).toEpochMilli()));
          List<Snapshot> expiring = expiry.apply();
          List<Long> ids = expiring.stream().map(Snapshot::snapshotId).toList();
          List<Snapshot> kept = new ArrayList<>();
          table.snapshots().forEach(kept::add);
          kept.removeIf(snapshot -> ids.contains(snapshot.snapshotId()));
          Set<String> files = new TreeSet<>();
          forEachDataFile(expiring, files::add);
          forEachDataFile(kept, files::remove);
          return new Expiry(ids, List.copyOf(files));
        });
  }

  /**
   * Expires snapshots with the files that only they need, and gives how many.
   *
   * @param age if absent, the table's own {@code history.expire.*} properties say
   */
  public int expireSnapshots(SparkSession spark, Optional<Duration> age) {
    return WarehouseException.attempt(
        "expire the snapshots of " + table.name(),
        () -> {
          table.refresh();
          Set<Long> before = new HashSet<>();
          table.snapshots().forEach(snapshot -> before.add(snapshot.snapshotId()));
          var expiry = SparkActions.get(spark).expireSnapshots(table);
          age.ifPresent(limit -> expiry.expireOlderThan(Instant.now().minus(limit).toEpochMilli()));
          expiry.execute();
          table.refresh();
          table.snapshots().forEach(snapshot -> before.remove(snapshot.snapshotId()));
          return before.size();
        });
  }

  /**
   * The data files of tokens that were never published. One that a snapshot refers to is left out
   * whatever the ledger says, because a restored ledger may be wrong about that.
   *
   * @param committedTokens with their snapshots. While the table has such a snapshot, it shows
   *     which of the token's files were published.
   * @return empty if the store, as S3 Tables does, refuses to list a table's files
   */
  public Optional<List<String>> abandonedFiles(
      Set<UUID> unpublishedTokens, Map<UUID, Long> committedTokens) {
    return WarehouseException.attempt(
        "list the files in " + table.location(),
        () -> {
          Predicate<UUID> isKnown =
              token ->
                  unpublishedTokens.contains(token)
                      || (committedTokens.containsKey(token)
                          && table.snapshot(committedTokens.get(token)) != null);
          if (unpublishedTokens.isEmpty() && committedTokens.keySet().stream().noneMatch(isKnown)) {
            return Optional.of(List.of());
          }
          if (!(table.io() instanceof SupportsPrefixOperations store)) {
            return Optional.empty();
          }
          Map<String, String> abandoned = new TreeMap<>();
          String folder =
              table
                  .properties()
                  .getOrDefault(TableProperties.WRITE_DATA_LOCATION, table.location() + "/data");
          try {
            for (FileInfo file : store.listPrefix(folder.replaceFirst("/*$", "/"))) {
              if (DataFileWriter.tokenOf(file.location()).filter(isKnown).isPresent()) {
                abandoned.put(fileName(file.location()), file.location());
              }
            }
          } catch (AwsServiceException e) {
            if (e.statusCode() != METHOD_NOT_ALLOWED) {
              throw e;
            }
            return Optional.empty();
          }
          if (!abandoned.isEmpty()) {
            table.refresh();
            abandoned
                .values()
                .removeIf(file -> DataFileWriter.tokenOf(file).filter(isKnown).isEmpty());
            forEachDataFile(table.snapshots(), location -> abandoned.remove(fileName(location)));
          }
          return Optional.of(List.copyOf(abandoned.values()));
        });
  }

  public void delete(List<String> abandonedFiles) {
    WarehouseException.attempt(
        "clean up " + table.location(),
        () -> {
          abandonedFiles.forEach(table.io()::deleteFile);
          return abandonedFiles;
        });
  }

  private static String fileName(String location) {
    return location.substring(location.lastIndexOf('/'));
  }

  private void forEachDataFile(Iterable<Snapshot> snapshots, Consumer<String> locations)
      throws IOException {
    Set<String> seen = new HashSet<>();
    for (Snapshot snapshot : snapshots) {
      for (ManifestFile manifest : snapshot.dataManifests(table.io())) {
        if (seen.add(manifest.path())) {
          try (CloseableIterable<String> paths =
              ManifestFiles.readPaths(manifest, table.io(), table.specs())) {
            paths.forEach(locations);
          }
        }
      }
    }
  }
}
