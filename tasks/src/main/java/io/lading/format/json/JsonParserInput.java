package io.lading.format.json;

import io.lading.format.bytes.BulkStream;
import io.lading.format.text.TextWindow;
import java.io.IOException;

/** Gives the parser its bytes from the text window, and stops it when one record is too large. */
final class JsonParserInput extends BulkStream {
  private final TextWindow window;
  private final int maxRecordSize;
  private final byte[] opening;
  private final long origin;
  private int opened;
  private long fed;

  /** Gives {@code opening}, which puts a new parser where the last one was, and then the window. */
  JsonParserInput(TextWindow window, int maxRecordSize, byte[] opening) {
    this.window = window;
    this.maxRecordSize = maxRecordSize;
    this.opening = opening;
    this.fed = window.offset(window.start());
    this.origin = fed - opening.length;
  }

  /** The index in the window of what the parser counts as {@code byteOffset}. */
  int index(long byteOffset) {
    return window.index(origin + byteOffset);
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (opened < opening.length) {
      target[offset] = opening[opened++];
      return 1;
    }
    if (window.index(fed) - window.start() > maxRecordSize) {
      throw new RecordTooLargeException();
    }
    if (window.index(fed) == window.end() && !window.more()) {
      return -1;
    }
    int count = Math.min(length, window.end() - window.index(fed));
    System.arraycopy(window.bytes(), window.index(fed), target, offset, count);
    fed += count;
    return count;
  }
}
