package io.lading.runtime;

import io.lading.ledger.db.LedgerException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Renews a lease in the background for as long as the work makes progress. */
public final class LeaseHeartbeat implements AutoCloseable {
  private static final long NEVER = Long.MAX_VALUE;
  private static final long LONGEST_PERIOD_MILLIS = 15_000;

  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "lading-heartbeat");
            thread.setDaemon(true);
            return thread;
          });
  private final BooleanSupplier renew;
  private final long stallNanos;
  private volatile long lastProgress = System.nanoTime();
  private volatile boolean lost;

  /**
   * @param stall after how long without {@link #progress} the work counts as hung
   * @param renew says whether the lease still stands
   */
  public LeaseHeartbeat(Duration lease, Optional<Duration> stall, BooleanSupplier renew) {
    this.renew = renew;
    this.stallNanos = stall.map(Duration::toNanos).orElse(NEVER);
    long period = Math.min(lease.toMillis() / 4, LONGEST_PERIOD_MILLIS);
    var unused = timer.scheduleWithFixedDelay(this::beat, period, period, TimeUnit.MILLISECONDS);
  }

  public void progress() {
    lastProgress = System.nanoTime();
  }

  /** Whether somebody has taken the work over, so that going on is of no use. */
  public boolean isLost() {
    return lost;
  }

  private void beat() {
    try {
      if (System.nanoTime() - lastProgress < stallNanos && !renew.getAsBoolean()) {
        lost = true;
      }
    } catch (LedgerException unreachable) {
      // The work finds that out for itself.
    }
  }

  @Override
  public void close() {
    timer.shutdown();
  }
}
