package io.lading;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** The cores that no worker is using, which help with the files that are being read. */
public final class SpareCores {
  public static final SpareCores NONE = new SpareCores(Runnable::run, () -> 0);

  private final Executor threads;
  private final IntSupplier count;

  public SpareCores(Executor threads, IntSupplier count) {
    this.threads = threads;
    this.count = count;
  }

  /** How many there are for one worker, at this moment. */
  public int count() {
    return count.getAsInt();
  }

  public Executor threads() {
    return threads;
  }

  /** Starts the task on another thread, or runs it now if no core is spare. */
  public <T> CompletableFuture<T> start(Supplier<T> task) {
    return count() > 0
        ? CompletableFuture.supplyAsync(task, threads)
        : CompletableFuture.completedFuture(task.get());
  }

  /** Waits for a task, and throws what it threw. */
  public static <T> T await(CompletableFuture<T> task) {
    try {
      return task.join();
    } catch (CompletionException e) {
      throw ExceptionUtils.asRuntimeException(e.getCause());
    }
  }
}
