package io.lading.format.grid;

import io.lading.format.Cell;
import io.lading.format.ReadLimits;
import io.lading.format.RecordFields;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A row of cells that is not empty, before it is known to be a title, a header or data. */
public final class GridRow {
  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

  private final long line;
  private final int lines;
  private final @Nullable Object[] values;
  private final boolean afterGap;
  private final @Nullable String fault;
  private @Nullable CellCategory @Nullable [] categories;

  /**
   * @param values as in {@link RecordFields}, with null for an empty cell
   * @param afterGap whether an empty line comes before it
   * @param fault why the line could not be split; its values are then only a rough guess
   */
  public GridRow(
      long line, int lines, @Nullable Object[] values, boolean afterGap, @Nullable String fault) {
    this.line = line;
    this.lines = lines;
    this.values = values;
    this.afterGap = afterGap;
    this.fault = fault;
  }

  public long line() {
    return line;
  }

  public int lines() {
    return lines;
  }

  public int width() {
    return values.length;
  }

  public boolean isAfterGap() {
    return afterGap;
  }

  public @Nullable String fault() {
    return fault;
  }

  public @Nullable Object[] values() {
    return values;
  }

  public GridRow widenedTo(int width) {
    return new GridRow(line, lines, Arrays.copyOf(values, width), afterGap, fault);
  }

  /** The row that its first value would be under another delimiter, with no regard to quotes. */
  public GridRow splitAt(char delimiter) {
    String[] parts =
        StringUtils.splitPreserveAllTokens(lead(), String.valueOf(delimiter), ReadLimits.COLUMNS);
    return new GridRow(line, lines, parts, afterGap, null);
  }

  /** The cell as it is written; empty past the row's end. */
  public String written(int column) {
    Object value = column < values.length ? values[column] : null;
    return value instanceof Cell cell ? cell.text() : Objects.toString(value, "");
  }

  /** The cell without padding or control characters. */
  public String text(int column) {
    return written(column).trim();
  }

  public CellCategory category(int column) {
    Object value = column < values.length ? values[column] : null;
    if (value == null) {
      return CellCategory.EMPTY;
    }
    categories = categories == null ? new CellCategory[values.length] : categories;
    CellCategory category = categories[column];
    if (category == null) {
      category =
          value instanceof Number || value instanceof Temporal || value instanceof Boolean
              ? CellCategory.ofTyped(value)
              : CellCategory.of(text(column));
      categories[column] = category;
    }
    return category;
  }

  public boolean isFilled(int column) {
    return column < values.length && values[column] != null && !text(column).isEmpty();
  }

  public boolean isYear(int column) {
    return category(column) == CellCategory.NUMBER && YEAR.matcher(text(column)).matches();
  }

  /** How many cells are not empty. */
  public int filled() {
    return count(this::isFilled);
  }

  /** The width without the empty cells at the end. */
  public int used() {
    int used = values.length;
    while (used > 0 && !isFilled(used - 1)) {
      used--;
    }
    return used;
  }

  /** The index of the first cell that is not empty, or the width. */
  public int first() {
    int first = 0;
    while (first < values.length && !isFilled(first)) {
      first++;
    }
    return first;
  }

  /** The text of the first cell that is not empty. */
  public String lead() {
    return text(first());
  }

  /** Whether it could be a header: it has no number or date, other than a year. */
  public boolean hasOnlyNames() {
    for (int i = 0; i < values.length; i++) {
      if (category(i).isData() && !isYear(i)) {
        return false;
      }
    }
    return true;
  }

  /** How many of the columns pass the test. */
  public int count(IntPredicate test) {
    int count = 0;
    for (int i = 0; i < values.length; i++) {
      count += test.test(i) ? 1 : 0;
    }
    return count;
  }

  /** Files that were joined end to end may also repeat their byte-order mark. */
  public boolean repeats(GridRow other) {
    for (int i = Math.max(width(), other.width()) - 1; i > 0; i--) {
      if (!text(i).equalsIgnoreCase(other.text(i))) {
        return false;
      }
    }
    return text(0).replace("\uFEFF", "").equalsIgnoreCase(other.text(0));
  }
}
