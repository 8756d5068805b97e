package io.lading.format.spark;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.format.ReadLimits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.ToLongFunction;

/**
 * Hands out a file's row groups or stripes, which their library loads whole. The readers of this
 * process take turns with large blocks, so that together they hold at most a third of the heap.
 */
final class BlockQueue<B> implements AutoCloseable {
  /** A worker's own share of the heap has room for this much. */
  private static final long SMALL = 16 << 20;

  private static final long ROOM = Runtime.getRuntime().maxMemory() / 3;

  /** One for the process, as the heap is. It is fair, so no reader waits for a whole file. */
  private static final Semaphore FREE_MEBIBYTES = new Semaphore(mebibytes(ROOM), true);

  private final Deque<B> blocks;
  private final ToLongFunction<B> size;
  private int heldMebibytes;

  /**
   * Refuses a block for which the heap is too small.
   *
   * @param name what the format calls a block, with its article
   */
  BlockQueue(String name, List<B> blocks, ToLongFunction<B> size) {
    long largest = blocks.stream().mapToLong(size).max().orElse(0);
    if (largest > ROOM) {
      throw ReadLimits.exceeded(
          "%s takes %s, past the limit of a third of the heap. Write smaller ones, or raise -Xmx"
                  .formatted(name, QuantityFormat.formatSize(largest))
              + " in LADING_JAVA_OPTS and retry.");
    }
    this.blocks = new ArrayDeque<>(blocks);
    this.size = size;
  }

  boolean isEmpty() {
    return blocks.isEmpty();
  }

  /**
   * The next small blocks, or one large block as soon as there is room for it. The caller must have
   * let go of the blocks before.
   */
  List<B> take() {
    close();
    List<B> taken = new ArrayList<>();
    while (!blocks.isEmpty() && size.applyAsLong(blocks.element()) <= SMALL) {
      taken.add(blocks.remove());
    }
    if (taken.isEmpty() && !blocks.isEmpty()) {
      waitForRoom(mebibytes(size.applyAsLong(blocks.element())));
      taken.add(blocks.remove());
    }
    return taken;
  }

  private void waitForRoom(int mebibytes) {
    try {
      FREE_MEBIBYTES.acquire(mebibytes);
      heldMebibytes = mebibytes;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LadingException("Interrupted while waiting for memory to read a file.", e);
    }
  }

  private static int mebibytes(long bytes) {
    return (int) Math.min(bytes >> 20, Integer.MAX_VALUE);
  }

  @Override
  public void close() {
    FREE_MEBIBYTES.release(heldMebibytes);
    heldMebibytes = 0;
  }
}
