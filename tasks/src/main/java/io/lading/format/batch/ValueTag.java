package io.lading.format.batch;

/**
 * What a file says that a value is. It decides the meaning of the value's word in a {@link
 * ValueColumn}.
 */
public final class ValueTag {
  // The word is a span of the batch's text.
  /** Text from a format without types, which may stand for any type. */
  public static final byte CELL = 0;

  /** A JSON string, which may yet be a date or a time. */
  public static final byte STRING = 1;

  /** A JSON number that is not a {@code long}. */
  public static final byte JSON_NUMBER = 2;

  public static final byte DECLARED_TEXT = 3;
  public static final byte BINARY = 4;

  // The word is the value: 0 or 1, a whole number, the bits of a double, days, or microseconds.
  public static final byte BOOLEAN = 5;
  public static final byte INTEGER = 6;
  public static final byte LONG = 7;
  public static final byte FLOAT = 8;
  public static final byte DOUBLE = 9;
  public static final byte DATE = 10;
  public static final byte TIMESTAMP = 11;
  public static final byte INSTANT = 12;

  /** Any other single value, such as a decimal. The word is its number in {@link BatchStorage}. */
  public static final byte BOXED = 13;

  /** The word is the number of its {@link KeyList}. */
  public static final byte OBJECT = 14;

  // The word is a span of the column's entries.
  public static final byte LIST = 15;
  public static final byte MAP = 16;

  static final int COUNT = 17;

  /** The tags of text as it was written, as a set of bits. */
  public static final int TEXTS = 1 << CELL | 1 << STRING | 1 << JSON_NUMBER | 1 << DECLARED_TEXT;

  public static final int NESTED = 1 << OBJECT | 1 << LIST | 1 << MAP;

  private ValueTag() {}

  public static boolean hasSpan(byte tag) {
    return tag <= BINARY;
  }

  public static boolean isNested(byte tag) {
    return tag >= OBJECT;
  }
}
