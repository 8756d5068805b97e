package io.lading.load;

import io.lading.SpareCores;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Writes chunks on another thread while the worker continues reading, if a core is free. */
final class BackgroundWriter implements AutoCloseable {
  /** Enough to even out the pauses in which pages are compressed. */
  private static final long MOST_BYTES = 8_000_000;

  private record Write(CompletableFuture<Void> done, long bytes) {}

  private final SpareCores cores;
  private final Deque<Write> writes = new ArrayDeque<>();
  private long waitingBytes;

  BackgroundWriter(SpareCores cores) {
    this.cores = cores;
  }

  /**
   * Writes run in order, and none after one that failed. It may throw what an earlier one threw.
   */
  void write(long bytes, Runnable write) {
    if (bytes > MOST_BYTES || cores.count() == 0) {
      awaitAllBut(0);
      write.run();
    } else {
      awaitAllBut(MOST_BYTES - bytes);
      writes.add(
          new Write(
              writes.isEmpty()
                  ? CompletableFuture.runAsync(write, cores.threads())
                  : writes.getLast().done().thenRunAsync(write, cores.threads()),
              bytes));
      waitingBytes += bytes;
    }
  }

  /** Waits until nothing is being written. */
  @Override
  public void close() {
    awaitAllBut(0);
  }

  private void awaitAllBut(long bytes) {
    try {
      while (!writes.isEmpty() && (bytes == 0 || waitingBytes > bytes)) {
        Write oldest = writes.remove();
        waitingBytes -= oldest.bytes();
        oldest.done().join();
      }
    } catch (CompletionException e) {
      writes.clear();
      throw ExceptionUtils.asRuntimeException(e.getCause());
    }
  }
}
