package io.lading;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Says what a command is waiting for, once the wait has lasted a few seconds, and then every
 * minute.
 */
public final class WaitNotice implements AutoCloseable {
  private static final long FIRST_SECONDS = 5;
  private static final long FURTHER_SECONDS = 60;

  private final Consumer<String> listener;
  private final String message;
  private volatile boolean over;

  public WaitNotice(Consumer<String> listener, String message) {
    this.listener = listener;
    this.message = message;
    sayAfter(FIRST_SECONDS);
  }

  private void sayAfter(long seconds) {
    CompletableFuture.delayedExecutor(seconds, TimeUnit.SECONDS, Runnable::run)
        .execute(
            () -> {
              if (!over) {
                listener.accept(message);
                sayAfter(FURTHER_SECONDS);
              }
            });
  }

  @Override
  public void close() {
    over = true;
  }
}
