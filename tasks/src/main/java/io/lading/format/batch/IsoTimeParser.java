package io.lading.format.batch;

import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.time.format.DateTimeFormatter;

/**
 * Parses ISO 8601 dates and times from bytes, with a space allowed for the T. It runs on every text
 * value, where {@link DateTimeFormatter} would take most of a load's time.
 */
public final class IsoTimeParser {
  private static final long SECOND = 1_000_000;
  private static final long DAY = 86_400 * SECOND;

  private int end;
  private long value;
  private int lastDate = -1;
  private long lastDays;

  /**
   * Returns the text's {@link LiteralForm}. That is {@code OTHER} for any other text, and for a
   * time finer than microseconds.
   */
  public byte parse(byte[] text, int from, int to) {
    end = to;
    if (to - from < 10 || text[from + 4] != '-' || text[from + 7] != '-' || !date(text, from)) {
      return LiteralForm.OTHER;
    }
    value = lastDays;
    return to - from == 10 ? LiteralForm.DATE : time(text, from);
  }

  /** Days since 1970 for a date, and otherwise microseconds. */
  public long value() {
    return value;
  }

  private boolean date(byte[] text, int from) {
    int century = two(text, from);
    int years = two(text, from + 2);
    int month = two(text, from + 5);
    int day = two(text, from + 8);
    if ((century | years | month | day) < 0) {
      return false;
    }
    int year = century * 100 + years;
    int date = (year * 100 + month) * 100 + day;
    return date == lastDate || newDate(date, year, month, day);
  }

  private boolean newDate(int date, int year, int month, int day) {
    if (month < 1 || month > 12 || day < 1 || day > Month.of(month).length(Year.isLeap(year))) {
      return false;
    }
    lastDate = date;
    lastDays = LocalDate.of(year, month, day).toEpochDay();
    return true;
  }

  private byte time(byte[] text, int from) {
    int hour = two(text, from + 11);
    int minute = two(text, from + 14);
    if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || text[from + 13] != ':') {
      return LiteralForm.OTHER;
    } else if (text[from + 10] != 'T' && text[from + 10] != ' ' && text[from + 10] != 't') {
      return LiteralForm.OTHER;
    }
    value = lastDays * DAY + (hour * 3600L + minute * 60L) * SECOND;
    int at = from + 16;
    if (at < end && text[at] == ':') {
      at = seconds(text, at + 1);
    }
    return at < 0 ? LiteralForm.OTHER : at == end ? LiteralForm.TIMESTAMP : zone(text, at);
  }

  /** Returns where they end, or -1. */
  private int seconds(byte[] text, int from) {
    int second = two(text, from);
    if (second < 0 || second > 59) {
      return -1;
    }
    value += second * SECOND;
    int at = from + 2;
    if (digit(text, at + 1) >= 0 && (text[at] == '.' || text[at] == ',')) {
      long unit = SECOND / 10;
      for (int digit = digit(text, ++at); digit >= 0; digit = digit(text, ++at)) {
        if (unit == 0 && digit != 0) {
          return -1;
        }
        value += digit * unit;
        unit /= 10;
      }
    }
    return at;
  }

  private byte zone(byte[] text, int from) {
    int at = text[from] == ' ' ? from + 1 : from;
    int rest = end - at;
    if ((rest == 1 && (text[at] == 'Z' || text[at] == 'z'))
        || (rest == 3 && (has(text, at, "UTC") || has(text, at, "GMT")))) {
      return LiteralForm.INSTANT;
    }
    int hours = two(text, at + 1);
    int minutes = rest == 3 ? 0 : two(text, end - 2);
    boolean shaped = rest == 3 || rest == 5 || (rest == 6 && text[at + 3] == ':');
    if (!shaped
        || (text[at] != '+' && text[at] != '-')
        || hours < 0
        || hours > 18
        || minutes < 0
        || minutes > 59) {
      return LiteralForm.OTHER;
    }
    long offset = (hours * 3600L + minutes * 60L) * SECOND;
    value += text[at] == '+' ? -offset : offset;
    return LiteralForm.INSTANT;
  }

  private static boolean has(byte[] text, int at, String three) {
    return text[at] == three.charAt(0)
        && text[at + 1] == three.charAt(1)
        && text[at + 2] == three.charAt(2);
  }

  /** Negative unless there are two digits. */
  private int two(byte[] text, int at) {
    if (at + 2 > end) {
      return -1;
    }
    int tens = text[at] - '0';
    int ones = text[at + 1] - '0';
    return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? -1 : tens * 10 + ones;
  }

  private int digit(byte[] text, int at) {
    return at < end && text[at] >= '0' && text[at] <= '9' ? text[at] - '0' : -1;
  }
}
