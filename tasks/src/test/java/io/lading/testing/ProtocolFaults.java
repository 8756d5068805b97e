package io.lading.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.runtime.ProgressListener;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Listeners that kill or freeze the work at one boundary of the protocol. */
public final class ProtocolFaults {
  /** Like a kill, it passes every handler that would tidy up. */
  public static final class Crash extends Error {}

  private ProtocolFaults() {}

  /** Acts the first time that the step is reached. */
  public static ProgressListener at(ProgressListener.ProtocolStep step, Runnable action) {
    return at(step, 1, action);
  }

  public static ProgressListener at(ProgressListener.ProtocolStep step, int time, Runnable action) {
    AtomicInteger times = new AtomicInteger();
    return new ProgressListener() {
      @Override
      public void reached(ProtocolStep reached) {
        if (reached == step && times.incrementAndGet() == time) {
          action.run();
        }
      }
    };
  }

  public static void crash(ProgressListener.ProtocolStep step, Consumer<ProgressListener> work) {
    crash(step, 1, work);
  }

  public static void crash(
      ProgressListener.ProtocolStep step, int time, Consumer<ProgressListener> work) {
    ProgressListener crashing =
        at(
            step,
            time,
            () -> {
              throw new Crash();
            });
    assertThatThrownBy(() -> work.accept(crashing)).isInstanceOf(Crash.class);
  }

  /** Starts the work on another thread, and returns once it stands still at the step. */
  public static Frozen freeze(ProgressListener.ProtocolStep step, Consumer<ProgressListener> work) {
    CompletableFuture<Void> frozen = new CompletableFuture<>();
    CompletableFuture<Void> thawed = new CompletableFuture<>();
    ProgressListener freezing =
        at(
            step,
            () -> {
              frozen.complete(null);
              thawed.join();
            });
    CompletableFuture<Void> done =
        CompletableFuture.runAsync(() -> work.accept(freezing), task -> new Thread(task).start());
    CompletableFuture.anyOf(frozen, done).orTimeout(2, TimeUnit.MINUTES).join();
    assertThat(frozen).as("the work reaches %s", step).isDone();
    return new Frozen(thawed, done);
  }

  /** Work that stands still. */
  public record Frozen(CompletableFuture<Void> thawed, CompletableFuture<Void> done) {
    /** Lets it go on, and waits for its end. */
    public void wake() {
      thawed.complete(null);
      done.orTimeout(2, TimeUnit.MINUTES).join();
    }
  }
}
