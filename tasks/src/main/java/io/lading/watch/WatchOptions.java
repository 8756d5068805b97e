package io.lading.watch;

import java.time.Duration;
import java.util.Optional;

/**
 * How a watcher works.
 *
 * @param interval the least time from one look at the source to the next
 * @param settle for how long a local file, or a delivery that has no marker, must be unchanged
 * @param shards the number of workers, if not one for each core
 */
public record WatchOptions(
    Optional<Duration> interval, Optional<Duration> settle, Optional<Integer> shards) {
  /** Each listing of a bucket is paid for. */
  Duration interval(boolean listsBucket) {
    return interval.orElse(Duration.ofSeconds(listsBucket ? 60 : 2));
  }

  Duration settleTime() {
    return settle.orElse(Duration.ofSeconds(1));
  }
}
