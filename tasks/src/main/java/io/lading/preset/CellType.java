package io.lading.preset;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.ArraySpan;
import io.lading.format.Cell;
import io.lading.format.DeclaredText;
import io.lading.format.batch.LiteralForm;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.spec.format.ValueOptions;
import java.net.URLDecoder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.jspecify.annotations.Nullable;

/** A type that a vendor gives to a column of its CSV files. */
enum CellType {
  /** The type is inferred, as in any other file. */
  UNKNOWN(null),
  TEXT(new DeclaredText("")),
  URL_ENCODED_TEXT(new DeclaredText("")),
  NUMBER(0.0),
  INSTANT(Instant.EPOCH),
  MONTH_FIRST_DATE(null);

  private static final int LONGEST_EXACT_FRACTION = 16;
  private static final Pattern US_DATE = Pattern.compile("(\\d\\d?)/(\\d\\d?)/(\\d{4})");
  private static final Pattern AMOUNTS =
      Pattern.compile(
          "(?i).*(cost|price|quantity|rate|usage_?amount)|(payg)?costin.*|exchangerate.+to.+");
  private static final Pattern IDS = Pattern.compile("(?i).*(id|number|name|costcenter)");

  @SuppressWarnings("ImmutableEnumChecker") // Each of the samples is immutable.
  private final @Nullable Object sample;

  CellType(@Nullable Object sample) {
    this.sample = sample;
  }

  /**
   * For a bill that does not state its types. The first days of a month may have only whole
   * amounts, and only dates such as 03/01/2026.
   */
  static CellType ofBillColumn(String name) {
    if (AMOUNTS.matcher(name).matches()) {
      return NUMBER;
    } else if (IDS.matcher(name).matches()) {
      return TEXT;
    }
    return name.toLowerCase(Locale.ROOT).endsWith("date") ? MONTH_FIRST_DATE : UNKNOWN;
  }

  /** Gives the column its type even if it has no value. */
  @Nullable Object sample() {
    return sample;
  }

  /** Whether the spec says how such values are written. */
  boolean isOverruledBy(ValueOptions options) {
    return switch (this) {
      case NUMBER -> options.decimal().isPresent() || options.thousands().isPresent();
      case MONTH_FIRST_DATE -> options.dateFormat().isPresent();
      default -> false;
    };
  }

  /** Whether a column of that type takes its values as they are meant. */
  boolean isStoredAs(Type column) {
    return switch (this) {
      case UNKNOWN -> true;
      case TEXT, URL_ENCODED_TEXT -> column instanceof Types.StringType;
      case NUMBER -> column instanceof Types.DoubleType;
      case INSTANT -> column instanceof Types.TimestampType;
      case MONTH_FIRST_DATE -> !(column instanceof Types.StringType);
    };
  }

  /**
   * Adds what {@link #convert} would give for a cell that needs no further parsing. False for any
   * other cell.
   *
   * @param form the cell's {@link LiteralForm}, which was parsed to the last argument
   */
  boolean addIfPlain(ValueColumn typed, int owner, long span, byte form, long parsed) {
    boolean isShort = ArraySpan.length(span) <= LONGEST_EXACT_FRACTION;
    if (this == TEXT) {
      typed.add(owner, ValueTag.DECLARED_TEXT, span);
    } else if (this == INSTANT && form == LiteralForm.INSTANT) {
      typed.add(owner, ValueTag.INSTANT, parsed);
    } else if (this == NUMBER && (1 << form & LiteralForm.WITH_POINT) != 0) {
      typed.add(owner, isShort ? ValueTag.DOUBLE : ValueTag.CELL, isShort ? parsed : span);
    } else if (this == NUMBER
        && form == LiteralForm.WHOLE
        && (parsed != 0 || ArraySpan.length(span) == 1)) {
      typed.add(owner, ValueTag.DOUBLE, Double.doubleToLongBits((double) parsed));
    } else {
      return false;
    }
    return true;
  }

  /** A cell that is not of this type stays as it is, and the schema's rules deal with it. */
  @Nullable Object convert(Cell cell) {
    String text = cell.text();
    try {
      return switch (this) {
        case UNKNOWN -> cell;
        case TEXT -> new DeclaredText(text);
        case URL_ENCODED_TEXT -> new DeclaredText(URLDecoder.decode(text, UTF_8));
        case NUMBER -> number(cell);
        case INSTANT -> text.isEmpty() ? null : OffsetDateTime.parse(text).toInstant();
        case MONTH_FIRST_DATE -> date(cell);
      };
    } catch (IllegalArgumentException | DateTimeException notOfThisType) {
      return cell;
    }
  }

  private static @Nullable Object number(Cell cell) {
    String text = cell.text();
    if (text.isEmpty()) {
      return null;
    }
    // Java would also take "1f" and "NaN".
    // The schema's rules check whether a double keeps all the digits of a long fraction.
    boolean isLong = text.length() > LONGEST_EXACT_FRACTION && text.contains(".");
    return Character.isDigit(text.charAt(text.length() - 1)) && !isLong
        ? Double.valueOf(text)
        : cell;
  }

  private static Object date(Cell cell) {
    Matcher date = US_DATE.matcher(cell.text());
    return date.matches()
        ? LocalDate.of(
            Integer.parseInt(date.group(3)),
            Integer.parseInt(date.group(1)),
            Integer.parseInt(date.group(2)))
        : cell;
  }
}
