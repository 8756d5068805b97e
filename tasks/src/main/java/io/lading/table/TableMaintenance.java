package io.lading.table;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import org.apache.iceberg.ManifestFile;
import org.apache.iceberg.ManifestFiles;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.io.FileInfo;
import org.apache.iceberg.io.SupportsPrefixOperations;
import org.apache.iceberg.spark.actions.SparkActions;
import org.apache.spark.sql.SparkSession;

/**
 * Compacts one table, expires its snapshots and deletes abandoned data files. Loads may run
 * meanwhile.
 */
public final class TableMaintenance {
  private final Table table;

  public TableMaintenance(Table table) {
    this.table = table;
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
                  .option("min-input-files", "2")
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
   * Deletes the data files of tokens that can never publish, and gives how many. One that a
   * snapshot refers to stays whatever the ledger says, because a restored ledger may be wrong about
   * that.
   */
  public int removeAbandoned(Set<UUID> deadTokens) {
    return WarehouseException.attempt(
        "clean up " + table.location(),
        () -> {
          if (deadTokens.isEmpty() || !(table.io() instanceof SupportsPrefixOperations store)) {
            return 0;
          }
          Map<String, String> abandoned = new HashMap<>();
          String folder =
              table
                  .properties()
                  .getOrDefault(TableProperties.WRITE_DATA_LOCATION, table.location() + "/data");
          for (FileInfo file : store.listPrefix(folder.replaceFirst("/*$", "/"))) {
            Matcher name = DataFileWriter.NAME.matcher(file.location());
            if (name.find() && deadTokens.contains(UUID.fromString(name.group(1)))) {
              abandoned.put(name.group(), file.location());
            }
          }
          if (!abandoned.isEmpty()) {
            forEachReferenced(
                location -> abandoned.remove(location.substring(location.lastIndexOf('/'))));
          }
          abandoned.values().forEach(store::deleteFile);
          return abandoned.size();
        });
  }

  private void forEachReferenced(Consumer<String> locations) throws IOException {
    table.refresh();
    Set<String> seen = new HashSet<>();
    for (Snapshot snapshot : table.snapshots()) {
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
