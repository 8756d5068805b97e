package io.lading.format.log;

import io.lading.format.Cell;
import io.lading.format.DeclaredText;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The type that a log's format gives to one of its fields. */
enum LogFieldType {
  /** The type is inferred, as for a CSV cell. */
  INFERRED,
  TEXT,
  WHOLE,
  FRACTION,
  DATE,
  /** ISO 8601, in UTC unless it has a zone. */
  UTC_TIME,
  /** {@code 02/Mar/2026:03:04:05 +0100}, or ISO 8601 with a zone. */
  ACCESS_TIME,
  /** {@code Mon Mar 02 03:04:05.123456 2026}, on the server's clock. */
  APACHE_ERROR_TIME,
  /** Seconds since 1970. */
  EPOCH_SECONDS,
  /** {@code T} or {@code F}. */
  FLAG;

  private static final DateTimeFormatter ACCESS =
      DateTimeFormatter.ofPattern("dd/MMM/uuuu:HH:mm:ss[.SSSSSS][.SSS] Z", Locale.ENGLISH);
  private static final DateTimeFormatter APACHE_ERROR =
      DateTimeFormatter.ofPattern("EEE MMM dd HH:mm:ss[.SSSSSS] uuuu", Locale.ENGLISH);
  private static final Pattern DECIMAL =
      Pattern.compile("-?\\d{1,18}(\\.\\d{1,18})?([eE][-+]?\\d\\d?)?");

  /** Gives the column its type even if it has no value. */
  @Nullable Object sample() {
    return switch (this) {
      case INFERRED -> null;
      case TEXT -> new DeclaredText("");
      case WHOLE -> (Object) 0L;
      case FRACTION -> (Object) 0.0;
      case DATE -> LocalDate.EPOCH;
      case UTC_TIME, ACCESS_TIME, EPOCH_SECONDS -> Instant.EPOCH;
      case APACHE_ERROR_TIME -> LocalDate.EPOCH.atStartOfDay();
      case FLAG -> (Object) false;
    };
  }

  /** Null if the text is not of this type. */
  @Nullable Object parse(String text) {
    try {
      return switch (this) {
        case INFERRED -> new Cell(text);
        case TEXT -> new DeclaredText(text);
        case WHOLE -> Long.valueOf(text);
        case FRACTION -> DECIMAL.matcher(text).matches() ? Double.valueOf(text) : null;
        case DATE -> LocalDate.parse(text);
        case UTC_TIME -> micros(Instant.parse(text.endsWith("Z") ? text : text + "Z"), text);
        case ACCESS_TIME ->
            text.startsWith("-", 4)
                ? micros(OffsetDateTime.parse(text).toInstant(), text)
                : OffsetDateTime.parse(text, ACCESS).toInstant();
        case APACHE_ERROR_TIME -> LocalDateTime.parse(text, APACHE_ERROR);
        case EPOCH_SECONDS -> DECIMAL.matcher(text).matches() ? epochSeconds(text) : null;
        case FLAG -> text.equals("T") || text.equals("F") ? (Object) text.equals("T") : null;
      };
    } catch (NumberFormatException | DateTimeException | ArithmeticException notOfThisType) {
      return null;
    }
  }

  /**
   * A value that is not of this type stays as it is written, and the schema's rules deal with it.
   */
  Object parseOrKeep(String text) {
    Object value = parse(text);
    return value == null ? new Cell(text) : value;
  }

  private static Object epochSeconds(String text) {
    BigDecimal nanos = new BigDecimal(text).movePointRight(9).setScale(0, RoundingMode.FLOOR);
    Instant time = Instant.EPOCH.plusNanos(nanos.longValueExact());
    return micros(time, time.toString());
  }

  /** A finer time is passed on as text, so that the schema's rules cut it and warn. */
  private static Object micros(Instant time, String text) {
    return time.equals(time.truncatedTo(ChronoUnit.MICROS)) ? time : new Cell(text);
  }
}
