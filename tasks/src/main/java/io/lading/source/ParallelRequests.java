package io.lading.source;

import io.lading.SpareCores;
import java.util.Collection;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Makes requests on several threads, since each spends its time waiting for the network. */
public final class ParallelRequests {
  private ParallelRequests() {}

  /** After a failure it starts nothing more, waits for what has begun, and throws that failure. */
  public static <T> void forEach(Collection<T> items, int threads, Consumer<T> action) {
    Queue<T> left = new ConcurrentLinkedQueue<>(items);
    Runnable work =
        () -> {
          try {
            for (T item = left.poll(); item != null; item = left.poll()) {
              action.accept(item);
            }
          } finally {
            left.clear();
          }
        };
    SpareCores.await(
        CompletableFuture.allOf(
            Stream.generate(
                    () -> CompletableFuture.runAsync(work, task -> new Thread(task).start()))
                .limit(Math.min(threads, items.size()))
                .toArray(CompletableFuture[]::new)));
  }
}
