package io.lading.table.parquet;

import io.lading.ArraySpan;
import io.lading.ByteBuilder;
import io.lading.EightBytes;
import org.apache.iceberg.shaded.org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/** Writes a column's words in Parquet's plain encoding. */
final class PlainEncoder {
  private PlainEncoder() {}

  /** A boolean takes a byte, until {@link #packBooleans} is given all of its page. */
  static void write(PrimitiveTypeName type, long[] words, int count, byte[] text, ByteBuilder out) {
    switch (type) {
      case BOOLEAN -> numbers(words, count, 1, out);
      case INT32 -> numbers(words, count, Integer.BYTES, out);
      case FLOAT -> floats(words, count, out);
      case BINARY -> bytes(words, count, text, Integer.BYTES, out);
      case FIXED_LEN_BYTE_ARRAY -> bytes(words, count, text, 0, out);
      default -> numbers(words, count, Long.BYTES, out);
    }
  }

  private static void numbers(long[] words, int count, int width, ByteBuilder out) {
    byte[] bytes = out.reserve(Math.multiplyExact(count, width));
    int at = out.size();
    for (int i = 0; i < count; i++) {
      EightBytes.set(bytes, at, words[i]);
      at += width;
    }
    out.resize(at);
  }

  private static void floats(long[] words, int count, ByteBuilder out) {
    for (int i = 0; i < count; i++) {
      float value = (float) Double.longBitsToDouble(words[i]);
      out.addLittleEndian(Float.floatToIntBits(value), Float.BYTES);
    }
  }

  private static void bytes(long[] spans, int count, byte[] text, int prefix, ByteBuilder out) {
    byte[] bytes = out.reserve(Math.toIntExact(length(spans, count) + (long) prefix * count));
    int at = out.size();
    for (int i = 0; i < count; i++) {
      int length = ArraySpan.length(spans[i]);
      EightBytes.set(bytes, at, length);
      System.arraycopy(text, ArraySpan.start(spans[i]), bytes, at + prefix, length);
      at += prefix + length;
    }
    out.resize(at);
  }

  /** The bytes that the spans cover. */
  static long length(long[] spans, int count) {
    long total = 0;
    for (int i = 0; i < count; i++) {
      total += ArraySpan.length(spans[i]);
    }
    return total;
  }

  static void packBooleans(ByteBuilder booleans, ByteBuilder out) {
    int count = booleans.size();
    byte[] bytes = booleans.array();
    EightBytes.set(bytes, count, 0);
    for (int at = 0; at < count; at += Long.BYTES) {
      // The product gathers the lowest bit of each byte in its highest byte.
      out.addLittleEndian((EightBytes.get(bytes, at) * 0x0102040810204080L) >>> 56, 1);
    }
  }
}
