package io.lading.format.text;

import static io.lading.EightBytes.ONES;

import io.lading.EightBytes;

/** Counts the lines of a text that arrives in pieces, eight bytes at a time. */
final class LineCounter {
  private long breaks;
  private byte last = '\n';

  void add(byte[] bytes, int from, int to) {
    int at = from;
    int count = 0;
    long carry = last == '\r' ? 0x80 : 0;
    for (; at <= to - Long.BYTES; at += Long.BYTES) {
      long word = EightBytes.get(bytes, at);
      if (((word - ('\r' + 1) * ONES) & ~word & EightBytes.HIGH_BITS) == 0) {
        carry = 0; // No byte is a control character.
        continue;
      }
      long returns = EightBytes.zeros(word ^ ('\r' * ONES));
      long feeds = EightBytes.zeros(word ^ ('\n' * ONES));
      // An LF that follows a CR belongs to the same break.
      count += Long.bitCount(returns | (feeds & ~((returns << 8) | carry)));
      carry = returns >>> 56;
    }
    breaks += count;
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
}
