package io.lading.schema.value;

import com.fasterxml.jackson.core.io.NumberInput;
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
  private static final int MOST_IN_A_DOUBLE = 17;
  private static final double[] POWERS_OF_TEN = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };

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
    if (plain.length() <= ALWAYS_EXACT + 1) {
      return true;
    }
    long digits = 0;
    int significant = 0;
    int scale = -1;
    for (int i = 0; i < plain.length() && significant <= MOST_IN_A_DOUBLE; i++) {
      char c = plain.charAt(i);
      if (c >= '0' && c <= '9') {
        digits = digits * 10 + (c - '0');
        significant += digits > 0 ? 1 : 0;
        scale += scale >= 0 ? 1 : 0;
      } else if (c == '.') {
        scale = 0;
      } else if (i > 0) {
        return survivesSlowly(plain);
      }
    }
    if (significant <= ALWAYS_EXACT) {
      return true;
    } else if (significant > MOST_IN_A_DOUBLE || scale < 0 || scale >= POWERS_OF_TEN.length) {
      return survivesSlowly(plain);
    }
    // The product and its rounding error give the double's exact distance from the digits.
    double value = Math.abs(NumberInput.parseDouble(plain, true));
    double product = value * POWERS_OF_TEN[scale];
    double error = Math.fma(value, POWERS_OF_TEN[scale], -product);
    long whole = (long) product;
    return Math.abs((double) (whole - digits) + (product - (double) whole) + error) < 0.5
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
