package io.lading.table.upkeep;

import io.lading.LadingException;
import io.lading.spark.SparkJobErrors;
import io.lading.spark.SparkRuntime;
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
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/**
 * Compacts one table, expires its snapshots and deletes abandoned data files, or lists what these
 * steps would take. Loads may run meanwhile.
 */
public final class TableMaintenance {
  private static final Map<String, String> COMPACTION = Map.of("min-input-files", "2");
  private static final Map<String, String> YIELDING =
      Map.of(
          "partial-progress.enabled",
          "true",
          "partial-progress.max-failed-commits",
          Integer.toString(Integer.MAX_VALUE));
  private static final int METHOD_NOT_ALLOWED = 405;

  private record CompactionCounts(int rewritten, int failed) {}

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
  public int compact(SparkRuntime runtime, Map<String, String> catalog) {
    return runtime.use(
        catalog,
        spark -> {
          CompactionCounts counts =
              spark.isRemote()
                  ? SparkJobErrors.attempt(
                      "Compacting " + table.name(), () -> compactByProcedure(spark.session()))
                  : WarehouseException.attempt(
                      "compact " + table.name(), () -> compactByAction(spark.session()));
          if (counts.failed() > 0) {
            throw new LadingException(
                "Cannot compact %s: %s data files could not be rewritten. Add --verbose to see why."
                    .formatted(table.name(), counts.failed()));
          }
          return counts.rewritten();
        });
  }

  private CompactionCounts compactByAction(SparkSession spark) {
    var action = SparkActions.get(spark).rewriteDataFiles(table);
    var result =
        (table.sortOrder().isSorted() ? action.sort() : action)
            .options(COMPACTION)
            .options(YIELDING)
            .execute();
    return new CompactionCounts(result.rewrittenDataFilesCount(), result.failedDataFilesCount());
  }

  /** The same action, which the server runs on the table that it finds in the catalog. */
  private CompactionCounts compactByProcedure(SparkSession spark) {
    String options =
        Stream.of(COMPACTION, YIELDING)
            .flatMap(some -> some.entrySet().stream())
            .map(option -> "'%s', '%s'".formatted(option.getKey(), option.getValue()))
            .collect(Collectors.joining(", "));
    // A table's name has only letters, digits, '_' and '-' between its dots.
    Row result =
        spark
            .sql(
                "CALL system.rewrite_data_files(table => '`%s`', strategy => '%s', options => map(%s))"
                    .formatted(
                        table.name().replace(".", "`.`"),
                        table.sortOrder().isSorted() ? "sort" : "binpack",
                        options))
            .first();
    return new CompactionCounts(
        result.<Integer>getAs("rewritten_data_files_count"),
        result.<Integer>getAs("failed_data_files_count"));
  }

  /** False if the catalog, as Nessie does, keeps the removal of old data files for itself. */
  public boolean mayExpire() {
    return PropertyUtil.propertyAsBoolean(
        table.properties(), TableProperties.GC_ENABLED, TableProperties.GC_ENABLED_DEFAULT);
  }

  /**
   * The snapshots that are too old.
   *
   * @param age if absent, the table's own {@code history.expire.*} properties say
   */
  public List<Snapshot> oldSnapshots(Optional<Duration> age) {
    return WarehouseException.attempt(
        "read the snapshots of " + table.name(),
        () -> {
          ExpireSnapshots expiry = table.expireSnapshots();
          age.ifPresent(limit -> expiry.expireOlderThan(Instant.now().minus(limit).toEpochMilli()));
          return expiry.apply();
        });
  }

  /** The data files that only these snapshots have. */
  public List<String> dataFilesOnlyIn(List<Snapshot> expiring) {
    return WarehouseException.attempt(
        "read the snapshots of " + table.name(),
        () -> {
          List<Long> ids = expiring.stream().map(Snapshot::snapshotId).toList();
          List<Snapshot> kept = new ArrayList<>();
          table.snapshots().forEach(kept::add);
          kept.removeIf(snapshot -> ids.contains(snapshot.snapshotId()));
          Set<String> files = new TreeSet<>();
          forEachDataFile(expiring, files::add);
          forEachDataFile(kept, files::remove);
          return List.copyOf(files);
        });
  }

  /** Expires these snapshots with the files that only they need. */
  public void expire(List<Long> snapshots) {
    WarehouseException.attempt(
        "expire the snapshots of " + table.name(),
        () -> {
          if (!snapshots.isEmpty()) {
            // With snapshots named, Iceberg finds the unused files by what the others can reach.
            ExpireSnapshots expiry = table.expireSnapshots().expireOlderThan(0);
            snapshots.forEach(expiry::expireSnapshotId);
            expiry.commit();
          }
          return snapshots;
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
