package io.lading.schema.value;

import io.lading.format.batch.NumberLiteralParser;
import java.math.BigDecimal;

/**
 * The room that a decimal type needs for some fractions. It may be more than they take.
 *
 * @param whole the digits before the decimal mark
 */
public record FractionDigits(int whole, int scale) {
  /** There has been no fraction. */
  public static final FractionDigits NONE = new FractionDigits(0, 0);

  /** For a value that no decimal holds, such as infinity or a binary fraction. */
  static final FractionDigits UNBOUNDED = new FractionDigits(99, 99);

  /**
   * Covers any text of up to 12 characters with no exponent, which spares most values the count.
   */
  static final FractionDigits SHORT = new FractionDigits(11, 11);

  private static final int ALWAYS_EXACT = 15;

  /** For a fraction as Java spells it. */
  static FractionDigits of(String plain) {
    if (plain.indexOf('e') >= 0 || plain.indexOf('E') >= 0) {
      BigDecimal value = new BigDecimal(plain);
      return SHORT.max(new FractionDigits(value.precision() - value.scale(), value.scale()));
    }
    int point = plain.indexOf('.');
    int end = plain.length();
    while (point >= 0 && plain.charAt(end - 1) == '0') {
      end--;
    }
    return point < 0
        ? new FractionDigits(end, 1)
        : new FractionDigits(point, Math.max(1, end - point - 1));
  }

  public FractionDigits max(FractionDigits other) {
    return new FractionDigits(Math.max(whole, other.whole), Math.max(scale, other.scale));
  }

  public boolean covers(FractionDigits other) {
    return whole >= other.whole && scale >= other.scale;
  }

  /**
   * Whether the nearest double, printed with as many digits, is this number again. That holds for
   * any number that was printed from a double.
   */
  static boolean survivesDouble(String plain) {
    return plain.length() <= ALWAYS_EXACT + 1
        || NumberLiteralParser.isPlainFraction(plain)
        || survivesSlowly(plain);
  }

  private static boolean survivesSlowly(String plain) {
    BigDecimal written = new BigDecimal(plain).stripTrailingZeros();
    double value = Double.parseDouble(plain);
    BigDecimal distance = new BigDecimal(value).subtract(written).abs();
    return distance.add(distance).compareTo(written.ulp()) <= 0
        || BigDecimal.valueOf(value).compareTo(written) == 0;
  }
}
