package io.lading.schema.value;

import io.lading.spec.format.ValueOptions;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses dates and times in text: ISO 8601, the spec's patterns, and other common spellings. */
final class TimeTextParser {
  private static final String CLOCK =
      "(?:(?:[T:]|,? +)(?<hour>\\d\\d?)(?<rest>:\\d\\d(?::\\d\\d(?:[.,]\\d+)?)?) ?(?<half>[AaPp][Mm])?(?<zone>.*))?";
  private static final String WEEKDAY =
      "(?:(?:Mon|Tues?|Wed(?:nes)?|Thu(?:rs)?|Fri|Sat(?:ur)?|Sun)(?:day)?,? )?";
  private static final Pattern SHORT_YEAR =
      Pattern.compile(
          "(?:[0-3]?\\d/[0-3]?\\d/|[0-3]\\d([.-])[0-3]\\d\\1|\\d\\d?[ -][A-Za-z]{3}[ -])\\d\\d"
              + CLOCK);
  private static final int MICRO_DIGITS = 6;
  private static final int SHORTEST_FINE_TIME = "20260101000000.0000001".length();
  private static final Pattern YEAR_LAST =
      Pattern.compile("(?<first>\\d\\d?)([/.-])(?<second>\\d\\d?)\\2(?<year>\\d{4})" + CLOCK);
  private static final List<Pattern> CLEAR =
      Stream.of(
              "(?<year>\\d{4})([/.-])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)",
              WEEKDAY + "(?<day>\\d\\d?)[ /-](?<month>[A-Za-z]{3,9}),?[ /-](?<year>\\d{4})",
              WEEKDAY + "(?<month>[A-Za-z]{3,9})\\.? (?<day>\\d\\d?),? (?<year>\\d{4})")
          .map(date -> Pattern.compile(date + CLOCK))
          .toList();

  private final List<DateTimeFormatter> given;

  TimeTextParser(ValueOptions options) {
    this.given =
        Stream.concat(options.timestampFormat().stream(), options.dateFormat().stream())
            .map(
                pattern ->
                    new DateTimeFormatterBuilder()
                        .parseCaseInsensitive()
                        .appendPattern(pattern)
                        .parseDefaulting(ChronoField.ERA, 1)
                        .toFormatter(Locale.ENGLISH)
                        .withResolverStyle(ResolverStyle.STRICT))
            .toList();
  }

  /** What the text is as a date or a time, or 0 if it is none. */
  int kinds(String text) {
    ParsedDateTime clear = standard(text);
    if (clear != null) {
      return clear.kind();
    }
    if (!mayBeDate(text)) {
      return 0;
    }
    clear = spelled(text);
    if (clear != null) {
      return clear.kind();
    }
    ParsedDateTime dayFirst = yearLast(text, true);
    ParsedDateTime monthFirst = yearLast(text, false);
    if (dayFirst != null && monthFirst != null) {
      return dayFirst.kind() | (dayFirst.equals(monthFirst) ? 0 : ValueKinds.UNCLEAR_ORDER);
    }
    if (dayFirst != null) {
      return dayFirst.kind() | ValueKinds.DAY_FIRST;
    }
    if (monthFirst != null) {
      return monthFirst.kind() | ValueKinds.MONTH_FIRST;
    }
    return SHORT_YEAR.matcher(text).matches() ? ValueKinds.SHORT_YEAR : 0;
  }

  /** An ISO time without the digits of a second that come after the sixth. */
  private static String toMicros(String text) {
    int fraction = "2026-01-31T00:00:00.".length();
    if (text.length() <= fraction + MICRO_DIGITS || ".,".indexOf(text.charAt(fraction - 1)) < 0) {
      return text;
    }
    int end = NumberTextParser.digits(text, fraction);
    return end > fraction + MICRO_DIGITS
        ? text.substring(0, fraction + MICRO_DIGITS) + text.substring(end)
        : text;
  }

  /** Whether a time's fraction of a second has a digit other than 0 after the sixth. */
  static boolean isFinerThanMicros(String text) {
    if (text.length() < SHORTEST_FINE_TIME) {
      return false;
    }
    int fraction = Math.max(text.lastIndexOf('.'), text.lastIndexOf(',')) + 1;
    int end = fraction == 0 ? 0 : NumberTextParser.digits(text, fraction);
    for (int at = fraction + MICRO_DIGITS; at < end; at++) {
      if (text.charAt(at) != '0') {
        return true;
      }
    }
    return false;
  }

