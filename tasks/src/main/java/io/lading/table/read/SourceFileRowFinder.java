package io.lading.table.read;

import io.lading.schema.TableColumns;
import io.lading.table.WarehouseException;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.types.Comparators;
import org.apache.iceberg.types.Conversions;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/** Finds the data files and rows in a table that came from some source files. */
public final class SourceFileRowFinder implements Serializable {
  private static final long serialVersionUID = 1;

  private final TreeSet<String> paths = new TreeSet<>(Order.BY_CODE_POINT);
  private final @Nullable String folder;
  private final int fieldId;

  public SourceFileRowFinder(Table table, Set<String> wanted) {
    this(table, wanted, Optional.empty());
  }

  /**
   * @param wantedFolder the start of the paths of further files
   */
  public SourceFileRowFinder(Table table, Set<String> wanted, Optional<String> wantedFolder) {
    NestedField column = table.schema().findField(TableColumns.SOURCE_FILE);
    this.fieldId = column == null ? -1 : column.fieldId();
    this.folder = column == null ? null : wantedFolder.orElse(null);
    paths.addAll(column == null ? Set.of() : wanted);
  }

  /** True of all their rows, and of few others. */
  public Expression range() {
    return Expressions.or(
        folder == null
            ? Expressions.alwaysFalse()
            : Expressions.startsWith(TableColumns.SOURCE_FILE, folder),
        paths.isEmpty()
            ? Expressions.alwaysFalse()
            : Expressions.and(
                Expressions.greaterThanOrEqual(TableColumns.SOURCE_FILE, paths.first()),
                Expressions.lessThanOrEqual(TableColumns.SOURCE_FILE, paths.last())));
  }

  /** Judges by the data file's bounds alone. */
  public boolean mayBeIn(FileScanTask task) {
    String lower = bound(task.file().lowerBounds());
    String upper = bound(task.file().upperBounds());
    if (lower == null || upper == null) {
      return !findsNothing();
    }
    return !paths.subSet(lower, true, upper, true).isEmpty()
        || (folder != null
            && Order.BY_CODE_POINT.compare(upper, folder) >= 0
            && (lower.startsWith(folder) || Order.BY_CODE_POINT.compare(lower, folder) < 0));
  }

  private boolean findsNothing() {
    return paths.isEmpty() && folder == null;
  }

  public boolean areIn(Table table) {
    return WarehouseException.attempt(
        "read the table " + table.name(),
        () -> {
          for (FileScanTask task : TableRowReader.tasks(table, range())) {
            if (areIn(table, task)) {
              return true;
            }
          }
          return false;
        });
  }

  public boolean areIn(Table table, FileScanTask task) throws IOException {
    return mayBeIn(task)
        && TableRowReader.anyRow(
            table, task, table.schema().select(TableColumns.SOURCE_FILE), this::isSourceOf);
  }

  public boolean areAllOf(Table table, FileScanTask task) throws IOException {
    return mayBeIn(task)
        && !TableRowReader.anyRow(
            table, task, table.schema().select(TableColumns.SOURCE_FILE), row -> !isSourceOf(row));
  }

  public boolean isSourceOf(Record row) {
    return !findsNothing()
        && row.getField(TableColumns.SOURCE_FILE) instanceof String path
        && (paths.contains(path) || (folder != null && path.startsWith(folder)));
  }

  private @Nullable String bound(@Nullable Map<Integer, ByteBuffer> bounds) {
    ByteBuffer bound = bounds == null ? null : bounds.get(fieldId);
    return bound == null
        ? null
        : Conversions.<CharSequence>fromByteBuffer(Types.StringType.get(), bound).toString();
  }

  /** The order of Iceberg's bounds. */
  private enum Order implements Comparator<String> {
    BY_CODE_POINT;

    @Override
    public int compare(String one, String other) {
      return Comparators.charSequences().compare(one, other);
    }
  }
}
