package io.lading.schema.value;

import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import org.jspecify.annotations.Nullable;

/**
 * Reads ISO 8601 dates and times, with a space allowed for the T. It runs on every text value,
 * where {@link DateTimeFormatter} would take most of a load's time.
 */
final class IsoTimeParser {
  private static final long SECOND = 1_000_000;

  private IsoTimeParser() {}

  /** Null for any other text, and for a time finer than microseconds. */
  static @Nullable ParsedDateTime parse(String text) {
    int length = text.length();
    if (length < 10 || text.charAt(4) != '-' || text.charAt(7) != '-') {
      return null;
    }
    int century = two(text, 0);
    int year = two(text, 2);
    int month = two(text, 5);
    int day = two(text, 8);
    if (century < 0 || year < 0 || month < 1 || month > 12 || day < 1) {
      return null;
    }
    year += century * 100;
    if (day > Month.of(month).length(Year.isLeap(year))) {
      return null;
    }
    long midnight = LocalDate.of(year, month, day).toEpochDay() * ParsedDateTime.DAY;
    return length == 10 ? new ParsedDateTime(ValueKinds.DATE, midnight) : time(text, midnight);
  }

  private static @Nullable ParsedDateTime time(String text, long midnight) {
    int hour = two(text, 11);
    int minute = two(text, 14);
    if (hour < 0 || hour > 23 || minute < 0 || minute > 59) {
      return null;
    }
    if ("Tt ".indexOf(text.charAt(10)) < 0 || text.charAt(13) != ':') {
      return null;
    }
    long micros = midnight + (hour * 3600L + minute * 60L) * SECOND;
    int at = 16;
    if (text.startsWith(":", at)) {
      int second = two(text, 17);
      if (second < 0 || second > 59) {
        return null;
      }
      micros += second * SECOND;
      at = 19;
      if ((text.startsWith(".", at) || text.startsWith(",", at)) && digit(text, at + 1) >= 0) {
        long unit = SECOND / 10;
        for (at++; digit(text, at) >= 0; at++, unit /= 10) {
          if (unit == 0 && digit(text, at) != 0) {
            return null;
          }
          micros += digit(text, at) * unit;
        }
      }
    }
    return at == text.length()
        ? new ParsedDateTime(ValueKinds.TIMESTAMP, micros)
        : zoned(text, at, micros);
  }

  private static @Nullable ParsedDateTime zoned(String text, int from, long micros) {
    int at = text.charAt(from) == ' ' ? from + 1 : from;
    int rest = text.length() - at;
    if ((rest == 1 && (text.charAt(at) == 'Z' || text.charAt(at) == 'z'))
        || (rest == 3 && (text.startsWith("UTC", at) || text.startsWith("GMT", at)))) {
      return new ParsedDateTime(ValueKinds.INSTANT, micros);
    }
    int hours = two(text, at + 1);
    int minutes = rest == 3 ? 0 : two(text, text.length() - 2);
    boolean shaped = rest == 3 || rest == 5 || (rest == 6 && text.charAt(at + 3) == ':');
    if (!shaped
        || "+-".indexOf(text.charAt(at)) < 0
        || hours < 0
        || hours > 18
        || minutes < 0
        || minutes > 59) {
      return null;
    }
    long offset = (hours * 3600L + minutes * 60L) * SECOND;
    return new ParsedDateTime(
        ValueKinds.INSTANT, text.charAt(at) == '+' ? micros - offset : micros + offset);
  }

  private static int two(String text, int at) {
    int tens = digit(text, at);
    int ones = digit(text, at + 1);
    return tens < 0 || ones < 0 ? -1 : tens * 10 + ones;
  }

  private static int digit(String text, int at) {
    char c = at < text.length() ? text.charAt(at) : ' ';
    return c >= '0' && c <= '9' ? c - '0' : -1;
  }
}
