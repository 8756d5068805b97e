package io.lading.format.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Counts the lines of a text that arrives in pieces, eight bytes at a time. */
final class LineCounter {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long LOW_BITS = 0x7F * ONES;

  private long breaks;
  private byte last = '\n';

  void add(byte[] bytes, int from, int to) {
    int at = from;
    long carry = last == '\r' ? 0x80 : 0;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      long word = (long) LONGS.get(bytes, at);
      if (((word - ('\r' + 1) * ONES) & ~word & ~LOW_BITS) == 0) {
        carry = 0; // No byte is a control character.
        continue;
      }
      long returns = matches(word, '\r');
      // An LF that follows a CR belongs to the same break.
      breaks += Long.bitCount(returns | (matches(word, '\n') & ~((returns << 8) | carry)));
      carry = returns >>> 56;
    }
    last = at > from ? bytes[at - 1] : last;
    for (; at < to; at++) {
      breaks += bytes[at] == '\r' || (bytes[at] == '\n' && last != '\r') ? 1 : 0;
      last = bytes[at];
    }
  }

  /** The last line counts even if no break ends it. */
  long lines() {
    return breaks + (last == '\n' || last == '\r' ? 0 : 1);
  }

  /** Sets the high bit of each byte that is the character. */
  private static long matches(long word, char wanted) {
    long difference = word ^ (wanted * ONES);
    return ~(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
  }
}
