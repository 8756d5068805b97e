package io.lading.runtime;

import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStore;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Tells the ledger that this process works on a run, so that the run is not ended as abandoned. */
public final class RunHeartbeat implements AutoCloseable {
  private final LeaseHeartbeat beats;

  private RunHeartbeat(RunStore runs, Run run, Duration limit) {
    this.beats =
        new LeaseHeartbeat(
            limit,
            Optional.empty(),
            () -> {
              runs.keepAlive(List.of(run), limit);
              return true;
            });
  }

  /** For one stage. It opens the run again if the wait for this stage was too long. */
  public static RunHeartbeat ofStage(RunStore runs, Run run) {
    Duration limit = run.ingestion().spec().run().abandonAfter();
    runs.keepAlive(List.of(run), limit);
    return new RunHeartbeat(runs, run, limit);
  }

  /** For a process that has just opened the run, and carries out all of its stages. */
  public static RunHeartbeat ofWholeRun(RunStore runs, Run run) {
    return new RunHeartbeat(runs, run, RunStore.SILENCE_OF_ONE_PROCESS);
  }

  @Override
  public void close() {
    beats.close();
  }
}
