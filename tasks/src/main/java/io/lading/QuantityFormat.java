package io.lading;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses and formats sizes, durations and counts. The parsers throw an {@link
 * IllegalArgumentException} that says what they expected.
 */
public final class QuantityFormat {
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,15}(?:\\.\\d+)?) ?(?:([KMGT])(I?))?B?", Pattern.CASE_INSENSITIVE);
  private static final Pattern DURATION = Pattern.compile("(\\d{1,6}) ?(ms|s|m|h|d)");
  private static final Map<String, Duration> UNITS =
      Map.of(
          "ms", Duration.ofMillis(1),
          "s", Duration.ofSeconds(1),
          "m", Duration.ofMinutes(1),
          "h", Duration.ofHours(1),
          "d", Duration.ofDays(1));
  private static final List<String> SIZE_NAMES = List.of("kB", "MB", "GB", "TB");

  private QuantityFormat() {}

  public static long size(String text) {
    Matcher size = SIZE.matcher(text);
    if (!size.matches()) {
      throw new IllegalArgumentException("expected a size such as 500MB, 5GB or 64MiB");
    }
    BigDecimal bytes = new BigDecimal(size.group(1));
    if (size.group(2) != null) {
      int power = "KMGT".indexOf(size.group(2).toUpperCase(Locale.ROOT)) + 1;
      bytes = bytes.multiply(BigDecimal.valueOf(size.group(3).isEmpty() ? 1000 : 1024).pow(power));
    }
    return bytes.min(BigDecimal.valueOf(Long.MAX_VALUE)).longValue();
  }

  public static String formatSize(long bytes) {
    if (bytes < 1000) {
      return bytes + " B";
    }
    double scaled = bytes / 1000.0;
    int unit = 0;
    while (scaled >= 999.95 && unit < SIZE_NAMES.size() - 1) {
      scaled /= 1000;
      unit++;
    }
    return String.format(Locale.ROOT, "%.1f %s", scaled, SIZE_NAMES.get(unit));
  }

  /** A count with its noun: "1 file", "2,500 files". */
  public static String format(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  public static Duration duration(String text) {
    Matcher duration = DURATION.matcher(text);
    Duration unit = duration.matches() ? UNITS.get(duration.group(2)) : null;
    if (unit == null) {
      throw new IllegalArgumentException("expected a duration such as 60s, 15m, 12h or 7d");
    }
    return unit.multipliedBy(Long.parseLong(duration.group(1)));
  }

  public static LocalDate date(String text) {
    try {
      return LocalDate.parse(text);
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException("expected a date such as 2026-01-31", e);
    }
  }

  public static int count(String text, int least) {
    if (!text.matches("\\d{1,9}") || Integer.parseInt(text) < least) {
      throw new IllegalArgumentException("expected a whole number, at least " + least);
    }
    return Integer.parseInt(text);
  }

  public static double share(String text) {
    if (!text.matches("0(\\.\\d+)?|1(\\.0+)?|\\d(\\.\\d+)?E-\\d+")) {
      throw new IllegalArgumentException("expected a share from 0 to 1, such as 0.1");
    }
    return Double.parseDouble(text);
  }

  public static boolean flag(String text) {
    if (!text.equals("true") && !text.equals("false")) {
      throw new IllegalArgumentException("expected true or false");
    }
    return text.equals("true");
  }
}
