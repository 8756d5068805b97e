package io.lading.format.grid;

/**
 * Describes the rows that are data beyond doubt, which a source may put straight into a batch. Any
 * other row must become a {@link GridRow} and be judged. Thread-safe.
 */
public interface PlainRows {
  /** The names of the columns. */
  String[] keys();

  /**
   * Whether a row is one of them.
   *
   * @param cells the span of each cell in the text, which is empty for a null
   */
  boolean include(byte[] text, long[] cells, int width);
}
