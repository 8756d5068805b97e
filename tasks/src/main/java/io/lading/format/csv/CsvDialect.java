package io.lading.format.csv;

/**
 * How a file separates and quotes its cells.
 *
 * @param quote one ASCII character, or empty for none; {@code escape} likewise
 * @param aligned whether a run of spaces is one delimiter
 * @param trim whether the spaces around an unquoted cell are padding
 * @param comment what the lines to leave out start with, or empty
 */
record CsvDialect(
    String delimiter, String quote, String escape, boolean aligned, boolean trim, String comment) {

  CsvDialect withEscape(String other) {
    return new CsvDialect(delimiter, quote, other, aligned, trim, comment);
  }

  CsvDialect withTrim(boolean other) {
    return new CsvDialect(delimiter, quote, escape, aligned, other, comment);
  }

  String delimiterName() {
    return switch (delimiter) {
      case "\t" -> "tabs";
      case " " -> "spaces";
      case "\u0001" -> "U+0001";
      default -> "'" + delimiter + "'";
    };
  }
}
