package io.lading.schema.convert;

import java.util.regex.Pattern;

/**
 * Warns of dates that a spreadsheet saved as a number of days. Only the column's name distinguishes
 * them from other numbers, which is enough for a warning but not for changing the type.
 */
final class SpreadsheetDateCheck {
  // The years 1970 to 2099.
  private static final int FIRST = 25_569;
  private static final int LAST = 73_050;

  private static final Pattern DATE_NAME =
      Pattern.compile("(?i)(.*[^a-z])?(date|datum|datetime|timestamp)([^a-z].*)?|day|.*_(at|on)");
  private static final Pattern WORD_START = Pattern.compile("(?<=[a-z])(?=[A-Z])");

  private SpreadsheetDateCheck() {}

  static boolean namesDates(String column) {
    return DATE_NAME.matcher(WORD_START.matcher(column).replaceAll("_")).matches();
  }

  static boolean couldBeOne(long day) {
    return day >= FIRST && day <= LAST;
  }

  static String warning(String column) {
    return "Column "
        + column
        + " has numbers that may be a spreadsheet's dates, and they stay numbers. Save them as"
        + " dates, or convert them with SQL: day 0 is 1899-12-30. If they are numbers, declare the"
        + " type in schema.columns.";
  }
}
