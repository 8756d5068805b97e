package io.lading.format.excel;

import io.lading.format.Cell;
import io.lading.format.JsonNumber;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.CellType;
import org.jspecify.annotations.Nullable;

/** Gives a workbook's cells their types. A date is a number that is formatted as one. */
final class ExcelValues {
  private enum Display {
    NUMBER,
    DATE,
    DATE_AND_TIME,
    TIME,
    DURATION
  }

  /** Quoted text, escaped and padding characters, colours and locales say nothing about a value. */
  private static final Pattern DECORATION =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?!h+]|m+]|s+])[^]]*]|general|e[-+]");

  private static final Pattern ESCAPED_CHARACTER =
      Pattern.compile("_x(00[01]\\p{XDigit}|005[Ff])_");
  private static final double FIRST_DAY = -693_593;
  private static final double LAST_DAY = 2_958_465;
  private static final double EXACT_WHOLE = 0x1p53;

  private final Map<Integer, Display> displays = new HashMap<>();

  @Nullable Object of(org.dhatim.fastexcel.reader.Cell cell) {
    Object value = cell.getValue();
    if (value instanceof BigDecimal number) {
      return number(cell, number);
    } else if (value instanceof String text) {
      // An error such as #DIV/0! is passed on like a CSV cell, so that it gets the same warning.
      boolean error = cell.getType() != CellType.STRING && text.startsWith("#");
      return text.isEmpty() ? null : error ? new Cell(text) : unescape(text);
    }
    return value;
  }

  private Object number(org.dhatim.fastexcel.reader.Cell cell, BigDecimal exact) {
    double number = exact.doubleValue();
    Display display =
        cell.getDataFormatId() == null || number < FIRST_DAY || number >= LAST_DAY + 1
            ? Display.NUMBER
            : displays.computeIfAbsent(
                cell.getDataFormatId(),
                id -> display(id, Objects.requireNonNullElse(cell.getDataFormatString(), "")));
    if (display == Display.NUMBER
        || (number < 0 && (display == Display.TIME || display == Display.DURATION))) {
      return plainNumber(exact, number);
    } else if (display == Display.DURATION) {
      Duration time = Duration.ofMillis(Math.round(number * Duration.ofDays(1).toMillis()));
      String rest =
          LocalTime.MIDNIGHT.plus(time).format(DateTimeFormatter.ISO_LOCAL_TIME).substring(2);
      return time.toHours() + rest;
    }
    // Excel has no dates before 1900. Other writers count them back from 1899-12-30.
    LocalDateTime time =
        number < 0
            ? cell.asDate().minusDays(cell.asDate().getYear() < 1900 ? 1 : 0)
            : cell.asDate();
    if (display == Display.TIME && number < 1) {
      return time.format(DateTimeFormatter.ISO_LOCAL_TIME);
    }
    return display == Display.DATE && time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toLocalDate()
        : time;
  }

  /** Excel holds every number as a double, but other writers may put more digits into the file. */
  private static Object plainNumber(BigDecimal exact, double number) {
    if (Math.abs(number) < EXACT_WHOLE && exact.stripTrailingZeros().scale() <= 0) {
      return (long) number;
    }
    boolean isDouble =
        exact.scale() != 0
            && exact.precision() <= 17
            && Double.isFinite(number)
            && (number != Math.rint(number) || exact.scale() < 0);
    return isDouble ? (Object) number : new JsonNumber(exact.toString());
  }

  private static Display display(int id, String format) {
    // The file does not spell out these built-in formats of East Asian locales.
    if (format.isEmpty() && ((id >= 27 && id <= 36) || (id >= 50 && id <= 58))) {
      return id == 32 || id == 33 ? Display.TIME : Display.DATE;
    }
    String letters = DECORATION.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("");
    boolean time = letters.contains("h") || letters.contains("s");
    boolean date =
        letters.contains("y") || letters.contains("d") || (letters.contains("m") && !time);
    if (letters.contains("[")) {
      return Display.DURATION;
    }
    return date
        ? (time ? Display.DATE_AND_TIME : Display.DATE)
        : time ? Display.TIME : Display.NUMBER;
  }

  /** Excel writes control characters, such as a carriage return, as _x000D_. */
  private static String unescape(String text) {
    return text.contains("_x")
        ? ESCAPED_CHARACTER
            .matcher(text)
            .replaceAll(
                match ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(match.group(1), 16))))
        : text;
  }
}
