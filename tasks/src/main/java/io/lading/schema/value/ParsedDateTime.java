package io.lading.schema.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.format.batch.IsoTimeParser;
import io.lading.format.batch.LiteralForm;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * A date or a time that was read from a file.
 *
 * @param kind one of {@link ValueKinds#TIMES}
 * @param micros since 1970, on the wall clock unless the kind is an instant
 */
record ParsedDateTime(int kind, long micros) {
  static final long DAY = 86_400_000_000L;

  /** Null for any text but ISO 8601, and for a time finer than microseconds. */
  static @Nullable ParsedDateTime ofIso(String text) {
    IsoTimeParser parser = new IsoTimeParser();
    byte[] bytes = text.getBytes(UTF_8);
    return switch (parser.parse(bytes, 0, bytes.length)) {
      case LiteralForm.DATE -> new ParsedDateTime(ValueKinds.DATE, parser.value() * DAY);
      case LiteralForm.TIMESTAMP -> new ParsedDateTime(ValueKinds.TIMESTAMP, parser.value());
      case LiteralForm.INSTANT -> new ParsedDateTime(ValueKinds.INSTANT, parser.value());
      default -> null;
    };
  }

  /** Null unless the value is a date or a time that microseconds hold exactly. */
  static @Nullable ParsedDateTime of(Object value) {
    try {
      if (value instanceof LocalDate date) {
        return new ParsedDateTime(ValueKinds.DATE, Math.multiplyExact(date.toEpochDay(), DAY));
      } else if (value instanceof LocalDateTime time) {
        return of(ValueKinds.TIMESTAMP, time.toInstant(ZoneOffset.UTC));
      }
      return value instanceof Instant instant ? of(ValueKinds.INSTANT, instant) : null;
    } catch (ArithmeticException tooFarAway) {
      return null;
    }
  }

  private static @Nullable ParsedDateTime of(int kind, Instant time) {
    long micros =
        Math.addExact(Math.multiplyExact(time.getEpochSecond(), 1_000_000), time.getNano() / 1000);
    return time.getNano() % 1000 == 0 ? new ParsedDateTime(kind, micros) : null;
  }
}
