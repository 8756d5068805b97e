package io.lading.schema.infer;

import io.lading.schema.value.ValueKinds;
import java.util.Optional;
import org.apache.iceberg.types.Type;

/**
 * Decides how one file writes numbers and dates. A column's own values decide first. If they are
 * ambiguous, the file's other columns decide, and then its delimiter.
 */
public final class FileConventions {
  private FileConventions() {}

  static void settle(RecordShape file, Optional<Character> delimiter) {
    int all = 0;
    for (RecordShape.Member column : file.members.values()) {
      all |= ValueKinds.any(column.shape.kinds, ValueKinds.TEXT) ? 0 : column.shape.kinds;
    }
    settle(
        file,
        ValueKinds.one(all, ValueKinds.MARKS) | ValueKinds.one(all, ValueKinds.ORDERS),
        delimiter.orElse(' '));
  }

  private static void settle(RecordShape shape, int ofFile, char delimiter) {
    shape.kinds =
        order(mark(shape.kinds, ofFile & ValueKinds.MARKS, delimiter), ofFile & ValueKinds.ORDERS);
    shape.members.values().forEach(member -> settle(member.shape, ofFile, delimiter));
    if (shape.inner != null) {
      settle(shape.inner, ofFile, delimiter);
    }
  }

  /**
   * Gives the column its decimal mark. Where that is a guess, an unclear bit stays for a warning.
   */
  private static int mark(int kinds, int fileMark, char delimiter) {
    boolean point = ValueKinds.any(kinds, ValueKinds.UNCLEAR_POINT);
    boolean comma = ValueKinds.any(kinds, ValueKinds.UNCLEAR_COMMA);
    if ((kinds & ValueKinds.MARKS) == ValueKinds.MARKS) {
      return kinds | ValueKinds.TEXT;
    }
    if (!point && !comma) {
      return kinds;
    }
    // The other column may be a list such as "1,2" or a version such as 1.1. So against the
    // delimiter, its word is not enough to turn this one's decimals into thousands.
    boolean doubtful =
        fileMark == ValueKinds.DECIMAL_POINT
            ? comma && delimiter == ';'
            : !comma && delimiter == ',';
    int borrowed = doubtful ? 0 : fileMark;
    int mark = ValueKinds.any(kinds, ValueKinds.MARKS) ? kinds & ValueKinds.MARKS : borrowed;
    // Spreadsheets separate by semicolons where the comma is the decimal mark.
    boolean guessed = mark == 0 && (comma || delimiter == ';');
    if (guessed && delimiter != ',' && delimiter != ';') {
      return kinds | ValueKinds.TEXT;
    }
    int settled = guessed ? kinds : kinds & ~(ValueKinds.UNCLEAR_POINT | ValueKinds.UNCLEAR_COMMA);
    if (mark == ValueKinds.DECIMAL_COMMA || (guessed && comma && delimiter == ';')) {
      return settled | ValueKinds.DECIMAL_COMMA | (comma ? ValueKinds.FRACTION : ValueKinds.WHOLE);
    }
    return settled | ValueKinds.DECIMAL_POINT | (point ? ValueKinds.FRACTION : ValueKinds.WHOLE);
  }

  private static int order(int kinds, int fileOrder) {
    if ((kinds & ValueKinds.ORDERS) == ValueKinds.ORDERS) {
      return kinds | ValueKinds.TEXT;
    }
    if (ValueKinds.any(kinds, ValueKinds.ORDERS)) {
      return kinds & ~ValueKinds.UNCLEAR_ORDER;
    }
    // The unclear bit stays, to show that the order is only borrowed.
    return ValueKinds.any(kinds, ValueKinds.UNCLEAR_ORDER) ? kinds | fileOrder : kinds;
  }

  /**
   * The order of day and month to read a file's column with, or 0. Its own values decide, then the
   * same column of earlier files, and then the file's other columns.
   */
  public static int dateOrder(int kinds, int earlier) {
    boolean own =
        ValueKinds.any(kinds, ValueKinds.ORDERS)
            && !ValueKinds.any(kinds, ValueKinds.UNCLEAR_ORDER);
    return own || earlier == 0 ? kinds & ValueKinds.ORDERS : earlier;
  }

  /** The option to set, if a value did not fit because of its spelling. */
  public static String hint(int kinds) {
    if (ValueKinds.any(kinds, ValueKinds.SHORT_YEAR)
        || (ValueKinds.any(kinds, ValueKinds.UNCLEAR_ORDER)
            && !ValueKinds.any(kinds, ValueKinds.ORDERS))) {
      return " (set format.options.date_format or timestamp_format to say which part is which)";
    }
    if (ValueKinds.any(ValueKinds.values(kinds), ValueKinds.BARE_EXPONENT)) {
      return " (if it is a number and no code, declare the type in schema.columns)";
    }
    return ValueKinds.any(kinds, ValueKinds.UNCLEAR_COMMA)
            && !ValueKinds.any(kinds, ValueKinds.MARKS)
        ? " (set format.options.decimal to say what the comma means)"
        : "";
  }

