package io.lading.format.grid.body;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.ArraySpan;
import io.lading.format.batch.KeyList;
import io.lading.format.batch.ValueColumn;
import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridRow;
import java.util.Arrays;

/** Adds up a table's last column of numbers, roughly, to see whether its last row is the total. */
final class ColumnSum {
  private static final double TOLERANCE = 1e-9;
  private static final byte[] MINUS = "\u2212".getBytes(UTF_8);

  /** -1 if the table has no column of numbers. */
  private final int column;

  private double above;
  private double last;

  ColumnSum(ColumnProfile body) {
    int lastOfNumbers = body.width() - 1;
    while (lastOfNumbers >= 0 && body.usual(lastOfNumbers) != CellCategory.NUMBER) {
      lastOfNumbers--;
    }
    this.column = lastOfNumbers;
  }

  void add(GridRow row) {
    if (column >= 0) {
      above += last;
      last =
          column < row.width() && row.values()[column] instanceof Number number
              ? number.doubleValue()
              : roughValue(row.written(column));
    }
  }

  /** Adds a range of records that have the same keys and only cells. Another row must follow. */
  void addAbove(ValueColumn records, int from, int to) {
    KeyList keys = records.objects().keysOf(records.words()[from]);
    if (column >= 0 && column < keys.size()) {
      ValueColumn cells = keys.member(column).values();
      for (int i = cells.size() - 1; i >= 0 && cells.owners()[i] >= from; i--) {
        long cell = cells.words()[i];
        above +=
            cells.owners()[i] < to
                ? roughValue(cells.text().array(), ArraySpan.start(cell), ArraySpan.end(cell))
                : 0;
      }
    }
  }

  double last() {
    return last;
  }

  boolean endsInTotal() {
    return last != 0 && Math.abs(last - above) <= Math.abs(last) * TOLERANCE;
  }

  private static double roughValue(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return roughValue(bytes, 0, bytes.length);
  }

  /** Currencies and commas are passed over. Amounts with two decimals still add up that way. */
  private static double roughValue(byte[] text, int from, int to) {
    double digits = 0;
    double unit = 1;
    boolean fraction = false;
    boolean negative = false;
    for (int at = from; at < to; at++) {
      byte c = text[at];
      if (c >= '0' && c <= '9') {
        digits = digits * 10 + (c - '0');
        unit *= fraction ? 10 : 1;
      }
      fraction |= c == '.';
      negative |=
          c == '-' || c == '(' || (c == MINUS[0] && Arrays.equals(text, at, at + 3, MINUS, 0, 3));
    }
    return (negative ? -digits : digits) / unit;
  }
}
