package io.lading.table.parquet;

import io.lading.ArraySpan;
import io.lading.EightBytes;
import java.util.Arrays;
import java.util.Optional;
import org.apache.iceberg.FieldMetrics;
import org.apache.iceberg.shaded.org.apache.parquet.column.statistics.Statistics;
import org.apache.iceberg.shaded.org.apache.parquet.internal.column.columnindex.BinaryTruncator;
import org.apache.iceberg.shaded.org.apache.parquet.io.api.Binary;
import org.apache.iceberg.shaded.org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.iceberg.shaded.org.apache.parquet.schema.PrimitiveType;
import org.apache.iceberg.shaded.org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * Collects one column's least and greatest value for each page. It finds them among a batch's
 * words, and gives only those to parquet-java. For floats and doubles it also keeps Iceberg's
 * metrics of the whole file, which leave out NaN.
 */
final class StatisticsCollector {
  /** Too long for a footer, which thus never has a bound that is no value. */
  private static final int LONGEST_BOUND = 8192;

  private final PrimitiveType type;
  private final PrimitiveTypeName physical;
  private final boolean enabled;
  private Statistics<?> page;
  private long entries;
  private long nulls;
  private long nans;
  private double lowest = Double.POSITIVE_INFINITY;
  private double highest = Double.NEGATIVE_INFINITY;

  StatisticsCollector(PrimitiveType type, boolean enabled) {
    this.type = type;
    this.physical = type.getPrimitiveTypeName();
    this.enabled = enabled;
    this.page = newPage();
  }

  private Statistics<?> newPage() {
    return enabled ? Statistics.createStats(type) : Statistics.noopStats(type);
  }

  private boolean isFloating() {
    return physical == PrimitiveTypeName.DOUBLE || physical == PrimitiveTypeName.FLOAT;
  }

  /** Counts a batch's entries, of which so many are the words and the others null. */
  void count(int batchEntries, long[] words, int values) {
    entries += batchEntries;
    nulls += batchEntries - values;
    page.incrementNumNulls(batchEntries - values);
    for (int i = 0; i < values && isFloating(); i++) {
      nans += Double.isNaN(Double.longBitsToDouble(words[i])) ? 1 : 0;
    }
  }

  /** Widens the page's bounds. It need not be given a value twice. */
  void widen(long[] words, int count, byte[] text) {
    if (count == 0) {
      return;
    }
    switch (physical) {
      case FLOAT, DOUBLE -> fractions(words, count);
      case BINARY, FIXED_LEN_BYTE_ARRAY -> bytes(words, count, text);
      default -> wholes(words, count);
    }
  }

  private void wholes(long[] words, int count) {
    long least = words[0];
    long greatest = words[0];
    for (int i = 1; i < count; i++) {
      least = Math.min(least, words[i]);
      greatest = Math.max(greatest, words[i]);
    }
    whole(least);
    whole(greatest);
  }

  private void whole(long value) {
    switch (physical) {
      case BOOLEAN -> page.updateStats(value != 0);
      case INT32 -> page.updateStats((int) value);
      default -> page.updateStats(value);
    }
  }

  private void fractions(long[] words, int count) {
    double least = Double.POSITIVE_INFINITY;
    double greatest = Double.NEGATIVE_INFINITY;
    boolean hasNan = false;
    for (int i = 0; i < count; i++) {
      double value = Double.longBitsToDouble(words[i]);
      if (Double.isNaN(value)) {
        hasNan = true;
      } else if (value <= least || value >= greatest) {
        // These put -0.0 below 0.0.
        least = Math.min(least, value);
        greatest = Math.max(greatest, value);
      }
    }
    if (least <= greatest) {
      fraction(least);
      fraction(greatest);
      lowest = Math.min(lowest, least);
      highest = Math.max(highest, greatest);
    }
    if (hasNan) {
      // Readers ignore bounds that are NaN, and so find every row.
      fraction(Double.NaN);
    }
  }

  private void fraction(double value) {
    if (physical == PrimitiveTypeName.FLOAT) {
      page.updateStats((float) value);
    } else {
      page.updateStats(value);
    }
  }

  private void bytes(long[] spans, int count, byte[] text) {
    // Flipping the first bit orders bytes as unsigned. A decimal's first byte has a sign.
    long flip =
        type.getLogicalTypeAnnotation() instanceof DecimalLogicalTypeAnnotation
            ? 0
            : Long.MIN_VALUE;
    long least = spans[0];
    long greatest = spans[0];
    long leastPrefix = prefix(text, least) ^ flip;
    long greatestPrefix = leastPrefix;
    for (int i = 1; i < count; i++) {
      long prefix = prefix(text, spans[i]) ^ flip;
      if (prefix < leastPrefix || (prefix == leastPrefix && compare(text, spans[i], least) < 0)) {
        least = spans[i];
        leastPrefix = prefix;
      } else if (prefix > greatestPrefix
          || (prefix == greatestPrefix && compare(text, spans[i], greatest) > 0)) {
        greatest = spans[i];
        greatestPrefix = prefix;
      }
    }
    page.updateStats(bound(text, least, false));
    page.updateStats(bound(text, greatest, true));
  }

  /** The value, or for a very long one a shorter bound, since each page's bounds stay in memory. */
  private Binary bound(byte[] text, long span, boolean isUpper) {
    int start = ArraySpan.start(span);
    if (ArraySpan.length(span) > 2 * LONGEST_BOUND) {
      // The start of the value, up to where a character of UTF-8 starts.
      int end = start + LONGEST_BOUND + Integer.BYTES;
      while (end > start + LONGEST_BOUND + 1 && (text[end] & 0xC0) == 0x80) {
        end--;
      }
      Binary head = Binary.fromReusedByteArray(text, start, end - start);
      BinaryTruncator truncator = BinaryTruncator.getTruncator(type);
      Binary shorter =
          isUpper
              ? truncator.truncateMax(head, LONGEST_BOUND)
              : truncator.truncateMin(head, LONGEST_BOUND);
      if (shorter.length() <= LONGEST_BOUND) {
        return shorter;
      }
    }
    return Binary.fromReusedByteArray(text, start, ArraySpan.length(span));
  }

  /** The first eight bytes, filled up with zeros, as a number that orders them. */
  private static long prefix(byte[] text, long span) {
    long word = EightBytes.get(text, ArraySpan.start(span));
    int length = ArraySpan.length(span);
    return Long.reverseBytes(length < Long.BYTES ? word & EightBytes.mask(length) : word);
  }

  private static int compare(byte[] text, long one, long other) {
    return Arrays.compareUnsigned(
        text,
        ArraySpan.start(one),
        ArraySpan.end(one),
        text,
        ArraySpan.start(other),
        ArraySpan.end(other));
  }

  Statistics<?> finishPage() {
    Statistics<?> finished = page;
    page = newPage();
    return finished;
  }

  /** Empty if Iceberg can take the column's metrics from the footer. */
  Optional<FieldMetrics<?>> fileMetrics() {
    if (!isFloating()) {
      return Optional.empty();
    }
    int id = type.getId().intValue();
    if (lowest > highest) {
      return Optional.of(new FieldMetrics<>(id, entries, nulls, nans));
    }
    return Optional.of(
        physical == PrimitiveTypeName.FLOAT
            ? new FieldMetrics<>(id, entries, nulls, nans, (float) lowest, (float) highest)
            : new FieldMetrics<>(id, entries, nulls, nans, lowest, highest));
  }
}
