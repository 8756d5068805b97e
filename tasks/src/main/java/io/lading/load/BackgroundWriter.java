package io.lading.load;

import io.lading.ProcessCapacity;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Writes chunks on another thread while the worker continues reading, if a core is free. */
final class BackgroundWriter implements AutoCloseable {
  /** Enough to even out the pauses in which pages are compressed. */
  private static final double MOST_WEIGHT = 2;

  private record Write(CompletableFuture<Void> done, double weight) {}

  private final ShardContext shard;
  private final Deque<Write> writes = new ArrayDeque<>();
  private double waitingWeight;

  BackgroundWriter(ShardContext shard) {
    this.shard = shard;
  }

  /**
   * Writes run in order, and none after one that failed. It may throw what an earlier one threw.
   */
  void write(double weight, Runnable write) {
    if (weight > MOST_WEIGHT || shard.claims().size() >= ProcessCapacity.ofThisProcess().cores()) {
      awaitAllBut(0);
      write.run();
    } else {
      awaitAllBut(MOST_WEIGHT - weight);
      writes.add(
          new Write(
              writes.isEmpty()
                  ? CompletableFuture.runAsync(write, shard.helpers())
                  : writes.getLast().done().thenRunAsync(write, shard.helpers()),
              weight));
      waitingWeight += weight;
    }
  }

  /** Waits until nothing is being written. */
  @Override
  public void close() {
    awaitAllBut(0);
  }

  private void awaitAllBut(double weight) {
    try {
      while (!writes.isEmpty() && (weight == 0 || waitingWeight > weight)) {
        Write oldest = writes.remove();
        waitingWeight -= oldest.weight();
        oldest.done().join();
      }
    } catch (CompletionException e) {
      writes.clear();
      throw ExceptionUtils.asRuntimeException(e.getCause());
    }
  }
}
