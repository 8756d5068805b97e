package io.lading.runtime;

import io.lading.LadingException;
import io.lading.OutageException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;

/** Waits for a failing store or warehouse to recover, with growing pauses and a time limit. */
public final class OutageBackoff {
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);
  private static final Duration WORTH_A_WARNING = Duration.ofMillis(500);

  private final StageServices services;
  private Duration waited = Duration.ZERO;
  private Duration pause = Duration.ofMillis(25);

  public OutageBackoff(StageServices services) {
    this.services = services;
  }

  /** Pauses, or throws the failure once patience has run out. */
  public void pauseOrThrow(LadingException failure) {
    if (waited.compareTo(services.patience()) >= 0) {
      throw failure;
    }
    if (pause.compareTo(WORTH_A_WARNING) > 0) {
      services.listener().warning(failure.getMessage() + " (trying again)");
    }
    sleep(pause.plusMillis(ThreadLocalRandom.current().nextLong(pause.toMillis())));
    waited = waited.plus(pause.multipliedBy(3).dividedBy(2));
    pause = Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
  }

  /** Does the work, again and again while the warehouse or a Spark server fails. */
  public static <T> T retrying(StageServices services, Supplier<T> work) {
    OutageBackoff backoff = new OutageBackoff(services);
    while (true) {
      try {
        return work.get();
      } catch (OutageException e) {
        backoff.pauseOrThrow(e);
      }
    }
  }

  public static void sleep(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LadingException("Interrupted while waiting.", e);
    }
  }
}
