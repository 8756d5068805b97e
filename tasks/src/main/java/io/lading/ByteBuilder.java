package io.lading;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** A growing array of bytes, with room after them for {@link EightBytes} to read past the end. */
public final class ByteBuilder {
  public static final int PADDING = 16;

  private static final int LARGEST_STEP = 8 << 20;

  private byte[] bytes = new byte[PADDING];
  private int size;

  /** It holds until the builder grows. */
  public byte[] array() {
    return bytes;
  }

  public int size() {
    return size;
  }

  /** Drops the bytes from there on, or takes in those that were written into reserved room. */
  public void resize(int newSize) {
    size = newSize;
  }

  /** Makes room for so many more bytes, and returns the array. */
  public byte[] reserve(int more) {
    int needed = Math.addExact(size + PADDING, more);
    if (needed > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(needed, size + Math.min(size, LARGEST_STEP)));
    }
    return bytes;
  }

  /** Returns the {@link ArraySpan} of the added bytes. */
  public long add(byte[] source, int from, int length) {
    System.arraycopy(source, from, reserve(length), size, length);
    size += length;
    return ArraySpan.of(size - length, length);
  }

  public long add(byte[] source) {
    return add(source, 0, source.length);
  }

  public long add(String text) {
    return add(text.getBytes(UTF_8));
  }

  /** Adds the lowest bytes of a number, the least significant first. */
  public void addLittleEndian(long value, int length) {
    EightBytes.set(reserve(length), size, value);
    size += length;
  }

  public String text(long span) {
    return new String(bytes, ArraySpan.start(span), ArraySpan.length(span), UTF_8);
  }

  public byte[] copy(long span) {
    return Arrays.copyOfRange(bytes, ArraySpan.start(span), ArraySpan.end(span));
  }

  /** Whether two spans have the same bytes. */
  public boolean same(long span, long other) {
    return ArraySpan.length(span) == ArraySpan.length(other)
        && EightBytes.equal(
            bytes, ArraySpan.start(span), bytes, ArraySpan.start(other), ArraySpan.length(span));
  }
}
