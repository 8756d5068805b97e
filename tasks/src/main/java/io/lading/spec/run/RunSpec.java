package io.lading.spec.run;

import io.lading.QuantityFormat;
import io.lading.spec.parse.SpecSection;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Optional;

/**
 * The spec's {@code run}.
 *
 * @param expectedDuration a run that takes longer raises an alert
 * @param abandonAfter a run that no stage works on for this long is failed
 */
public record RunSpec(
    String schedule,
    Optional<LocalDate> startDate,
    Optional<Duration> expectedDuration,
    int maxShards,
    int maxRetries,
    double maxFailureRate,
    Duration lease,
    Duration abandonAfter,
    Duration publishEvery,
    Engine engine) {

  /** Whether JSON and CSV are read by Lading's own readers or by Spark's. */
  public enum Engine {
    AUTO,
    SPARK
  }

  public static RunSpec from(SpecSection run) {
    run.allowing(
        "schedule",
        "start_date",
        "expected_duration",
        "max_shards",
        "max_retries",
        "max_failure_rate",
        "lease",
        "abandon_after",
        "publish_every",
        "engine");

    return new RunSpec(
        run.parsed("schedule", RunSpec::checkCron).orElse("0 2 * * *"),
        run.parsed("start_date", QuantityFormat::date),
        run.duration("expected_duration"),
        run.count("max_shards", 1).orElse(8),
        run.count("max_retries", 0).orElse(3),
        run.parsed("max_failure_rate", QuantityFormat::share).orElse(0.1),
        atLeastOneSecond(run, "lease").orElse(Duration.ofSeconds(60)),
        atLeastOneSecond(run, "abandon_after").orElse(Duration.ofMinutes(30)),
        run.duration("publish_every").orElse(Duration.ofMinutes(10)),
        run.choice("engine", Engine.AUTO));
  }

  private static Optional<Duration> atLeastOneSecond(SpecSection run, String key) {
    Optional<Duration> time = run.duration(key);
    if (time.filter(given -> given.toSeconds() < 1).isPresent()) {
      throw run.invalid(key, "value: expected at least 1s");
    }
    return time;
  }

  private static String checkCron(String text) {
    if (!text.matches("@(hourly|daily|weekly|monthly|yearly)|([\\w*,/#?-]+ +){4}[\\w*,/#?-]+")) {
      throw new IllegalArgumentException("expected five cron fields, such as \"0 2 * * *\"");
    }
    return text;
  }
}
