package io.lading.watch;

import java.time.Duration;

/** Says when some time has passed. */
final class RepeatTimer {
  private final Duration period;
  private long due;

  RepeatTimer(Duration period) {
    this.period = period;
    restart(period);
  }

  void restart(Duration time) {
    due = System.nanoTime() + time.toNanos();
  }

  boolean isDue() {
    return System.nanoTime() - due >= 0;
  }

  /** Whether it is due. It then starts its next period. */
  boolean takeIfDue() {
    boolean isDue = isDue();
    if (isDue) {
      restart(period);
    }
    return isDue;
  }
}
