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
 */
public record RunSpec(
    String schedule,
    Optional<LocalDate> startDate,
    Optional<Duration> expectedDuration,
    int maxShards,
    int maxRetries,
    double maxFailureRate,
    Duration lease,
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
        "publish_every",
        "engine");

    Duration lease = run.duration("lease").orElse(Duration.ofSeconds(60));
    if (lease.compareTo(Duration.ofSeconds(1)) < 0) {
      throw run.invalid("lease", "value: expected at least 1s");
    }
    return new RunSpec(
        run.parsed("schedule", RunSpec::checkCron).orElse("0 2 * * *"),
        run.parsed("start_date", QuantityFormat::date),
        run.duration("expected_duration"),
        run.count("max_shards", 1).orElse(8),
        run.count("max_retries", 0).orElse(3),
        run.parsed("max_failure_rate", QuantityFormat::share).orElse(0.1),
        lease,
        run.duration("publish_every").orElse(Duration.ofMinutes(10)),
        run.choice("engine", Engine.AUTO));
  }

  private static String checkCron(String text) {
    if (!text.matches("@(hourly|daily|weekly|monthly|yearly)|([\\w*,/#?-]+ +){4}[\\w*,/#?-]+")) {
      throw new IllegalArgumentException("expected five cron fields, such as \"0 2 * * *\"");
    }
    return text;
  }
}
