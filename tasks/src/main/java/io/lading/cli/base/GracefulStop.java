package io.lading.cli.base;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns SIGTERM and Ctrl-C into a request to stop, and holds the JVM until the command has. */
public final class GracefulStop implements AutoCloseable {
  /** Within the 30 seconds that Kubernetes gives a pod by default. */
  private static final Duration GRACE = Duration.ofSeconds(25);

  private final Duration grace;
  private final CountDownLatch done = new CountDownLatch(1);
  private final CompletableFuture<Void> requested = new CompletableFuture<>();
  private final Thread hook = new Thread(this::stopAndWait, "lading-stop");

  private volatile boolean succeeds;

  public GracefulStop() {
    this(GRACE);
  }

  public GracefulStop(Duration grace) {
    this.grace = grace;
    Runtime.getRuntime().addShutdownHook(hook);
  }

  public void onSignal(Runnable stop) {
    var unused = requested.thenRun(stop);
  }

  /** For a command that only a signal ends. The JVM would report the signal as a failure. */
  public void succeedOnSignal() {
    succeeds = true;
  }

  private void stopAndWait() {
    requested.complete(null);
    try {
      if (done.await(grace.toMillis(), TimeUnit.MILLISECONDS) && succeeds) {
        Runtime.getRuntime().halt(ExitStatus.DONE);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    done.countDown();
    removeHook(hook);
  }

  /** Removes a shutdown hook, unless the JVM is stopping already. */
  public static void removeHook(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyStopping) {
      // The hook is running.
    }
  }
}
