package io.lading.runtime;

import io.lading.ledger.Ledger;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStore;
import io.lading.usage.UsageMeter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * Tells the ledger that this process works on a run, so that the run is not ended as abandoned, and
 * what it has used for the run.
 */
public final class RunHeartbeat implements AutoCloseable {
  private final Ledger ledger;
  private final Run run;
  private final UUID stage = UUID.randomUUID();
  private final UsageMeter meter = UsageMeter.open();
  private final LeaseHeartbeat beats;
  private boolean closed;

  private RunHeartbeat(Ledger ledger, Run run, Duration limit) {
    this.ledger = ledger;
    this.run = run;
    this.beats =
        new LeaseHeartbeat(
            limit,
            Optional.empty(),
            () -> {
              ledger.runs().keepAlive(List.of(run), limit);
              recordUsage();
              return true;
            });
  }

  /** For one stage. It opens the run again if the wait for this stage was too long. */
  public static RunHeartbeat ofStage(Ledger ledger, Run run) {
    Duration limit = run.ingestion().spec().run().abandonAfter();
    ledger.runs().keepAlive(List.of(run), limit);
    return new RunHeartbeat(ledger, run, limit);
  }

  /** For a process that has just opened the run, and carries out all of its stages. */
  public static RunHeartbeat ofWholeRun(Ledger ledger, Run run) {
    return new RunHeartbeat(ledger, run, RunStore.SILENCE_OF_ONE_PROCESS);
  }

  private synchronized void recordUsage() {
    ledger.runUsage().record(run, stage, meter.read());
  }

  /** Only the first call does anything. */
  @Override
  public void close() {
    if (!closed) {
      closed = true;
      beats.close();
      meter.close();
      recordUsage();
    }
  }
}
