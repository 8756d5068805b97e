package io.lading.relocate;

import io.lading.LadingException;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.schema.TableColumns;
import io.lading.schema.Tuple;
import io.lading.table.DataFileWriter;
import io.lading.table.TableChange;
import io.lading.table.TableDefinitions;
import io.lading.table.commit.CommitPermit;
import io.lading.table.commit.TableCommit;
import io.lading.table.read.TableRowReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.io.CloseableIterator;

/** Gives a table's rows the new paths of their source files, in one commit through the fence. */
final class SourceFileColumnRewriter {
  private final StageServices services;
  private final Table table;
  private final UnaryOperator<String> newPath;
  private final List<FileScanTask> tasks;

  SourceFileColumnRewriter(StageServices services, Table table, UnaryOperator<String> newPath) {
    this.services = services;
    this.table = table;
    this.newPath = newPath;
    this.tasks =
        table.schema().findField(TableColumns.SOURCE_FILE) == null
            ? List.of()
            : TableRowReader.tasks(table, Expressions.alwaysTrue()).stream()
                .filter(this::hasOldPaths)
                .toList();
  }

  boolean hasOldPaths() {
    return !tasks.isEmpty();
  }

  private boolean hasOldPaths(FileScanTask task) {
    try (CloseableIterator<Tuple> rows =
        read(task, table.schema().select(TableColumns.SOURCE_FILE))) {
      while (rows.hasNext()) {
        if (rows.next().get(0, Object.class) instanceof String path
            && !newPath.apply(path).equals(path)) {
          return true;
        }
      }
      return false;
    } catch (IOException e) {
      throw cannotRead(task, e);
    }
  }

  void commit(CommitPermit permit) {
    TableColumns columns = TableDefinitions.columns(table);
    UUID token = UUID.randomUUID();
    DataFileWriter output = new DataFileWriter(table, token, Runtime.getRuntime().maxMemory() / 8);
    List<DataFile> removed = new ArrayList<>();
    try {
      for (FileScanTask task : tasks) {
        copy(task, columns, output);
        // Data files that were apart stay apart, so that a delivery can still leave whole.
        output.seal();
        removed.add(task.file().copyWithoutStats());
      }
    } catch (RuntimeException e) {
      output.discard();
      throw e;
    }
    TableChange change =
        new TableChange(
            columns,
            columns,
            output.seal(),
            Set.of(),
            Optional.empty(),
            removed,
            Expressions.alwaysTrue(),
            Map.of(),
            Optional.empty());
    new TableCommit(permit, token, change, services.spark())
        .attempt(
            table, () -> services.listener().reached(ProgressListener.ProtocolStep.COMMITTING));
    services.listener().reached(ProgressListener.ProtocolStep.COMMITTED);
  }

  private void copy(FileScanTask task, TableColumns columns, DataFileWriter output) {
    Schema schema = columns.schema();
    int position = schema.columns().indexOf(schema.findField(TableColumns.SOURCE_FILE));
    try (CloseableIterator<Tuple> rows = read(task, schema)) {
      CloseableIterator<Tuple> moved =
          CloseableIterator.transform(
              rows,
              row -> {
                if (row.get(position, Object.class) instanceof String path) {
                  row.set(position, newPath.apply(path));
                }
                return row;
              });
      output.write(columns, moved);
    } catch (IOException e) {
      throw cannotRead(task, e);
    }
  }

  private CloseableIterator<Tuple> read(FileScanTask task, Schema wanted) {
    return TableRowReader.readInSchema(table, task, table.schema(), wanted);
  }

  private static LadingException cannotRead(FileScanTask task, IOException e) {
    return new LadingException(
        "Cannot read %s: %s".formatted(task.file().location(), LadingException.reason(e)), e);
  }
}
