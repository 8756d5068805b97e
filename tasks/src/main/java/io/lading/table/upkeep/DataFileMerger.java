package io.lading.table.upkeep;

import io.lading.schema.TableColumns;
import io.lading.schema.convert.PublishedRowConverter;
import io.lading.table.DataFileWriter;
import io.lading.table.StagedDataFiles;
import io.lading.table.TableDefinitions;
import io.lading.table.WarehouseException;
import io.lading.table.delta.ForeignDataFiles;
import io.lading.table.read.TableRowReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.RewriteFiles;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.exceptions.ValidationException;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.util.StructLikeMap;

/**
 * Rewrites data files on the calling thread, for work that is too small to start Spark for. It
 * yields to a commit that it races.
 */
public final class DataFileMerger {
  private static final long SMALL = 32_000_000;
  private static final int FEWEST_FILES = 5;

  /** One call's work holds up new files, so it is limited. */
  private static final long MOST_BYTES = 64_000_000;

  private static final int MOST_FILES = 1000;

  private final Table table;

  public DataFileMerger(Table table) {
    this.table = table;
  }

  /** Merges some of Lading's own small data files. True if it has left others for another call. */
  public boolean mergeSmallFiles() {
    StructLikeMap<List<FileScanTask>> partitions =
        StructLikeMap.create(table.spec().partitionType());
    for (FileScanTask task : TableRowReader.tasks(table.newScan())) {
      if (task.length() < SMALL
          && task.spec().specId() == table.spec().specId()
          && DataFileWriter.tokenOf(task.file().location()).isPresent()) {
        partitions.computeIfAbsent(task.partition(), unused -> new ArrayList<>()).add(task);
      }
    }
    List<List<FileScanTask>> groups =
        partitions.values().stream()
            .map(DataFileMerger::worthMerging)
            .filter(group -> group.size() >= FEWEST_FILES)
            .sorted(Comparator.comparing(group -> -group.size()))
            .toList();
    List<List<FileScanTask>> taken = new ArrayList<>();
    long bytes = 0;
    long files = 0;
    while (taken.size() < groups.size() && bytes < MOST_BYTES && files < MOST_FILES) {
      List<FileScanTask> group = groups.get(taken.size());
      taken.add(group);
      bytes += group.stream().mapToLong(FileScanTask::length).sum();
      files += group.size();
    }
    return rewrite(taken) > 0
        && (taken.size() < groups.size() || files >= MOST_FILES || bytes >= MOST_BYTES);
  }

  /**
   * A file joins only smaller ones that together are as large, so a row is rewritten only when its
   * file doubles.
   */
  private static List<FileScanTask> worthMerging(List<FileScanTask> partition) {
    List<FileScanTask> bySize =
        partition.stream()
            .sorted(Comparator.comparingLong(FileScanTask::length))
            .limit(MOST_FILES)
            .toList();
    long bytes = 0;
    int count = 0;
    for (int i = 0; i < bySize.size() && bytes < MOST_BYTES; i++) {
      count = bySize.get(i).length() <= bytes ? i + 1 : count;
      bytes += bySize.get(i).length();
    }
    return bySize.subList(0, count);
  }

  /** The data files that keep a Delta log from following the table. */
  public List<FileScanTask> filesThatDeltaCannotRead() {
    return WarehouseException.attempt(
        "read the table " + table.name(),
        () -> {
          List<FileScanTask> found = new ArrayList<>();
          for (FileScanTask task : TableRowReader.tasks(table.newScan())) {
            if (!task.deletes().isEmpty() || !ForeignDataFiles.readsAlike(table, task)) {
              found.add(task);
            }
          }
          return found;
        });
  }

  /**
   * Writes each group's rows to new data files, with deletes applied. Gives the number of files
   * that it has replaced.
   */
  public int rewrite(List<List<FileScanTask>> groups) {
    if (groups.isEmpty()) {
      return 0;
    }
    return WarehouseException.attempt(
        "compact " + table.name(),
        () -> {
          Snapshot planned = table.currentSnapshot();
          PartitionSpec spec = table.spec();
          DataFileWriter output =
              new DataFileWriter(table, UUID.randomUUID(), Runtime.getRuntime().maxMemory() / 8);
          try {
            copy(groups, output);
          } catch (IOException | RuntimeException e) {
            output.discard();
            throw e;
          }
          RewriteFiles rewrite =
              table
                  .newRewrite()
                  .validateFromSnapshot(planned.snapshotId())
                  .dataSequenceNumber(planned.sequenceNumber());
          groups.forEach(group -> group.forEach(task -> rewrite.deleteFile(task.file())));
          output.seal().forEach(file -> rewrite.addFile(StagedDataFiles.read(file, spec)));
          try {
            rewrite.commit();
          } catch (ValidationException lostTheRace) {
            // The conflict may be with its own first attempt, if the reply to that was lost.
            table.refresh();
            if (table.snapshot(planned.snapshotId()) != null
                && !isInAnySnapshotSince(planned, output.seal())) {
              output.discard();
            }
            return 0;
          }
          return groups.stream().mapToInt(List::size).sum();
        });
  }

  private boolean isInAnySnapshotSince(Snapshot planned, List<String> written) {
    Set<String> locations =
        written.stream().map(StagedDataFiles::location).collect(Collectors.toSet());
    return StreamSupport.stream(table.snapshots().spliterator(), false)
        .filter(snapshot -> snapshot.sequenceNumber() > planned.sequenceNumber())
        .flatMap(
            snapshot ->
                TableRowReader.tasks(table.newScan().useSnapshot(snapshot.snapshotId())).stream())
        .anyMatch(task -> locations.contains(task.file().location()));
  }

  private void copy(List<List<FileScanTask>> groups, DataFileWriter output) throws IOException {
    TableColumns columns = TableDefinitions.columns(table);
    PublishedRowConverter converter = new PublishedRowConverter(columns.schema());
    for (List<FileScanTask> group : groups) {
      // In the order of their commits, which keeps a source file's rows together.
      for (FileScanTask task :
          group.stream()
              .sorted(Comparator.comparing(task -> task.file().dataSequenceNumber()))
              .toList()) {
        try (CloseableIterable<Record> rows = TableRowReader.read(table, task, table.schema())) {
          output.write(columns, CloseableIterable.transform(rows, converter::row).iterator());
        }
      }
      output.seal();
    }
  }
}