  /**
   * @param column what the column holds, which settles the order of day and month
   */
  @Nullable ParsedDateTime parse(String text, int column) {
    ParsedDateTime clear = standard(text);
    clear = clear == null ? spelled(text) : clear;
    if (clear != null) {
      return clear;
    }
    int order = ValueKinds.one(column, ValueKinds.ORDERS);
    if (order != 0) {
      return yearLast(text, order == ValueKinds.DAY_FIRST);
    }
    ParsedDateTime dayFirst = yearLast(text, true);
    return Objects.equals(dayFirst, yearLast(text, false)) ? dayFirst : null;
  }

  /** By the spec's patterns alone. They come before numbers: 20260131 may be a date. */
  @Nullable ParsedDateTime given(String text) {
    if (given.isEmpty()) {
      return null;
    }
    for (DateTimeFormatter format : given) {
      ParsePosition position = new ParsePosition(0);
      if (format.parseUnresolved(text, position) != null && position.getIndex() == text.length()) {
        try {
          return ParsedDateTime.of(mostExact(format.parse(text)));
        } catch (DateTimeException noSuchDay) {
          return null;
        }
      }
    }
    return null;
  }

  /** As {@link DateTimeFormatter#parseBest}, which throws for each type that it tries in vain. */
  private static TemporalAccessor mostExact(TemporalAccessor parsed) {
    if (parsed.query(TemporalQueries.localTime()) == null) {
      return LocalDate.from(parsed);
    }
    Temporal time =
        parsed.isSupported(ChronoField.INSTANT_SECONDS)
            ? Instant.from(parsed)
            : LocalDateTime.from(parsed);
    return time.with(ChronoField.MICRO_OF_SECOND, time.getLong(ChronoField.MICRO_OF_SECOND));
  }

  private @Nullable ParsedDateTime standard(String text) {
    ParsedDateTime parsed = given(text);
    return parsed == null ? ParsedDateTime.ofIso(toMicros(text)) : parsed;
  }

  /** The spellings that leave no doubt about day and month. */
  private static @Nullable ParsedDateTime spelled(String text) {
    for (Pattern pattern : CLEAR) {
      Matcher date = pattern.matcher(text);
      if (date.matches()) {
        return assemble(date, month(date.group("month")), date.group("day"));
      }
    }
    return null;
  }

  private static @Nullable ParsedDateTime yearLast(String text, boolean dayFirst) {
    Matcher date = YEAR_LAST.matcher(text);
    return date.matches()
        ? assemble(
            date,
            date.group(dayFirst ? "second" : "first"),
            date.group(dayFirst ? "first" : "second"))
        : null;
  }

  /** A cheap test that spares most text the patterns: it starts and ends as a date or time may. */
  private static boolean mayBeDate(String text) {
    int length = text.length();
    if (length < 6 || length > 48 || "0123456789MmZzCT".indexOf(text.charAt(length - 1)) < 0) {
      return false;
    }
    char first = text.charAt(0);
    return (first >= '0' && first <= '9') || text.lastIndexOf(' ', 10) >= 3;
  }

  private static String month(String text) {
    String name = text.toUpperCase(Locale.ROOT);
    return Arrays.stream(Month.values())
        .filter(
            month ->
                month.name().equals(name) || (name.length() <= 4 && month.name().startsWith(name)))
        .findFirst()
        .map(month -> Integer.toString(month.getValue()))
        .orElse(text);
  }

  private static @Nullable ParsedDateTime assemble(Matcher date, String month, String day) {
    String iso = date.group("year") + "-" + pad(month) + "-" + pad(day);
    if (date.group("hour") == null) {
      return ParsedDateTime.ofIso(iso);
    }
    int hour = Integer.parseInt(date.group("hour"));
    if (date.group("half") != null) {
      if (hour < 1 || hour > 12) {
        return null;
      }
      hour = hour % 12 + (date.group("half").equalsIgnoreCase("pm") ? 12 : 0);
    }
    return ParsedDateTime.ofIso(
        toMicros(
            iso + "T" + pad(Integer.toString(hour)) + date.group("rest") + date.group("zone")));
  }

  private static String pad(String number) {
    return number.length() == 1 ? "0" + number : number;
  }
}
