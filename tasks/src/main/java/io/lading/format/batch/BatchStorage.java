package io.lading.format.batch;

import io.lading.ByteBuilder;
import java.util.ArrayList;
import java.util.List;

/** What the columns of one batch share: their text, their boxed values, and a count of memory. */
public final class BatchStorage {
  private static final int BYTES_PER_BOX = 64;
  private static final int BYTES_PER_COLUMN = 300;
  private static final int FIRST_CAPACITY = 4;

  private final ByteBuilder text = new ByteBuilder();
  private final List<Object> boxes = new ArrayList<>();
  private long columnBytes;
  private long columnOverhead;
  private int parsedBytes;
  private int blockEnd;

  public ByteBuilder text() {
    return text;
  }

  /** Keeps a value that has the tag {@link ValueTag#BOXED}, and returns its word. */
  public long box(Object value) {
    columnBytes += BYTES_PER_BOX;
    boxes.add(value);
    return boxes.size() - 1L;
  }

  public Object unbox(long word) {
    return boxes.get((int) word);
  }

  /** Roughly how many bytes of the heap the batch takes. */
  public long memory() {
    return text.size() + columnBytes + columnOverhead;
  }

  /** The part of {@link #memory} that the columns would take without any value. */
  public long columnOverhead() {
    return columnOverhead;
  }

  void countColumn(int keyLength) {
    columnOverhead += BYTES_PER_COLUMN + 2L * keyLength;
  }

  public void countMemory(long bytes) {
    columnBytes += bytes;
  }

  /** Says how far a parser has come in the text, so that columns can grow to their final size. */
  public void reached(int position, int end) {
    parsedBytes = position;
    blockEnd = end;
  }

  /** The capacity for a full column of so many values. */
  int capacityAfter(int size) {
    long projected = size < 16 || parsedBytes == 0 ? 0 : (long) size * blockEnd / parsedBytes;
    long least = size < 64 ? Math.max(FIRST_CAPACITY, 4 * size) : size + size / 2;
    return (int) Math.max(least, Math.min(projected + projected / 8, blockEnd / 16));
  }
}
