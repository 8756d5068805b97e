package io.lading;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** The cores that no worker is using, which help with the files that are being read. */
public final class SpareCores {
  public static final SpareCores NONE = new SpareCores(Runnable::run, () -> 0);

  private final Executor threads;
  private final IntSupplier count;
  private final AtomicInteger running = new AtomicInteger();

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

  /** How many tasks keep the spare cores busy, also while their results are being taken. */
  public int mostTasks() {
    int spare = count();
    return spare == 0 ? 0 : spare + 2;
  }

  /** Starts the task on another thread, or runs it now if the spare cores have enough to do. */
  public <T> CompletableFuture<T> start(Supplier<T> task) {
    if (running.get() >= mostTasks()) {
      return CompletableFuture.completedFuture(task.get());
    }
    running.incrementAndGet();
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return task.get();
          } finally {
            running.decrementAndGet();
          }
        },
        threads);
  }

  /** The same, for a task without a result. */
  public CompletableFuture<?> run(Runnable task) {
    return start(
        () -> {
          task.run();
          return task;
        });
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
