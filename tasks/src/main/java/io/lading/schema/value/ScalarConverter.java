package io.lading.schema.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.UuidText;
import io.lading.format.Cell;
import io.lading.format.DeclaredText;
import io.lading.format.JsonNumber;
import io.lading.format.batch.LiteralForm;
import io.lading.format.batch.LiteralScanner;
import io.lading.format.batch.NumberLiteralParser;
import io.lading.format.batch.ParsedLiterals;
import io.lading.format.batch.ValueColumn;
import io.lading.spec.format.ValueOptions;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.TimestampType;
import org.jspecify.annotations.Nullable;

/** Finds the kind of a single value, and converts it to a type if that loses nothing. */
public final class ScalarConverter {
  /** What {@link #convert} gives for a value that the type cannot hold. */
  public static final Object MISFIT = new Object();

  private static final Set<String> NULL_WORDS =
      Set.of(
          "", "-", "NULL", "Null", "null", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "None", "nil",
          "\\N", "<NA>");

  private static final int SHORT_FRACTION = NumberLiteralParser.SHORT_FRACTION;
  private static final Pattern ZERO_DATE =
      Pattern.compile("0000-00-00([ T]00:00(:00(\\.0+)?)?Z?)?");

  private final Set<String> nullValues;
  private final NumberTextParser numbers;
  private final TimeTextParser times;
  private final LiteralScanner literals;

  public ScalarConverter(ValueOptions options) {
    this.nullValues = options.nullValues();
    this.numbers = new NumberTextParser(options);
    this.times = new TimeTextParser(options);
    this.literals = new LiteralScanner(options);
  }

  /** The forms of a column's values, under the same options. */
  public ParsedLiterals literals(ValueColumn column) {
    return column.literals(literals);
  }

  /**
   * The forms of fraction that were parsed as a column with these kinds means them, as a set of
   * bits.
   */
  public int fractionForms(int column) {
    return numbers.mark(column) == ValueKinds.DECIMAL_COMMA
        ? LiteralForm.WITH_COMMA
        : LiteralForm.WITH_POINT;
  }

  public boolean hasNullValues() {
    return !nullValues.isEmpty();
  }

  public int kinds(Object value) {
    if (value instanceof Cell cell) {
      return withLength(textKinds(cell.text(), true), cell.text());
    } else if (value instanceof String text) {
      return textKinds(text, false);
    } else if (value instanceof JsonNumber numeral) {
      int kinds = NumberTextParser.plainKinds(numeral.text());
      boolean lossy =
          kinds == ValueKinds.FRACTION && !FractionDigits.survivesDouble(numeral.text());
      return kinds == 0 ? ValueKinds.TEXT : kinds | (lossy ? ValueKinds.LONG_FRACTION : 0);
    } else if (value instanceof Boolean) {
      return ValueKinds.BOOLEAN;
    } else if (value instanceof FolderValue folder) {
      boolean padded = folder.isCalendarPart() && times.given(folder.text()) == null;
      return kinds(new Cell(padded ? unpadded(folder.text()) : folder.text()));
    } else if (value instanceof Number) {
      return numberKinds(value);
    } else if (value instanceof byte[]) {
      return ValueKinds.BINARY;
    }
    ParsedDateTime parsed = ParsedDateTime.of(value);
    return parsed == null ? ValueKinds.TEXT : parsed.kind();
  }

  private int withLength(int kinds, String text) {
    if (!ValueKinds.any(kinds, ValueKinds.FRACTION) || text.length() <= SHORT_FRACTION) {
      return kinds;
    }
    String plain = numbers.plain(text.strip(), kinds);
    return plain == null || FractionDigits.survivesDouble(plain)
        ? kinds
        : kinds | ValueKinds.LONG_FRACTION;
  }

  /** The room that a decimal needs for a value of the kind {@link ValueKinds#FRACTION}. */
  public FractionDigits digits(Object value, int kinds) {
    String text = value instanceof JsonNumber numeral ? numeral.text() : untypedText(value);
    if (text == null) {
      return FractionDigits.UNBOUNDED;
    }
    boolean isShort = text.length() <= SHORT_FRACTION;
    for (int i = 0; i < text.length() && isShort; i++) {
      isShort = text.charAt(i) < 'A';
    }
    if (isShort) {
      return FractionDigits.SHORT;
    }
    String plain = value instanceof JsonNumber ? text : numbers.plain(text.strip(), kinds);
    return plain == null ? FractionDigits.UNBOUNDED : FractionDigits.of(plain);
  }

  private static int numberKinds(Object value) {
    if (value instanceof Long whole) {
      return ValueKinds.of(whole);
    } else if (value instanceof Integer) {
      return ValueKinds.INT;
    } else if (value instanceof Float) {
      return ValueKinds.FLOAT;
    }
    return value instanceof BigDecimal ? ValueKinds.DECIMAL : ValueKinds.FRACTION;
  }

  private int textKinds(String raw, boolean untyped) {
    if (nullValues.contains(raw)) {
      return 0;
    }
    String text = raw.strip();
    if (isNullWord(text) || isZeroDate(text)) {
      return ValueKinds.NULL_WORD;
    }
    int kinds = untyped && times.given(text) == null ? numbers.kinds(text) : 0;
    if (kinds == 0 && untyped && flag(text) != null) {
      return ValueKinds.BOOLEAN;
    }
    kinds = kinds == 0 ? times.kinds(text) : kinds;
    if (kinds != 0 || !untyped) {
      return kinds == 0 ? ValueKinds.TEXT : kinds;
    }
    if (NumberTextParser.isInfinity(text)) {
      return ValueKinds.FRACTION;
    }
    return NumberTextParser.isNearNumber(text) ? ValueKinds.NEAR_NUMBER : ValueKinds.TEXT;
  }

