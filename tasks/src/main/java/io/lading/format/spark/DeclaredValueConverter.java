package io.lading.format.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.DeclaredText;
import io.lading.format.ReadLimits;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Converts the typed values of one file to Lading's values, and collects a warning for whatever is
 * lost.
 */
final class DeclaredValueConverter {
  static final long MILLIS = 1_000;
  static final long MICROS = 1_000_000;
  static final long NANOS = 1_000_000_000;

  private static final int MAX_PRECISION = 38;
  private static final int MAX_WARNINGS = 5;

  private final List<String> warnings = new ArrayList<>();
  private final Set<String> warned = new HashSet<>();
  private long record = 1;
  private long bytes;
  private int columns;

  /** The number of the record that is being converted. */
  long record() {
    return record;
  }

  void endRecord() {
    record++;
    bytes += 8L * columns;
  }

  /** Roughly what the records so far would take as plain values. */
  long bytes() {
    return bytes;
  }

  void count(long valueBytes) {
    bytes += valueBytes;
  }

  List<String> warnings() {
    return warnings;
  }

  void warn(String warning) {
    warnings.add(warning);
  }

  /** Counts a column of the schema against the limits. */
  void admit(int depth) {
    if (depth > ReadLimits.NESTING) {
      throw ReadLimits.tooDeep("its schema");
    }
    if (++columns > ReadLimits.COLUMNS) {
      throw ReadLimits.tooWide("its schema");
    }
  }

  static String path(String parent, String field) {
    return parent.isEmpty() ? field : parent + "." + field;
  }

  static BadFileException unsupported(String column, String type) {
    return new BadFileException(
        BadFileKind.UNSUPPORTED,
        "column %s is of type %s, which Lading cannot store. Write it as text, or leave it out."
            .formatted(column, type));
  }

  /** The largest value of a decimal type, which shows its precision, if a table can hold it. */
  static BigDecimal decimalSample(String column, int precision, int scale) {
    if (precision > MAX_PRECISION) {
      throw unsupported(column, "decimal(%s,%s)".formatted(precision, scale));
    }
    return new BigDecimal(BigInteger.TEN.pow(precision).subtract(BigInteger.ONE), scale);
  }

  String text(String column, byte[] utf8, int offset, int length) {
    bytes += length;
    String text = new String(utf8, offset, length, UTF_8);
    if (text.indexOf('\uFFFD') >= 0) {
      byte[] again = text.getBytes(UTF_8);
      if (!Arrays.equals(again, 0, again.length, utf8, offset, offset + length)) {
        warnOnce(column, "has bytes that are not UTF-8, which became U+FFFD");
      }
    }
    return text;
  }

  /** A count of units since 1970, as an instant or as a time without a zone. */
  Object timestamp(String column, long count, long perSecond, boolean instant) {
    long nanos = Math.floorMod(count, perSecond) * (NANOS / perSecond);
    return timestampOf(column, Math.floorDiv(count, perSecond), (int) nanos, instant);
  }

  Object timestampOf(String column, long seconds, int nanos, boolean instant) {
    int kept = nanos - nanos % 1000;
    if (kept != nanos) {
      lostNanos(column);
    }
    return instant
        ? Instant.ofEpochSecond(seconds, kept)
        : LocalDateTime.ofEpochSecond(seconds, kept, ZoneOffset.UTC);
  }

  void lostNanos(String column) {
    warnOnce(column, "has nanoseconds, which were cut to Iceberg's microseconds");
  }

  static Object timestampSample(boolean instant) {
    return instant ? Instant.EPOCH : LocalDateTime.ofEpochSecond(0, 0, ZoneOffset.UTC);
  }

  /** Text, since Spark cannot query Iceberg's time type. */
  static DeclaredText timeOfDay(long count, long perSecond) {
    LocalTime time = LocalTime.ofNanoOfDay(count * (NANOS / perSecond));
    return new DeclaredText(DateTimeFormatter.ISO_LOCAL_TIME.format(time));
  }

  /** A map's key, which is text in the table. */
  static String key(String column, @Nullable Object key) {
    if (key instanceof DeclaredText text) {
      return text.text();
    }
    if (key instanceof byte[] bytes) {
      String text = new String(bytes, UTF_8);
      if (!Arrays.equals(text.getBytes(UTF_8), bytes)) {
        throw unsupported(column, "map with binary keys");
      }
      return text;
    }
    if (key instanceof Comparable) {
      return key instanceof BigDecimal decimal ? decimal.toPlainString() : key.toString();
    }
    throw unsupported(column, "map with null or nested keys");
  }

  private void warnOnce(String column, String what) {
    if (warned.add(column) && warnings.size() < MAX_WARNINGS) {
      warnings.add("Column %s %s, first in record %s.".formatted(column, what, record));
    }
  }
}
