package io.lading.table.commit;

import io.lading.schema.TableColumns;
import io.lading.schema.convert.PublishedRowConverter;
import io.lading.spark.SparkRuntime;
import io.lading.table.DataFileWriter;
import io.lading.table.TableChange;
import io.lading.table.WarehouseException;
import io.lading.table.read.FieldValueFinder;
import io.lading.table.read.SourceFileRowFinder;
import io.lading.table.read.TableRowReader;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.SerializableTable;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.io.CloseableIterable;
import org.jspecify.annotations.Nullable;

/**
 * The data files that a commit removes, and the new ones that hold their remaining rows. A data
 * file is rewritten if it has rows of a replaced source file, or values of a column whose type
 * changed.
 *
 * @param snapshotId the snapshot that it was planned on; null for an empty table
 * @param conflicts a filter; the commit fails if another writer has changed matching rows since
 */
record DataFileRewrite(
    @Nullable Long snapshotId, List<DataFile> removed, List<String> added, Expression conflicts) {

  /** What one worker did. */
  private record Part(List<String> removed, List<String> added) implements Serializable {}

  /** Includes what the revision itself removes. */
  static DataFileRewrite plan(Table table, TableChange change, UUID token, SparkRuntime spark) {
    TableColumns target = change.target();
    SourceFileRowFinder replaced =
        new SourceFileRowFinder(table, change.replaced(), change.replacedFolder());
    Set<Integer> retypedIds =
        PublishedRowConverter.retyped(table.schema().asStruct(), target.schema().asStruct());
    FieldValueFinder retyped = new FieldValueFinder(table.schema(), retypedIds);
    Long snapshotId = table.currentSnapshot() == null ? null : table.currentSnapshot().snapshotId();
    Expression own = retypedIds.isEmpty() ? replaced.range() : Expressions.alwaysTrue();
    List<DataFile> removed = new ArrayList<>(change.removed());
    List<String> added = new ArrayList<>();
    if (own.op() != Expression.Operation.FALSE) {
      Set<String> leaving =
          change.removed().stream().map(DataFile::location).collect(Collectors.toSet());
      List<FileScanTask> tasks = new ArrayList<>();
      for (FileScanTask task :
          retypedIds.isEmpty()
              ? TableRowReader.tasks(table, own)
              : TableRowReader.tasks(table.newScan().includeColumnStats())) {
        if (!leaving.contains(task.file().location())
            && (replaced.mayBeIn(task) || retyped.mayBeIn(task))) {
          tasks.add(task);
        }
      }
      Set<String> rewritten = new HashSet<>();
      Table portable = SerializableTable.copyOf(table);
      for (Part part :
          spark.spread(tasks, some -> rewrite(portable, some, target, replaced, retyped, token))) {
        rewritten.addAll(part.removed());
        added.addAll(part.added());
      }
      // A data file that somebody has added twice leaves only the manifests that it is named with.
      tasks.stream()
          .filter(task -> rewritten.contains(task.file().location()))
          .forEach(task -> removed.add(task.file().copyWithoutStats()));
    }
    return new DataFileRewrite(snapshotId, removed, added, Expressions.or(own, change.conflicts()));
  }

  private static Part rewrite(
      Table table,
      List<FileScanTask> tasks,
      TableColumns target,
      SourceFileRowFinder replaced,
      FieldValueFinder retyped,
      UUID token) {
    DataFileWriter output = new DataFileWriter(table, token, Runtime.getRuntime().maxMemory() / 8);
    List<String> removed = new ArrayList<>();
    return WarehouseException.attempt(
        "rewrite data files of " + table.name(),
        () -> {
          try {
            for (FileScanTask task : tasks) {
              if (replaced.areIn(table, task) || retyped.areIn(table, task)) {
                removed.add(task.file().location());
                if (!replaced.areAllOf(table, task)) {
                  copy(table, task, target, replaced, output);
                  // Data files that were apart stay apart, so that a delivery can still leave
                  // whole.
                  output.seal();
                }
              }
            }
            return new Part(removed, output.seal());
          } catch (IOException | RuntimeException e) {
            output.discard();
            throw e;
          }
        });
  }

  /** Whether a plain append will do. */
  boolean isPlainAppend() {
    return conflicts.op() == Expression.Operation.FALSE;
  }

  private static void copy(
      Table table,
      FileScanTask task,
      TableColumns target,
      SourceFileRowFinder replaced,
      DataFileWriter output)
      throws IOException {
    PublishedRowConverter converter = new PublishedRowConverter(target.schema());
    try (CloseableIterable<Record> rows = TableRowReader.read(table, task, table.schema())) {
      output.write(
          target,
          CloseableIterable.transform(
                  CloseableIterable.filter(rows, row -> !replaced.isSourceOf(row)), converter::row)
              .iterator());
    }
  }
}
