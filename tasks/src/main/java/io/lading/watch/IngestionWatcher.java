package io.lading.watch;

import io.lading.IngestionStateException;
import io.lading.LadingException;
import io.lading.SpecException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.RunRequest;
import io.lading.ledger.run.WatchedRunStore;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.source.SourceException;
import io.lading.stage.FinalizeStage;
import io.lading.stage.RunPipeline;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;

/**
 * Loads an ingestion's files as they arrive, until it is stopped. Its runs are ordinary ones, so
 * others may run beside them.
 */
public final class IngestionWatcher {
  /**
   * Some work changes no listing: a date that leaves the lookback, a retention that ends, a full
   * listing that is due.
   */
  private static final Duration RUN_AT_LEAST_EVERY = Duration.ofHours(1);

  private static final Duration FIRST_RETRY_OF_FILES = Duration.ofMinutes(1);
  private static final Duration SHORTEST_PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);
  private static final long SECONDS_TO_FINISH_RUN = 8;

  /** Leaves a run open, so that it lists again once the source is quiet. */
  private static final class UploadBegunException extends RuntimeException {}

  private final StageServices services;
  private final ProgressListener log;
  private final WatchLog runLog;
  private final long ingestionId;
  private final WatchOptions options;
  private final Consumer<RunPipeline.RunResult> reporter;
  private final WatchUpkeep upkeep;
  private final RepeatTimer nextRun = new RepeatTimer(RUN_AT_LEAST_EVERY);
  private final CountDownLatch stopping = new CountDownLatch(1);
  private volatile @Nullable RunPipeline pipeline;
  private @Nullable ChangeDetector detector;
  private Duration retryOfFiles = FIRST_RETRY_OF_FILES;
  private Duration pause = Duration.ZERO;
  private String state = "";
  private String runKey = newRunKey();

  /**
   * Throws a {@link SpecException} if the ingestion cannot be watched.
   *
   * @param reporter is given each run that was not idle
   */
  public IngestionWatcher(
      StageServices services,
      Ingestion ingestion,
      WatchOptions options,
      Consumer<RunPipeline.RunResult> reporter) {
    ChangeDetector.requireWatchable(ingestion, options);
    this.log = services.listener();
    this.runLog = new WatchLog(log);
    this.services = services.with(runLog);
    this.ingestionId = ingestion.id();
    this.options = options;
    this.reporter = reporter;
    this.upkeep = new WatchUpkeep(this.services);
  }

  /**
   * Makes {@link #run} return. A run that is under way gets a few seconds to end, and then leaves
   * its files to the next.
   */
  public void stop() {
    stopping.countDown();
    CompletableFuture.delayedExecutor(SECONDS_TO_FINISH_RUN, TimeUnit.SECONDS)
        .execute(() -> Optional.ofNullable(pipeline).ifPresent(RunPipeline::stop));
  }

  public void run() {
    try {
      long next;
      do {
        long began = System.nanoTime();
        next = began + roundOrPause().toNanos();
      } while (!stopping.await(next - System.nanoTime(), TimeUnit.NANOSECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      closeDetector();
    }
    log.event("Stopped watching");
  }

  /**
   * Gives the time from its start to that of the next. No failure ends the watcher: its cause may
   * be fixed at any time.
   */
  private Duration roundOrPause() {
    long began = System.nanoTime();
    try {
      Duration interval = round();
      if (!pause.isZero()) {
        pause = Duration.ZERO;
        runLog.forgetWarnings();
        log.event("Working again");
      }
      return interval;
    } catch (RuntimeException e) {
      runLog.warning(
          (e instanceof LadingException ? LadingException.reason(e) : "Unexpected failure: " + e)
              + " (trying again)");
      pause = ObjectUtils.median(SHORTEST_PAUSE, pause.multipliedBy(2), LONGEST_PAUSE);
      nextRun.restart(Duration.ZERO);
      return pause.plusNanos(System.nanoTime() - began);
    }
  }

  private Duration round() {
    Optional<Ingestion> found = services.ledger().ingestions().find(ingestionId);
    if (found.isEmpty() || found.get().paused()) {
      enter(
          found.isEmpty()
              ? "The ingestion was deleted. Waiting until it is made again"
              : "The ingestion is paused. Waiting until it is resumed");
      return options.interval(false);
    }
    Ingestion ingestion = found.get();
    ChangeDetector changes;
    try {
      changes = detectorFor(ingestion);
      if (changes.isRunDue(nextRun.isDue()) && stopping.getCount() > 0) {
        load(ingestion, changes);
      }
    } catch (UploadBegunException e) {
      return options.interval(false);
    } catch (SourceException | SpecException e) {
      recordFailure(ingestion, e);
      upkeep.doWhatIsDue(ingestion);
      throw e;
    }
    if (stopping.getCount() > 0) {
      upkeep.doWhatIsDue(ingestion);
    }
    return changes.interval();
  }

  private ChangeDetector detectorFor(Ingestion ingestion) {
    if (detector == null || !detector.isFor(ingestion)) {
      boolean changed = detector != null && !detector.hasSpecOf(ingestion);
      closeDetector();
      detector = new ChangeDetector(services, ingestion, options);
      if (changed) {
        log.event("The spec has changed");
      }
    }
    enter(
        "Watching %s, every %s s"
            .formatted(
                ingestion.spec().source().path(),
                BigDecimal.valueOf(detector.interval().toMillis(), 3)
                    .stripTrailingZeros()
                    .toPlainString()));
    return detector;
  }

  private void load(Ingestion ingestion, ChangeDetector changes) {
    RunPipeline run =
        new RunPipeline(
            services.withSources(unused -> changes.source()),
            () -> {
              if (!changes.isStillQuiet()) {
                throw new UploadBegunException();
              }
            });
    pipeline = run;
    // After a failure the key stays, so a run that an outage of the ledger has left open goes on.
    RunPipeline.RunResult result = run.run(ingestion, request(), options.shards());
    runKey = newRunKey();
    upkeep.noteCommit(changes.markLoaded());
    boolean complete = result.verdict().finished() && result.verdict().totals().failed() == 0;
    retryOfFiles =
        complete
            ? FIRST_RETRY_OF_FILES
            : ObjectUtils.min(retryOfFiles.multipliedBy(2), RUN_AT_LEAST_EVERY);
    nextRun.restart(complete ? RUN_AT_LEAST_EVERY : retryOfFiles.dividedBy(2));
    if (!result.verdict().forgotten()) {
      reporter.accept(result);
    }
  }

  /**
   * A source that cannot be looked at must show in the health, as it would after a scheduled run.
   */
  private void recordFailure(Ingestion ingestion, LadingException failure) {
    if (!(failure instanceof IngestionStateException)) {
      new FinalizeStage(services)
          .giveUp(
              services.ledger().runs().open(ingestion, request()), LadingException.reason(failure));
    }
  }

  private RunRequest request() {
    return new RunRequest(runKey, WatchedRunStore.TRIGGER, Optional.empty(), false, true);
  }

  private static String newRunKey() {
    return "watch-" + UUID.randomUUID();
  }

  private void enter(String next) {
    if (!next.equals(state)) {
      log.event(next);
    }
    state = next;
  }

  private void closeDetector() {
    if (detector != null) {
      detector.close();
      detector = null;
    }
  }
}