  /** What the user should know about a column whose spelling its file left open. */
  public static Optional<String> warning(String column, int kinds, Type type, int order) {
    boolean text = type.typeId() == Type.TypeID.STRING;
    int values = ValueKinds.values(kinds);
    return dateWarning(kinds, values, text, order)
        .or(() -> numberWarning(kinds, values, text))
        .map(what -> "Column " + column + " has " + what);
  }

  /** What the user should know about numbers whose type nobody has declared. */
  public static Optional<String> inferenceWarning(String column, int kinds, Type type) {
    int values = ValueKinds.values(kinds);
    String what = null;
    if (type.typeId() == Type.TypeID.DOUBLE && ValueKinds.any(kinds, ValueKinds.LONG_FRACTION)) {
      what =
          "numbers with more digits than its type, double, keeps, and they were rounded. To keep them, load into a column that is declared decimal or string in schema.columns.";
    } else if (mixes(values, ValueKinds.BARE_EXPONENT, ValueKinds.NUMBERS)) {
      what =
          "values such as 4E2, which could be codes or numbers, and were read as %s. Declare its type in schema.columns to say which."
              .formatted(type.typeId() == Type.TypeID.STRING ? "text" : "numbers");
    } else if (type.typeId() == Type.TypeID.STRING && values == ValueKinds.MARKED_WHOLE) {
      what =
          "only values such as (12) or 12-, and stays text. If they are negative numbers, declare its type in schema.columns.";
    }
    return Optional.ofNullable(what).map(text -> "Column " + column + " has " + text);
  }

  private static Optional<String> dateWarning(int kinds, int values, boolean text, int order) {
    String option =
        ValueKinds.any(kinds, ValueKinds.TIMESTAMP | ValueKinds.INSTANT)
            ? "timestamp_format"
            : "date_format";
    boolean borrowed = !text && ValueKinds.any(kinds, order);
    if (ValueKinds.any(kinds, ValueKinds.UNCLEAR_ORDER)
        && !ValueKinds.any(kinds, ValueKinds.TEXT)
        && !borrowed) {
      String first = order == ValueKinds.DAY_FIRST ? "day" : "month";
      String read = order == 0 ? "was not read" : "was read " + first + " first, as in other files";
      return Optional.of(
          "dates that could be day or month first, and %s. Set format.options.%s to say which."
              .formatted(text ? "stays text" : read, option));
    }
    if (!text) {
      return Optional.empty();
    }
    if ((kinds & ValueKinds.ORDERS) == ValueKinds.ORDERS) {
      return Optional.of(
          "dates with the day first and others with the month first, and stays text.");
    }
    if (mixes(values, ValueKinds.SHORT_YEAR, ValueKinds.TIMES)) {
      return Optional.of(
          "dates with two-digit years, and stays text. Set format.options.date_format or"
              + " timestamp_format, such as dd/MM/yy, where yy is a year from 2000 to 2099.");
    }
    return ValueKinds.any(values, ValueKinds.TIMESTAMP | ValueKinds.DATE)
            && mixes(values, ValueKinds.INSTANT, ValueKinds.TIMES)
        ? Optional.of(
            "times with a zone and without one, and stays text. To take those without as UTC,"
                + " declare it timestamptz in schema.columns.")
        : Optional.empty();
  }

  private static Optional<String> numberWarning(int kinds, int values, boolean text) {
    if (text && mixes(values, ValueKinds.NEAR_NUMBER, ValueKinds.NUMBERS)) {
      return Optional.of(
          "numbers with a currency or another sign, or a spreadsheet's errors, and stays text."
              + " List errors in format.options.null_values; convert the rest with SQL.");
    }
    if (text && (kinds & ValueKinds.MARKS) == ValueKinds.MARKS) {
      return Optional.of(
          "numbers with a decimal point and others with a decimal comma, and stays text.");
    }
    boolean comma = ValueKinds.any(kinds, ValueKinds.UNCLEAR_COMMA);
    boolean settled = ValueKinds.any(kinds, ValueKinds.MARKS);
    // Among other text, such numbers were never in question.
    if (!(comma || ValueKinds.any(kinds, ValueKinds.UNCLEAR_POINT)) || (text && settled)) {
      return Optional.empty();
    }
    boolean decimals = comma == ValueKinds.any(kinds, ValueKinds.DECIMAL_COMMA);
    return Optional.of(
        "numbers like %s could mark decimals or thousands, and %s. Set format.options.decimal to say which."
            .formatted(
                comma ? "1,234, whose comma" : "1.234, whose point",
                text
                    ? "stays text"
                    : !settled
                        ? "was not read"
                        : decimals ? "it was read as decimals" : "it was read as thousands"));
  }

  /** Whether the values have the one kind, and besides it only the others. */
  private static boolean mixes(int values, int kind, int others) {
    return ValueKinds.any(values, kind) && ValueKinds.only(values, kind | others);
  }
}
