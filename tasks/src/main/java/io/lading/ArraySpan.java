package io.lading;

/** A range of an array in one {@code long}, so that a column of texts or lists needs no objects. */
public final class ArraySpan {
  private ArraySpan() {}

  public static long of(int start, int length) {
    return (long) start << 32 | length;
  }

  public static int start(long span) {
    return (int) (span >>> 32);
  }

  public static int length(long span) {
    return (int) span;
  }

  public static int end(long span) {
    return start(span) + length(span);
  }
}
