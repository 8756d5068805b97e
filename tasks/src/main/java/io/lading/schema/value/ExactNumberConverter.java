package io.lading.schema.value;

import com.fasterxml.jackson.core.io.NumberInput;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.DecimalType;
import org.jspecify.annotations.Nullable;

/** Converts a number to a numeric type, unless that would change its value. */
final class ExactNumberConverter {
  private ExactNumberConverter() {}

  /**
   * Null if it does not fit.
   *
   * @param value a {@link Number}, or a number's text as Java spells it
   * @param declared whether the user chose the type, and so accepts a float's rounding
   */
  static @Nullable Object fit(Object value, Type type, boolean declared) {
    Type.TypeID id = type.typeId();
    if (value instanceof String text) {
      int kinds = NumberTextParser.plainKinds(text);
      if (kinds == ValueKinds.FRACTION && id == Type.TypeID.DOUBLE) {
        return NumberInput.parseDouble(text, true);
      } else if (kinds == ValueKinds.WHOLE || kinds == ValueKinds.BIG_WHOLE) {
        return fit(
            text.length() < 10 ? (long) NumberInput.parseInt(text) : Long.parseLong(text),
            type,
            declared);
      }
      return kinds == 0 ? null : exactly(new BigDecimal(text), type, declared);
    } else if (value instanceof Long || value instanceof Integer) {
      long whole = ((Number) value).longValue();
      if (id == Type.TypeID.LONG) {
        return whole;
      }
      return id == Type.TypeID.DOUBLE && ValueKinds.of(whole) == ValueKinds.WHOLE
          ? (Object) (double) whole
          : exactly(BigDecimal.valueOf(whole), type, declared);
    } else if (value instanceof Double || value instanceof Float) {
      double number = ((Number) value).doubleValue();
      if (id == Type.TypeID.DOUBLE) {
        return number;
      } else if (id == Type.TypeID.FLOAT && !declared) {
        return (float) number == number || Double.isNaN(number) ? (Object) (float) number : null;
      } else if (id == Type.TypeID.FLOAT && (value instanceof Float || !Double.isFinite(number))) {
        return (float) number;
      }
      return Double.isFinite(number)
          ? exactly(new BigDecimal(value.toString()), type, declared)
          : null;
    }
    return value instanceof BigDecimal decimal ? exactly(decimal, type, declared) : null;
  }

  private static @Nullable Object exactly(BigDecimal value, Type type, boolean declared) {
    try {
      if (type instanceof DecimalType decimal) {
        BigDecimal scaled = value.setScale(decimal.scale(), RoundingMode.UNNECESSARY);
        return scaled.precision() <= decimal.precision() ? scaled : null;
      }
      return switch (type.typeId()) {
        case INTEGER -> (Object) value.intValueExact();
        case LONG -> (Object) value.longValueExact();
        case FLOAT -> rounded(value.floatValue(), value, declared && value.scale() > 0);
        default -> rounded(value.doubleValue(), value, declared && value.scale() > 0);
      };
    } catch (ArithmeticException wouldChange) {
      return null;
    }
  }

  private static @Nullable Object rounded(Number rounded, BigDecimal value, boolean mayRound) {
    boolean fits =
        Double.isFinite(rounded.doubleValue())
            && (mayRound || new BigDecimal(rounded.toString()).compareTo(value) == 0);
    return fits ? rounded : null;
  }
}
