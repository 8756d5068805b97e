package io.lading.format.spark;

/** Limits how much a columnar reader decodes at one time, so that it fits in the heap. */
final class BatchSizeLimit {
  private static final int MOST_ROWS = 4096;
  private static final long BATCH_BYTES = 4 << 20;

  private BatchSizeLimit() {}

  /** How many rows to decode at a time, in a file of so many rows, plain bytes and columns. */
  static int rows(long rows, long bytes, int columns) {
    long rowBytes = Math.max(bytes / Math.max(rows, 1), 8L * Math.max(columns, 1));
    return (int) Math.max(1, Math.min(Math.min(rows, MOST_ROWS), BATCH_BYTES / rowBytes));
  }
}
