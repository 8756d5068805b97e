package io.lading.schema.value;

import io.lading.format.batch.LiteralForm;

/**
 * The kinds of value that were seen in a column, as bits. They are joined with {@code |}, so the
 * resulting type cannot depend on the order of the values.
 */
public final class ValueKinds {
  public static final int BOOLEAN = 1;
  public static final int INT = 1 << 1;

  /** A whole number that a double holds exactly. */
  public static final int WHOLE = 1 << 2;

  public static final int BIG_WHOLE = 1 << 3;

  /** A whole number beyond a long, of at most 38 digits. */
  public static final int HUGE_WHOLE = 1 << 4;

  public static final int FLOAT = 1 << 5;
  public static final int FRACTION = 1 << 6;
  public static final int DECIMAL = 1 << 7;
  public static final int DATE = 1 << 8;
  public static final int TIMESTAMP = 1 << 9;
  public static final int INSTANT = 1 << 10;
  public static final int BINARY = 1 << 11;
  public static final int TEXT = 1 << 12;
  public static final int NULL_WORD = 1 << 13;
  public static final int OBJECT = 1 << 14;
  public static final int LIST = 1 << 15;
  public static final int MAP = 1 << 16;

  // How numbers are spelled. 1.234 and 1,234 mean something under either decimal mark.
  public static final int DECIMAL_POINT = 1 << 17;
  public static final int DECIMAL_COMMA = 1 << 18;
  public static final int UNCLEAR_POINT = 1 << 19;
  public static final int UNCLEAR_COMMA = 1 << 20;

  // How dates are spelled. 03/04/2026 means something in either order.
  public static final int DAY_FIRST = 1 << 21;
  public static final int MONTH_FIRST = 1 << 22;
  public static final int UNCLEAR_ORDER = 1 << 23;

  // Text that is nearly something else. A column of it gets a warning.
  /** A number with a currency, a percent sign or the like, or a spreadsheet's error. */
  public static final int NEAR_NUMBER = 1 << 24;

  /** A date such as 03/04/26, which says neither its century nor which part is the year. */
  public static final int SHORT_YEAR = 1 << 25;

  /**
   * A time finer than microseconds that was kept as text. Only drafts of an older release have it.
   */
  private static final int UNCUT_TIME = 1 << 26;

  /** Comes with {@link #FRACTION}, for one that has more digits than a double keeps. */
  public static final int LONG_FRACTION = 1 << 27;

  // Text that is a number only in the right company.
  /** {@code 4E2}, which is a number among fractions and otherwise a code. */
  public static final int BARE_EXPONENT = 1 << 28;

  /** {@code (12)} or {@code 12-}, which is negative among other numbers. */
  public static final int MARKED_WHOLE = 1 << 29;

  /** An object whose keys, in all files together, are more than a table could have columns. */
  public static final int OVERFLOW = 1 << 30;

  public static final int NUMBERS =
      INT | WHOLE | BIG_WHOLE | HUGE_WHOLE | FLOAT | FRACTION | DECIMAL;
  public static final int TIMES = DATE | TIMESTAMP | INSTANT;
  public static final int SCALARS =
      BOOLEAN
          | NUMBERS
          | TIMES
          | BINARY
          | TEXT
          | NULL_WORD
          | NEAR_NUMBER
          | SHORT_YEAR
          | UNCUT_TIME
          | BARE_EXPONENT
          | MARKED_WHOLE;
  public static final int MARKS = DECIMAL_POINT | DECIMAL_COMMA;
  public static final int ORDERS = DAY_FIRST | MONTH_FIRST;

  private ValueKinds() {}

  public static boolean any(int kinds, int wanted) {
    return (kinds & wanted) != 0;
  }

  public static boolean only(int kinds, int allowed) {
    return (kinds & ~allowed) == 0;
  }

  /** The one bit of the pair that is set, or 0 if neither or both are. */
  public static int one(int kinds, int pair) {
    return Integer.bitCount(kinds & pair) == 1 ? kinds & pair : 0;
  }

  /** The scalar kinds other than null, with the doubtful ones made numbers where they are. */
  public static int values(int kinds) {
    int values = kinds & SCALARS & ~NULL_WORD;
    if (any(values, FRACTION | FLOAT)) {
      values &= ~BARE_EXPONENT;
    }
    return any(values, MARKED_WHOLE) && any(values, NUMBERS)
        ? (values & ~MARKED_WHOLE) | WHOLE
        : values;
  }

  public static int of(long whole) {
    return LiteralForm.ofWhole(whole) == LiteralForm.WHOLE ? WHOLE : BIG_WHOLE;
  }
}
