package io.lading;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Looks at text eight bytes at a time, as a {@code long} whose lowest byte is the first. The array
 * must have eight bytes from each index that is read, as that of a {@link ByteBuilder} has.
 */
public final class EightBytes {
  /** Times a byte, it gives eight of that byte. */
  public static final long ONES = 0x0101010101010101L;

  public static final long HIGH_BITS = 0x8080808080808080L;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  private EightBytes() {}

  public static long get(byte[] bytes, int at) {
    return (long) LONGS.get(bytes, at);
  }

  public static void set(byte[] bytes, int at, long word) {
    LONGS.set(bytes, at, word);
  }

  /** Sets the high bit of each byte that is zero, and no other bit. */
  public static long zeros(long word) {
    return ~(((word & ~HIGH_BITS) + ~HIGH_BITS) | word) & HIGH_BITS;
  }

  /** The index of the first byte that has a bit set, or 8. */
  public static int first(long marks) {
    return Long.numberOfTrailingZeros(marks) >>> 3;
  }

  public static boolean equal(byte[] one, int at, byte[] other, int otherAt, int length) {
    int done = 0;
    for (; done + Long.BYTES <= length; done += Long.BYTES) {
      if (get(one, at + done) != get(other, otherAt + done)) {
        return false;
      }
    }
    return ((get(one, at + done) ^ get(other, otherAt + done)) & mask(length - done)) == 0;
  }

  public static int hash(byte[] bytes, int at, int length) {
    long hash = length;
    int done = 0;
    for (; done + Long.BYTES <= length; done += Long.BYTES) {
      hash = (hash ^ get(bytes, at + done)) * MIXER;
      hash ^= hash >>> 29;
    }
    return hash(hash ^ (get(bytes, at + done) & mask(length - done)));
  }

  public static int hash(long word) {
    return (int) (((word ^ (word >>> 32)) * MIXER) >>> 32);
  }

  /** Keeps the first bytes of a word, of which there must be fewer than eight. */
  public static long mask(int bytes) {
    return (1L << (bytes << 3)) - 1;
  }
}
