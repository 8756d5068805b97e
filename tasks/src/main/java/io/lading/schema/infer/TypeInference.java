package io.lading.schema.infer;

import io.lading.schema.value.FractionDigits;
import io.lading.schema.value.ValueKinds;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.DecimalType;
import org.apache.iceberg.types.Types.ListType;
import org.apache.iceberg.types.Types.MapType;
import org.apache.iceberg.types.Types.TimestampType;

/** Finds the type that can hold some values, or the values of two types. */
public final class TypeInference {
  private static final Type STRING = Types.StringType.get();
  private static final Type LONG = Types.LongType.get();
  private static final Type DOUBLE = Types.DoubleType.get();
  private static final int MAX_DIGITS = 38;

  /** Holds any long, and leaves room for the fractions of later files. */
  public static final DecimalType WIDE_DECIMAL = DecimalType.of(MAX_DIGITS, 18);

  private TypeInference() {}

  /** The type for a shape's scalars. */
  public static Type of(RecordShape shape) {
    int kinds = ValueKinds.values(shape.kinds);
    if (kinds == 0) {
      return STRING;
    } else if (ValueKinds.only(kinds, ValueKinds.NUMBERS)) {
      return number(kinds, shape);
    } else if (ValueKinds.any(shape.kinds, ValueKinds.UNCLEAR_ORDER)
        && ValueKinds.one(shape.kinds, ValueKinds.ORDERS) == 0) {
      return STRING;
    }
    return switch (kinds) {
      case ValueKinds.BOOLEAN -> Types.BooleanType.get();
      case ValueKinds.DATE -> Types.DateType.get();
      case ValueKinds.TIMESTAMP, ValueKinds.TIMESTAMP | ValueKinds.DATE ->
          TimestampType.withoutZone();
      case ValueKinds.INSTANT -> TimestampType.withZone();
      case ValueKinds.BINARY -> Types.BinaryType.get();
      default -> STRING;
    };
  }

  private static Type number(int kinds, RecordShape shape) {
    if (kinds == ValueKinds.INT) {
      return Types.IntegerType.get();
    } else if (kinds == ValueKinds.FLOAT) {
      return Types.FloatType.get();
    } else if (ValueKinds.any(kinds, ValueKinds.FLOAT | ValueKinds.FRACTION)) {
      return fractions(kinds, shape);
    } else if (!ValueKinds.any(kinds, ValueKinds.DECIMAL | ValueKinds.HUGE_WHOLE)) {
      return LONG;
    }
    int whole =
        ValueKinds.any(kinds, ValueKinds.HUGE_WHOLE)
            ? MAX_DIGITS
            : kinds == ValueKinds.DECIMAL ? 0 : 19;
    int precision = Math.max(1, Math.max(whole, shape.digits) + shape.scale);
    return precision <= MAX_DIGITS ? DecimalType.of(precision, shape.scale) : STRING;
  }

  /** A double if it keeps every digit, and else a decimal if one has the room. */
  private static Type fractions(int kinds, RecordShape shape) {
    boolean othersFit =
        !ValueKinds.any(kinds, ValueKinds.BIG_WHOLE | ValueKinds.HUGE_WHOLE)
            && shape.digits + shape.scale <= 15;
    if (othersFit && !ValueKinds.any(shape.kinds, ValueKinds.LONG_FRACTION)) {
      return DOUBLE;
    }
    int wholeNumbers =
        ValueKinds.any(kinds, ValueKinds.HUGE_WHOLE)
            ? MAX_DIGITS
            : ValueKinds.any(kinds, ValueKinds.BIG_WHOLE)
                ? 19
                : ValueKinds.any(kinds, ValueKinds.WHOLE | ValueKinds.INT) ? 16 : 0;
    int room = MAX_DIGITS - Math.max(wholeNumbers, Math.max(shape.digits, shape.fractions.whole()));
    int scale = Math.max(shape.scale, shape.fractions.scale());
    if (scale <= room && !shape.fractions.equals(FractionDigits.NONE)) {
      return DecimalType.of(MAX_DIGITS, Math.max(scale, Math.min(room, WIDE_DECIMAL.scale())));
    }
    return othersFit ? DOUBLE : STRING;
  }

