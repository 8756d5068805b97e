package io.lading.format.grid.body;

import io.lading.QuantityFormat;
import io.lading.format.Cell;
import io.lading.format.RecordBatch;
import io.lading.format.RecordFields;
import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Notices rows of totals. They are loaded all the same, since only a person can be sure. */
final class TotalsCheck {
  private static final int LAST_ROWS = 3;

  private final ColumnProfile body;
  private final ColumnSum sum;
  private final @Nullable GridRow[] last = new GridRow[LAST_ROWS];
  private long rows;
  private long count;
  private long firstLine;

  TotalsCheck(ColumnProfile body) {
    this.body = body;
    this.sum = new ColumnSum(body);
  }

  /**
   * @param standsOut whether the row is unlike the others, and so worth a look at all of its cells
   */
  void observe(GridRow row, boolean standsOut) {
    boolean totals = (standsOut || rows == 0 || mayHaveLabel(row)) && hasLabel(row, false);
    if (totals) {
      found(row);
    }
    sum.add(row);
    last[(int) (rows++ % LAST_ROWS)] = totals ? null : row;
  }

  /** Takes in the batch's records from that one on, none of which can have a label. */
  void observePlain(RecordBatch batch, int from) {
    int kept = Math.max(from, batch.size() - LAST_ROWS);
    sum.addAbove(batch.records(), from, kept);
    rows += kept - from;
    for (int record = kept; record < batch.size(); record++) {
      RecordFields fields = batch.fields(record);
      @Nullable Object[] cells = new Object[fields.size()];
      Arrays.setAll(cells, fields::value);
      observe(new GridRow(batch.line(record), 1, cells, false, null), false);
    }
  }

  /** Call it once, after the last row. */
  void finish() {
    for (long index = Math.max(1, rows - LAST_ROWS); index < rows; index++) {
      GridRow row = last[(int) (index % LAST_ROWS)];
      boolean isLast = index == rows - 1;
      if (row != null
          && (hasLabel(row, isLast) || (isLast && rows > 2 && (isBareSum(row) || addsUp(row))))) {
        found(row);
      }
    }
  }

  Optional<String> warning() {
    if (count == 0) {
      return Optional.empty();
    }
    return Optional.of(
        "Line %s looks like a row of totals%s, and was loaded as data. To leave out the last row, set format.options.skip_footer: 1. Filter others out with a transform."
            .formatted(
                firstLine,
                count == 1 ? "" : ", like " + QuantityFormat.format(count - 1, "other row")));
  }

  private void found(GridRow row) {
    firstLine = count++ == 0 ? row.line() : Math.min(firstLine, row.line());
  }

  /** Spares most rows the patterns. */
  private static boolean mayHaveLabel(GridRow row) {
    for (Object value : row.values()) {
      String text =
          value instanceof Cell cell ? cell.text() : value instanceof String plain ? plain : "";
      int length = text.length();
      if (length > 4
          && (((text.charAt(0) | ' ') == 't' && text.regionMatches(true, 0, "tota", 0, 4))
              || ((text.charAt(0) | ' ') == 's' && text.regionMatches(true, 0, "subt", 0, 4))
              || ((text.charAt(length - 1) | ' ') == 'l'
                  && text.regionMatches(true, length - 5, "total", 0, 5))
              || text.charAt(length - 1) == ':')) {
        return true;
      }
    }
    return false;
  }

  private boolean hasLabel(GridRow row, boolean isLast) {
    for (int column = 0; column < row.width(); column++) {
      String text = row.text(column);
      if (text.length() < 80
          && mayBeLabel(text)
          && row.count(i -> row.category(i) == CellCategory.NUMBER) > 0) {
        if (ReportText.isTotal(text)
            ? isLast || hasGaps(row) || isRare(column, text)
            : ReportText.mentionsTotal(text)
                && (((isLast || hasGaps(row)) && isRare(column, text)) || body.isTyped(column))) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean mayBeLabel(String text) {
    if (text.isEmpty() || (Character.isDigit(text.charAt(0)) && text.indexOf(' ') < 0)) {
      return false;
    }
    String lower = text.toLowerCase(Locale.ROOT);
    return lower.contains("tota")
        || lower.contains("all")
        || lower.startsWith("closing")
        || lower.contains("sum")
        || lower.contains("gesamt")
        || text.charAt(0) > 0xFF;
  }

  /** "Total" is an ordinary value in a column that has it in most rows. */
  private boolean isRare(int column, String text) {
    List<GridRow> rows = body.regularRows();
    return rows.size() < 3
        || rows.stream().filter(row -> row.text(column).equals(text)).count() * 2 <= rows.size();
  }

  private boolean hasGaps(GridRow row) {
    return row.width() < body.width()
        || row.count(
                i ->
                    !row.isFilled(i)
                        && body.count(i, CellCategory.EMPTY) * 2 < body.regularRows().size())
            > 0;
  }

  /** Finds totals under a label in any language. A few small numbers may add up by chance. */
  private boolean addsUp(GridRow row) {
    return sum.endsInTotal() && (hasGaps(row) ? sum.last() >= 10 : rows > 3 && sum.last() >= 100);
  }

  /** Numbers alone, in a table whose other rows all have something in the first column. */
  private boolean isBareSum(GridRow row) {
    return !row.isFilled(0)
        && (body.usual(0) != CellCategory.NUMBER || row.filled() <= 2)
        && body.count(0, CellCategory.EMPTY) <= 1
        && row.count(i -> row.category(i) == CellCategory.NUMBER) == row.filled();
  }
}
