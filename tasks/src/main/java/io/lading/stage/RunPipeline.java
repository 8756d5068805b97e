package io.lading.stage;

import io.lading.LadingException;
import io.lading.ProcessCapacity;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunRequest;
import io.lading.ledger.run.RunStore;
import io.lading.runtime.RunHeartbeat;
import io.lading.runtime.StageServices;
import java.time.LocalDate;
import java.util.Optional;
import java.util.UUID;

/** Runs all four stages in one process. */
public final class RunPipeline {
  /** The run, and how it ended. */
  public record RunResult(Run run, FinalizeStage.RunVerdict verdict) {}

  private final StageServices services;
  private final ProcessShardStage shard;
  private final Runnable afterListing;

  public RunPipeline(StageServices services) {
    this(services, () -> {});
  }

  /** With a check of each listing, before anything is queued from it. */
  public RunPipeline(StageServices services, Runnable afterListing) {
    this.services = services;
    this.afterListing = afterListing;
    this.shard = new ProcessShardStage(services);
  }

  /** Makes {@link #run} end soon, with what has been read staged for the next run. */
  public void stop() {
    shard.stop();
  }

  /**
   * Runs the ingestion once.
   *
   * @param date the one date to cover, if not everything new
   * @param shards the number of workers, if not one for each core
   */
  public RunResult run(Ingestion ingestion, Optional<LocalDate> date, Optional<Integer> shards) {
    return run(
        ingestion,
        new RunRequest("command-" + UUID.randomUUID(), "manual", date, date.isPresent(), true),
        shards);
  }

  /** The same, for a run that may have been opened already. */
  public RunResult run(Ingestion ingestion, RunRequest request, Optional<Integer> shards) {
    Run opened = new DiscoverStage(services).open(ingestion, request);
    try (RunHeartbeat heartbeat = RunHeartbeat.ofWholeRun(services.ledger(), opened)) {
      return carryOut(opened, request.key(), shards, new FinalizeStage(services, heartbeat::close));
    }
  }

  private RunResult carryOut(
      Run opened, String key, Optional<Integer> shards, FinalizeStage finalize) {
    Ingestion ingestion = opened.ingestion();
    RunStore runs = services.ledger().runs();

    try {
      new DiscoverStage(services).list(opened);
      afterListing.run();
      int workers =
          new ReconcileStage(services)
              .run(
                  runs.latest(ingestion, key),
                  shards.or(() -> Optional.of(ProcessCapacity.ofThisProcess().workers())))
              .shards();
      shard.run(runs.latest(ingestion, key), Math.max(1, workers));
    } catch (LedgerException e) {
      throw e;
    } catch (LadingException e) {
      finalize.giveUp(opened, LadingException.reason(e));
      throw e;
    }
    Run run = runs.latest(ingestion, key);
    return new RunResult(
        run,
        shard.isStopped()
            ? finalize.giveUp(run, "It was stopped. The next run goes on from here.")
            : finalize.run(run));
  }
}
