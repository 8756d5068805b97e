package io.lading.format.batch;

/**
 * How a single value is written. The schema rules treat all values of one {@link ValueTag} and one
 * form alike, so they need to look at only one of them. That does not hold for {@link #OTHER} and
 * {@link #WORDS}.
 */
public final class LiteralForm {
  /**
   * Anything else. The rules look at each such value. In place of a parsed value it has the index
   * of an earlier one that is written alike, or its own.
   */
  public static final byte OTHER = 0;

  /** One of {@code format.options.null_values}. */
  public static final byte NULL_VALUE = 1;

  /** Text or bytes that can be nothing else. */
  public static final byte TEXT = 2;

  // The parsed value is as in a column with the tag of that name.
  public static final byte BOOLEAN = 3;
  public static final byte DATE = 4;
  public static final byte TIMESTAMP = 5;
  public static final byte INSTANT = 6;

  /** A whole number that a double holds exactly. */
  public static final byte WHOLE = 7;

  /** Any other {@code long}. */
  public static final byte BIG_WHOLE = 8;

  // The parsed value is the bits of a double, which keeps all of the number's digits.
  /** A float or a double that the file declares. */
  public static final byte BINARY_FRACTION = 9;

  /** With a point and an exponent. */
  public static final byte EXPONENT = 10;

  /** Up to {@link NumberLiteralParser#SHORT_FRACTION} characters, with a point. */
  public static final byte SHORT_POINT = 11;

  public static final byte LONG_POINT = 12;

  /** Such as 1.234, whose point could also mark thousands. */
  public static final byte UNCLEAR_POINT = 13;

  public static final byte SHORT_COMMA = 14;
  public static final byte LONG_COMMA = 15;
  public static final byte UNCLEAR_COMMA = 16;

  /**
   * Text that starts with a letter or the like, and so cannot tell how its column spells numbers or
   * dates. It may be a word for null or a date, which matters only until the column has had text.
   */
  public static final byte WORDS = 17;

  // Sets of forms, as bits.
  public static final int WITH_POINT =
      1 << EXPONENT | 1 << SHORT_POINT | 1 << LONG_POINT | 1 << UNCLEAR_POINT;
  public static final int WITH_COMMA = 1 << SHORT_COMMA | 1 << LONG_COMMA | 1 << UNCLEAR_COMMA;

  /** The forms whose values differ in the room that a decimal needs for them. */
  static final int MEASURED = 1 << EXPONENT | 1 << LONG_POINT | 1 << LONG_COMMA;

  private LiteralForm() {}

  public static byte ofWhole(long value) {
    return value >= -(1L << 53) && value <= 1L << 53 ? WHOLE : BIG_WHOLE;
  }
}
