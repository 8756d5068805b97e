package io.lading.format.batch;

import static io.lading.format.batch.AsciiDigits.isDigit;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberInput;

/**
 * Parses the plainest spellings of numbers from bytes: a minus, digits with no leading zero, a
 * decimal mark and an exponent. It leaves a number to the schema rules if a double may not keep its
 * digits.
 */
public final class NumberLiteralParser {
  /** A fraction of up to so many characters needs no count of its digits. */
  public static final int SHORT_FRACTION = 12;

  private static final int DIGITS_IN_A_LONG = 19;
  private static final long ALWAYS_EXACT = 1_000_000_000_000_000L;
  private static final long MOST_IN_A_DOUBLE = 100_000_000_000_000_000L;
  private static final int LONGEST = 40;
  private static final int LARGEST_SCALE = 250;
  private static final double[] POWERS_OF_TEN = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };

  private char[] chars = {};
  private long value;
  private int mostWhole = Integer.MIN_VALUE;
  private int mostScale = Integer.MIN_VALUE;
  private boolean tookMostRoom;

  /** Whether the text is a fraction that this class parses, whose digits a double thus keeps. */
  public static boolean isPlainFraction(String text) {
    byte[] bytes = (text + " ").getBytes(UTF_8);
    return (1 << new NumberLiteralParser().parse(bytes, 0, bytes.length - 1)
            & LiteralForm.WITH_POINT)
        != 0;
  }

  /** Returns the number's {@link LiteralForm}, which for any whole number is {@code WHOLE}. */
  byte parse(byte[] text, int from, int to) {
    int start = text[from] == '-' ? from + 1 : from;
    int at = start;
    long digits = 0;
    for (; at < to && isDigit(text[at]); at++) {
      digits = digits * 10 + (text[at] - '0');
    }
    int count = at - start;
    if (count == 0 || count > DIGITS_IN_A_LONG || digits < 0 || (count > 1 && text[start] == '0')) {
      return LiteralForm.OTHER;
    } else if (at == to) {
      value = start > from ? -digits : digits;
      return LiteralForm.WHOLE;
    }
    return (text[at] == '.' || text[at] == ',') && to - from <= LONGEST
        ? fraction(text, from, at, to, digits)
        : LiteralForm.OTHER;
  }

  private byte fraction(byte[] text, int from, int mark, int to, long whole) {
    long digits = whole;
    int at = mark + 1;
    for (; at < to && isDigit(text[at]) && digits < MOST_IN_A_DOUBLE; at++) {
      digits = digits * 10 + (text[at] - '0');
    }
    int decimals = at - mark - 1;
    int scale = at == to ? decimals : decimals - exponent(text, at, to);
    boolean point = text[mark] == '.';
    if (decimals == 0
        || digits >= MOST_IN_A_DOUBLE
        || Math.abs(scale) > LARGEST_SCALE
        || (at < to && !point)
        || !toDouble(text, from, to, digits, scale)) {
      return LiteralForm.OTHER;
    } else if (at < to) {
      measure(precision(digits) - scale, scale);
      return LiteralForm.EXPONENT;
    } else if (to - from > SHORT_FRACTION) {
      while (text[at - 1] == '0') {
        at--;
      }
      measure(mark - from, Math.max(1, at - mark - 1));
      return point ? LiteralForm.LONG_POINT : LiteralForm.LONG_COMMA;
    } else if (decimals == 3 && whole > 0 && whole < 1000) {
      return point ? LiteralForm.UNCLEAR_POINT : LiteralForm.UNCLEAR_COMMA;
    }
    return point ? LiteralForm.SHORT_POINT : LiteralForm.SHORT_COMMA;
  }

  /** Far out of range if the text is no exponent. */
  private static int exponent(byte[] text, int from, int to) {
    int none = Short.MAX_VALUE;
    int at = text[from + 1] == '-' || text[from + 1] == '+' ? from + 2 : from + 1;
    if ((text[from] != 'e' && text[from] != 'E') || at >= to || to - at > 3) {
      return none;
    }
    int exponent = 0;
    for (; at < to && isDigit(text[at]); at++) {
      exponent = exponent * 10 + (text[at] - '0');
    }
    return at < to ? none : text[from + 1] == '-' ? -exponent : exponent;
  }

  /** False unless the double, printed with as many digits, is sure to be this number again. */
  private boolean toDouble(byte[] text, int from, int to, long digits, int scale) {
    boolean hasPower = scale >= 0 && scale < POWERS_OF_TEN.length;
    // The division of two exact doubles is rounded correctly.
    double size =
        digits < ALWAYS_EXACT && hasPower
            ? digits / POWERS_OF_TEN[scale]
            : Math.abs(parseAnyDouble(text, from, to));
    value = Double.doubleToRawLongBits(text[from] == '-' ? -size : size);
    return digits < ALWAYS_EXACT || (hasPower && isNearest(size, digits, POWERS_OF_TEN[scale]));
  }

  /** The product and its rounding error give the double's exact distance from the digits. */
  private static boolean isNearest(double size, long digits, double power) {
    double product = size * power;
    double error = Math.fma(size, power, -product);
    long whole = (long) product;
    return Math.abs((double) (whole - digits) + (product - (double) whole) + error) < 0.5;
  }

  private double parseAnyDouble(byte[] text, int from, int to) {
    chars = chars.length == 0 ? new char[LONGEST] : chars;
    for (int at = from; at < to; at++) {
      chars[at - from] = text[at] == ',' ? '.' : (char) text[at];
    }
    return NumberInput.parseDouble(chars, 0, to - from, true);
  }

  private void measure(int whole, int scale) {
    tookMostRoom = whole > mostWhole || scale > mostScale;
    mostWhole = Math.max(mostWhole, whole);
    mostScale = Math.max(mostScale, scale);
  }

  private static int precision(long digits) {
    int precision = 1;
    for (long limit = 10; limit <= digits; limit *= 10) {
      precision++;
    }
    return precision;
  }

  /** The last whole number, or the bits of the last fraction. */
  long value() {
    return value;
  }

  /** Whether the last long fraction has more digits on one side of its mark than any before. */
  boolean tookMostRoom() {
    return tookMostRoom;
  }
}
