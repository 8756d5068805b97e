package io.lading.monitor;

import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.runtime.StageServices;
import io.lading.spec.run.RunSchedule;
import io.lading.spec.run.RunSpec;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;

/** Sends pending alerts, and finds the API's ingestions that are due to run. */
public final class PeriodicChecks {
  /**
   * A time of an ingestion's schedule that has had no run.
   *
   * @param key the same for whoever finds it due, so that it runs once
   * @param date the start of its data interval
   */
  public record DueRun(Ingestion ingestion, String key, LocalDate date) {}

  private final StageServices services;

  public PeriodicChecks(StageServices services) {
    this.services = services;
  }

  /** Notices what no finalize is there to see: a dead run, one that hangs, and a silence. */
  public void checkIngestions() {
    for (Ingestion ingestion : services.ledger().ingestions().all()) {
      services.ledger().runs().endOrphans(ingestion);
      new IncidentAlerter(services).check(ingestion);
    }
  }

  /** Only the last of several missed times is due, because a run takes everything new. */
  public List<DueRun> due(Instant now) {
    return services.ledger().ingestions().all().stream()
        .filter(ingestion -> ingestion.owner() == IngestionOwner.API && !ingestion.paused())
        .flatMap(ingestion -> due(ingestion, now).stream())
        .toList();
  }

  private Optional<DueRun> due(Ingestion ingestion, Instant now) {
    RunSpec spec = ingestion.spec().run();
    RunSchedule schedule = new RunSchedule(spec.schedule());
    Instant time = schedule.before(now).orElseThrow();
    LocalDate date = LocalDate.ofInstant(schedule.before(time).orElse(time), ZoneOffset.UTC);
    String key = "dispatched__%s__%s".formatted(ingestion.id(), time);
    boolean due =
        time.isAfter(services.ledger().ingestions().scheduledSince(ingestion))
            && spec.startDate().filter(date::isBefore).isEmpty()
            && !services.ledger().runs().exists(ingestion, key);
    return due ? Optional.of(new DueRun(ingestion, key, date)) : Optional.empty();
  }
}
