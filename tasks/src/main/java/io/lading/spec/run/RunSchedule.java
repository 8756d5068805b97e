package io.lading.spec.run;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import io.lading.LadingException;
import io.lading.SpecException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;

/** The times of {@code run.schedule}, in UTC. Airflow reads a spec file's schedule by itself. */
public final class RunSchedule {
  private static final Map<String, String> NICKNAMES =
      Map.of(
          "@hourly", "0 * * * *",
          "@daily", "0 0 * * *",
          "@weekly", "0 0 * * 0",
          "@monthly", "0 0 1 * *",
          "@yearly", "0 0 1 1 *");

  /** A day of minutes. */
  private static final int MOST_COUNTED = 1440;

  private final ExecutionTime times;

  /** Throws a {@link SpecException} unless this is a plain cron line whose time will come. */
  public RunSchedule(String cron) {
    String problem = "Invalid run.schedule '%s': %s.";
    try {
      CronParser parser =
          new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX));
      this.times = ExecutionTime.forCron(parser.parse(NICKNAMES.getOrDefault(cron, cron)));
    } catch (IllegalArgumentException e) {
      throw new SpecException(
          problem.formatted(cron, LadingException.reason(e).replaceFirst("\\.$", "")));
    }
    if (before(Instant.now()).isEmpty()) {
      throw new SpecException(problem.formatted(cron, "that day never comes"));
    }
  }

  /** The last of its times that is earlier than this. */
  public Optional<Instant> before(Instant time) {
    return times
        .lastExecution(time.truncatedTo(ChronoUnit.SECONDS).atZone(ZoneOffset.UTC))
        .map(ZonedDateTime::toInstant);
  }

  /** About how many of its times fall into a period of this length. */
  public double timesWithin(Duration period) {
    Instant now = Instant.now();
    Instant time = now;
    for (int count = 0; count < MOST_COUNTED; count++) {
      time = before(time).orElse(Instant.MIN);
      if (time.isBefore(now.minus(period))) {
        return count;
      }
    }
    return (double) MOST_COUNTED * period.toSeconds() / Duration.between(time, now).toSeconds();
  }
}
