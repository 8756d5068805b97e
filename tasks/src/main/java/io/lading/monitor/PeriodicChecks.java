package io.lading.monitor;

import io.lading.LadingException;
import io.lading.access.NotAllowedException;
import io.lading.access.SpecAccessPolicy;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.ledger.run.RunRequest;
import io.lading.ledger.run.RunStore;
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
  public record DueRun(Ingestion ingestion, String key, LocalDate date) {
    /** For a process that carries out the whole run. */
    public RunRequest request() {
      return new RunRequest(key, "scheduled", Optional.of(date), false, true);
    }
  }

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

  /**
   * Those that are due and that the policy still allows. Each of the others gets a failed run that
   * says why.
   */
  public List<DueRun> allowedAndDue(Instant now, SpecAccessPolicy policy) {
    return due(now).stream().filter(due -> isAllowed(due, policy)).toList();
  }

  private boolean isAllowed(DueRun due, SpecAccessPolicy policy) {
    try {
      policy.admit(due.ingestion());
      return true;
    } catch (NotAllowedException e) {
      String why = LadingException.reason(e);
      services.listener().warning("%s does not run: %s".formatted(due.ingestion().name(), why));
      RunStore runs = services.ledger().runs();
      runs.openOnce(due.ingestion(), due.request())
          .ifPresent(run -> runs.abandon(due.ingestion(), due.key(), why));
      return false;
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
