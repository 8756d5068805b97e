package io.lading.format.csv;

/**
 * A rough category of a cell's text. It is enough to tell a header from data, but not to choose a
 * column's type.
 */
enum CellCategory {
  EMPTY,
  NUMBER,
  /** A date, a time, an address: digits in groups. */
  DIGITS,
  WORD;

  static CellCategory of(String cell) {
    if (cell.isEmpty()) {
      return EMPTY;
    }
    boolean digit = false;
    boolean grouped = false;
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c >= '0' && c <= '9') {
        digit = true;
      } else if (digit && "-/:TZ+".indexOf(c) >= 0) {
        grouped = true;
      } else if ("+-.,' \u00a0".indexOf(c) < 0) {
        return WORD;
      }
    }
    return !digit ? WORD : grouped ? DIGITS : NUMBER;
  }

  boolean isData() {
    return this == NUMBER || this == DIGITS;
  }
}