  /** Whether data files of the one type can be read as the other, without being rewritten. */
  public static boolean promotes(Type from, Type to) {
    return from.isPrimitiveType()
        && to.isPrimitiveType()
        && TypeUtil.isPromotionAllowed(from, to.asPrimitiveType());
  }

  /**
   * The narrowest type that is meant for the old type's values and that the test accepts.
   *
   * @param column the new values, which say whether their fractions need a double or a decimal
   */
  public static Type widen(Type old, RecordShape column, Predicate<Type> holdsNewValue) {
    if (ValueKinds.any(ValueKinds.values(column.kinds), ValueKinds.BARE_EXPONENT)) {
      return STRING;
    }
    boolean fractions =
        ValueKinds.any(column.kinds, ValueKinds.FRACTION | ValueKinds.FLOAT | ValueKinds.DECIMAL);
    Type own = of(column);
    Type forFractions =
        own instanceof DecimalType decimal
            ? DecimalType.of(MAX_DIGITS, decimal.scale())
            : ValueKinds.any(column.kinds, ValueKinds.BIG_WHOLE | ValueKinds.HUGE_WHOLE)
                ? STRING
                : DOUBLE;
    Stream<Type> candidates =
        switch (old.typeId()) {
          case INTEGER, LONG ->
              fractions
                  ? Stream.of(LONG, forFractions)
                  : Stream.of(LONG, DecimalType.of(MAX_DIGITS, 0));
          case FLOAT -> Stream.of(DOUBLE);
          case DOUBLE ->
              ValueKinds.any(column.kinds, ValueKinds.BIG_WHOLE)
                  ? Stream.of(WIDE_DECIMAL)
                  : Stream.empty();
          case DATE -> Stream.of(TimestampType.withoutZone());
          case DECIMAL ->
              IntStream.rangeClosed(((DecimalType) old).scale(), MAX_DIGITS - 1)
                  .<Type>mapToObj(scale -> DecimalType.of(MAX_DIGITS, scale));
          default -> Stream.empty();
        };
    return candidates.filter(holdsNewValue).findFirst().orElse(STRING);
  }

  /**
   * Whether the one type is of whole numbers or an inferred decimal, and the other has more room.
   */
  public static boolean addsFractions(String from, String to) {
    return from.matches("int|long|decimal\\((\\d+,0|38,(1[89]|[23]\\d))\\)")
        && (to.equals("double") || to.startsWith("decimal"));
  }

  /** Whether {@link #WIDE_DECIMAL} holds all of the fractions. */
  public static boolean fitsWideDecimal(RecordShape column) {
    return column.fractions.scale() <= WIDE_DECIMAL.scale()
        && column.fractions.whole() <= MAX_DIGITS - WIDE_DECIMAL.scale();
  }

  /** One type for two widenings of the same column. */
  public static Type join(Type one, Type other) {
    if (one.equals(other) || promotes(other, one)) {
      return one;
    } else if (promotes(one, other)) {
      return other;
    } else if (one instanceof DecimalType first && other instanceof DecimalType second) {
      return DecimalType.of(MAX_DIGITS, Math.max(first.scale(), second.scale()));
    }
    Type wider = one.equals(LONG) ? other : other.equals(LONG) ? one : STRING;
    return wider.equals(DOUBLE) || wider instanceof DecimalType ? wider : STRING;
  }

  /** A type for people: nested ones without their fields. */
  public static String describe(Type type) {
    if (type instanceof ListType list) {
      return "list<" + describe(list.elementType()) + ">";
    } else if (type instanceof MapType map) {
      return "map<" + describe(map.keyType()) + "," + describe(map.valueType()) + ">";
    }
    return type.isStructType() ? "struct" : type.toString().replace(" ", "");
  }
}
