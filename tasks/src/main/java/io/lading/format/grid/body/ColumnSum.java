package io.lading.format.grid.body;

import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridRow;

/** Adds up a table's last column of numbers, roughly, to see whether its last row is the total. */
final class ColumnSum {
  private static final double TOLERANCE = 1e-9;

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

  double last() {
    return last;
  }

  boolean endsInTotal() {
    return last != 0 && Math.abs(last - above) <= Math.abs(last) * TOLERANCE;
  }

  /** Currencies and commas are passed over. Amounts with two decimals still add up that way. */
  private static double roughValue(String text) {
    double digits = 0;
    double unit = 1;
    boolean fraction = false;
    boolean negative = false;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9') {
        digits = digits * 10 + (c - '0');
        unit *= fraction ? 10 : 1;
      }
      fraction |= c == '.';
      negative |= c == '-' || c == '(' || c == '\u2212';
    }
    return (negative ? -digits : digits) / unit;
  }
}
