package io.lading.format.csv;

import io.lading.format.BackslashMeaning;

/**
 * How a file separates and quotes its cells.
 *
 * @param quote one ASCII character, or empty for none; {@code escape} likewise
 * @param sequences whether the escape also starts sequences such as {@code \n}
 * @param spaceRuns whether a run of spaces is one delimiter
 * @param trim whether the spaces around an unquoted cell are padding
 * @param comment what the lines to leave out start with, or empty
 */
record CsvDialect(
    String delimiter,
    String quote,
    String escape,
    boolean sequences,
    boolean spaceRuns,
    boolean trim,
    String comment) {

  CsvDialect withQuote(String other) {
    return new CsvDialect(delimiter, other, escape, sequences, spaceRuns, trim, comment);
  }

  CsvDialect with(BackslashMeaning meaning) {
    return new CsvDialect(
        delimiter,
        quote,
        meaning == BackslashMeaning.TEXT ? "" : "\\",
        meaning == BackslashMeaning.SEQUENCES,
        spaceRuns,
        trim,
        comment);
  }

  CsvDialect withSpaceRuns() {
    return new CsvDialect(delimiter, quote, escape, sequences, true, trim, comment);
  }

  CsvDialect withTrim(boolean other) {
    return new CsvDialect(delimiter, quote, escape, sequences, spaceRuns, other, comment);
  }

  BackslashMeaning backslashes() {
    return escape.isEmpty()
        ? BackslashMeaning.TEXT
        : sequences ? BackslashMeaning.SEQUENCES : BackslashMeaning.ESCAPE;
  }

  String delimiterName() {
    char first = delimiter.charAt(0);
    return switch (delimiter) {
      case "\t" -> "tabs";
      case " " -> "spaces";
      default ->
          first < ' ' && delimiter.length() == 1
              ? "U+%04X".formatted((int) first)
              : "'" + delimiter + "'";
    };
  }
}
