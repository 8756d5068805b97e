package io.lading.api;

import io.lading.IngestionStateException;
import io.lading.LadingException;
import io.lading.ProcessCapacity;
import io.lading.access.SpecAccessPolicy;
import io.lading.ledger.Ledger;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunRequest;
import io.lading.ledger.run.RunStore;
import io.lading.monitor.PeriodicChecks;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.stage.RunPipeline;
import io.lading.usage.UsageMeter;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs ingestions in the server's own process: two at a time, and at most one run of each. */
final class LocalRunLauncher implements RunLauncher {
  private static final int AT_ONCE = 2;
  private static final int MOST_WAITING = 100;
  private static final long SECONDS_TO_STOP = 20;

  private record QueuedRun(Run run, RunRequest request) {}

  private final StageServices services;
  private final RunStore runs;
  private final SpecAccessPolicy policy;
  private final ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
  private final List<QueuedRun> waiting = new ArrayList<>();
  private final Map<QueuedRun, RunPipeline> running = new HashMap<>();
  private boolean closed;

  /** Runs are opened in the given ledger, and then use the ledger of the services. */
  LocalRunLauncher(StageServices services, Ledger ledger, SpecAccessPolicy policy) {
    this.services = services;
    this.runs = ledger.runs();
    this.policy = policy;
  }

  /** A run that has yet to begin will see every file that another would, so it stands for both. */
  @Override
  public synchronized Run start(Ingestion ingestion, Optional<LocalDate> date) {
    for (QueuedRun job : waiting) {
      if (job.run().ingestion().id() == ingestion.id()
          && date.equals(job.request().date().filter(own -> job.request().dateOnly()))) {
        return job.run();
      }
    }
    if (closed || waiting.size() >= MOST_WAITING) {
      throw new ApiException(
          503,
          closed
              ? "The server is stopping."
              : MOST_WAITING + " runs are waiting. Try again later.");
    }
    RunRequest request =
        new RunRequest("api__" + UUID.randomUUID(), "api", date, date.isPresent(), true);
    Run run = runs.open(ingestion, request);
    add(new QueuedRun(run, request));
    return run;
  }

  @Override
  public void round() {
    runs.keepAlive(
        unfinished().stream().map(QueuedRun::run).toList(), RunStore.SILENCE_OF_ONE_PROCESS);
    for (PeriodicChecks.DueRun due : new PeriodicChecks(services).due(Instant.now())) {
      try {
        schedule(due);
      } catch (IngestionStateException busy) {
        services
            .listener()
            .event(
                "%s has not started yet. %s"
                    .formatted(due.ingestion().name(), LadingException.reason(busy)));
      }
    }
  }

  private synchronized void schedule(PeriodicChecks.DueRun due) {
    if (!closed
        && waiting.stream().noneMatch(job -> job.run().ingestion().id() == due.ingestion().id())) {
      RunRequest request = due.request();
      runs.openOnce(due.ingestion(), request).ifPresent(run -> add(new QueuedRun(run, request)));
    }
  }

  private synchronized void add(QueuedRun job) {
    waiting.add(job);
    advance();
  }

  private synchronized List<QueuedRun> unfinished() {
    return Stream.concat(waiting.stream(), running.keySet().stream()).toList();
  }

  private synchronized void advance() {
    for (QueuedRun job : List.copyOf(waiting)) {
      long id = job.run().ingestion().id();
      if (!closed
          && running.size() < AT_ONCE
          && running.keySet().stream().noneMatch(other -> other.run().ingestion().id() == id)) {
        StageServices own = services.with(log(job.run()));
        RunPipeline pipeline = new RunPipeline(own);
        waiting.remove(job);
        running.put(job, pipeline);
        threads.execute(() -> carryOut(job, own, pipeline));
      }
    }
  }

  private void carryOut(QueuedRun job, StageServices own, RunPipeline pipeline) {
    try {
      // Its spec may have changed while it waited.
      Ingestion ingestion =
          policy.admit(
              own.ledger()
                  .ingestions()
                  .find(job.run().ingestion().id())
                  .orElseThrow(
                      () ->
                          new IngestionStateException(
                              "The ingestion was deleted while this run waited.")));
      UsageMeter.forgetIdleUsage();
      pipeline.run(
          ingestion,
          job.request(),
          Optional.of(ProcessCapacity.ofThisProcess().sharedBy(AT_ONCE).workers()));
    } catch (RuntimeException e) {
      abandon(
          job,
          e instanceof LadingException ? LadingException.reason(e) : "Unexpected failure: " + e);
    } finally {
      finished(job);
    }
  }

  private synchronized void finished(QueuedRun job) {
    running.remove(job);
    advance();
  }

  private void abandon(QueuedRun job, String why) {
    log(job.run()).warning(why);
    try {
      runs.abandon(job.run().ingestion(), job.request().key(), why);
    } catch (LadingException e) {
      log(job.run()).warning(LadingException.reason(e));
    }
  }

  private ProgressListener log(Run run) {
    String prefix = "%s, run %s: ".formatted(run.ingestion().name(), run.id());
    return new ProgressListener() {
      @Override
      public void event(String message) {
        services.listener().event(prefix + message);
      }

      @Override
      public void warning(String message) {
        services.listener().warning(prefix + message);
      }
    };
  }

  /** What has been read stays staged for the next run. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      running.values().forEach(RunPipeline::stop);
    }
    threads.shutdown();
    try {
      boolean unused = threads.awaitTermination(SECONDS_TO_STOP, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    unfinished()
        .forEach(job -> abandon(job, "The server was stopped. The next run goes on from here."));
  }
}
