package io.lading.format;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what a reader finds into batches. A fault of the file is thrown only once the records
 * before it have been given, so a caller that wants the start of a file gets it.
 */
public abstract class BatchingReader implements RecordReader {
  private RecordBatch open = new RecordBatch();
  private @Nullable RuntimeException fault;
  private boolean ended;

  /** Adds one or more items to the {@link #openBatch}. False at the very end of the input. */
  protected abstract boolean readMore() throws IOException;

  protected final RecordBatch openBatch() {
    return open;
  }

  /** Takes the place of the open batch, which must be empty unless it is the same. */
  protected final void continueWith(RecordBatch batch) {
    open = batch;
  }

  /** Adds the item to the open batch. False if there is none. */
  protected final boolean add(@Nullable ReaderItem item) {
    if (item != null) {
      open.add(item);
    }
    return item != null;
  }

  @Override
  public final @Nullable RecordBatch next() throws IOException {
    try {
      while (!ended && !open.isFull()) {
        ended = !readMore();
      }
    } catch (BadFileException | RereadException e) {
      fault = e;
      ended = true;
    }
    if (!open.isEmpty()) {
      RecordBatch full = open;
      open = new RecordBatch();
      return full;
    } else if (fault != null) {
      throw fault;
    }
    return null;
  }
}