  /**
   * The value as Iceberg holds it internally, null, or {@link #MISFIT}.
   *
   * @param column the kinds in the file's column, which settle how it spells numbers and dates
   * @param declared whether the user chose the type, and so accepts 007 as 7 and a time as UTC
   */
  public @Nullable Object convert(Object value, Type type, int column, boolean declared) {
    String raw = untypedText(value);
    if (raw != null && !nullValues.isEmpty() && nullValues.contains(raw)) {
      return null;
    }
    if (type.typeId() == Type.TypeID.STRING) {
      return raw != null ? raw : ValueFormatter.asText(value);
    }
    String text =
        raw != null ? raw.strip() : value instanceof DeclaredText typed ? typed.text() : null;
    boolean floating = type.typeId() == Type.TypeID.DOUBLE || type.typeId() == Type.TypeID.FLOAT;
    boolean timed = type.typeId() == Type.TypeID.DATE || type.typeId() == Type.TypeID.TIMESTAMP;
    if (text != null && (isNullWord(text) || (timed && isZeroDate(text)))) {
      return null;
    }
    Object converted =
        switch (type.typeId()) {
          case BOOLEAN -> value instanceof Boolean ? value : text == null ? null : flag(text);
          case INTEGER, LONG, FLOAT, DOUBLE, DECIMAL -> {
            if (text == null) {
              yield ExactNumberConverter.fit(
                  value instanceof JsonNumber numeral ? numeral.text() : value, type, declared);
            }

            boolean padded = declared || value instanceof FolderValue;
            String plain = numbers.plain(padded ? unpadded(text) : text, column);
            if (plain == null && floating && NumberTextParser.isInfinity(text)) {
              yield ExactNumberConverter.fit(
                  text.startsWith("-") ? Float.NEGATIVE_INFINITY : Float.POSITIVE_INFINITY,
                  type,
                  declared);
            }
            yield plain == null ? null : ExactNumberConverter.fit(plain, type, declared);
          }
          case DATE, TIMESTAMP ->
              parseDateTime(
                  text == null ? ParsedDateTime.of(value) : times.parse(text, column),
                  type,
                  declared);
          default -> other(text == null ? value : text, type);
        };
    return converted == null ? MISFIT : converted;
  }

  private static @Nullable Object parseDateTime(
      @Nullable ParsedDateTime moment, Type type, boolean declared) {
    if (moment == null) {
      return null;
    }
    boolean instant = moment.kind() == ValueKinds.INSTANT;
    if (type instanceof TimestampType timestamp) {
      boolean fits = timestamp.shouldAdjustToUTC() ? instant || declared : !instant;
      return fits ? (Object) moment.micros() : null;
    }
    boolean fits = !instant && moment.micros() % ParsedDateTime.DAY == 0;
    return fits ? (Object) (int) (moment.micros() / ParsedDateTime.DAY) : null;
  }

  /** The types that only a declaration or somebody else's table brings. */
  private static @Nullable Object other(Object value, Type type) {
    if (value instanceof byte[] bytes) {
      boolean fits =
          type.typeId() == Type.TypeID.BINARY
              || (type instanceof Types.FixedType fixed && fixed.length() == bytes.length);
      return fits ? ByteBuffer.wrap(bytes) : null;
    }
    if (!(value instanceof String text)) {
      return null;
    }
    return switch (type.typeId()) {
      case BINARY -> ByteBuffer.wrap(text.getBytes(UTF_8));
      case UUID -> text.matches(UuidText.REGEX) ? UUID.fromString(text) : null;
      case TIME -> {
        ParsedDateTime time = ParsedDateTime.ofIso("1970-01-01T" + text);
        yield time != null && time.kind() == ValueKinds.TIMESTAMP ? (Object) time.micros() : null;
      }
      default -> null;
    };
  }

  /** Whether the spec's {@code null_values} has it. */
  public boolean isNullValue(Object value) {
    String text = untypedText(value);
    return text != null && nullValues.contains(text);
  }

  private static @Nullable String untypedText(Object value) {
    if (value instanceof String text) {
      return text;
    } else if (value instanceof Cell cell) {
      return cell.text();
    }
    return value instanceof FolderValue folder ? folder.text() : null;
  }

  private static boolean isNullWord(String text) {
    // Small numbers are spared the look-up.
    return text.isEmpty()
        || (text.length() <= 4 && !Character.isDigit(text.charAt(0)) && NULL_WORDS.contains(text));
  }

  /** MySQL's way of writing no date. */
  private static boolean isZeroDate(String text) {
    return text.length() >= 10
        && text.charAt(0) == '0'
        && text.charAt(1) == '0'
        && ZERO_DATE.matcher(text).matches();
  }

  /** What a column of dates or times does not keep of the value, in words that follow "has". */
  public static Optional<String> timeLoss(Object value) {
    String text = value instanceof DeclaredText typed ? typed.text() : untypedText(value);
    if (text != null && isZeroDate(text.strip())) {
      return Optional.of("dates of 0000-00-00, which became null.");
    }
    return text != null && TimeTextParser.isFinerThanMicros(text)
        ? Optional.of(
            "times finer than microseconds, which were cut. To keep every digit, declare it string in schema.columns.")
        : Optional.empty();
  }

  private static @Nullable Boolean flag(String text) {
    if (text.equalsIgnoreCase("true")) {
      return true;
    }
    return text.equalsIgnoreCase("false") ? false : null;
  }

  private static String unpadded(String text) {
    boolean padded = text.startsWith("0") || text.startsWith("+") || text.startsWith("-0");
    return padded && text.matches("[+-]?\\d+([.,]\\d+)?")
        ? text.replaceFirst("^(?:\\+|(-))?0*(?=\\d)", "$1")
        : text;
  }
}
