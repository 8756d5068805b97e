package io.lading.format.grid.body;

import io.lading.format.KnownColumns;
import io.lading.format.RecordFields;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Gives a row's cells their columns' names. Columns without a name at the table's edges appear only
 * in the rows that have a value there.
 */
final class GridColumns {
  private final List<String> names;
  private final int from;
  private final int to;
  private final String[] usualKeys;
  private String[] allKeys;

  /**
   * @param hasMargin whether empty columns on the left are a sheet's margin or a frame, rather than
   *     columns
   */
  GridColumns(GridLayout layout, boolean hasMargin) {
    this.names = layout.names();
    int end = layout.namedWidth();
    int start = 0;
    while (hasMargin
        && start + 1 < end
        && names.get(start).isEmpty()
        && !layout.body().hasValues(start)) {
      start++;
    }
    this.from = start;
    this.to = end;
    this.allKeys = keys(names.size());
    this.usualKeys = Arrays.copyOfRange(allKeys, from, to);
  }

  private String[] keys(int count) {
    String[] keys = new String[count];
    Arrays.setAll(
        keys,
        i ->
            i < names.size() && !names.get(i).isEmpty()
                ? names.get(i)
                : KnownColumns.positionalName(i));
    return keys;
  }

  RecordFields fields(GridRow row) {
    if (from == 0 && row.width() == to) {
      return new RecordFields(usualKeys, row.values());
    }
    int used = row.used();
    if (used <= to && row.first() >= from) {
      return new RecordFields(usualKeys, Arrays.copyOfRange(row.values(), from, to));
    }
    allKeys = used > allKeys.length ? keys(used) : allKeys;
    return new RecordFields(allKeys, Arrays.copyOf(row.values(), allKeys.length));
  }

  /** The keys of a row that has no value outside the named columns. */
  String[] usualKeys() {
    return usualKeys;
  }

  /** Whether the row ends before the last column that has a name. */
  boolean isShort(GridRow row) {
    return row.width() < to;
  }

  Optional<RecordFields> prototype() {
    return usualKeys.length == 0
        ? Optional.empty()
        : Optional.of(new RecordFields(usualKeys, new Object[usualKeys.length]));
  }
}
