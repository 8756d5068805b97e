package io.lading.cli;

import io.lading.ProcessCapacity;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.GracefulStop;
import io.lading.ledger.run.Run;
import io.lading.stage.ProcessShardStage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The main class of the third stage. A bad file never makes it fail. */
@Command(
    name = "process-shard",
    description = "Stage 3: claim, read and stage files until none is left.",
    footer = "  lading process-shard --ingestion raw.bills --run-key r1")
public final class ProcessShardMain extends StageCommand {
  @Option(names = "--shard", paramLabel = "I", description = "Its number, for the log.")
  private int number;

  public static void main(String[] args) {
    Lading.main("process-shard", args);
  }

  @Override
  public Integer call() {
    return withStopNotice(this::runStage);
  }

  private int runStage() {
    log().put("shard", number);
    try (GracefulStop stop = new GracefulStop();
        // A shard's Spark is always its own.
        CommandResources resources =
            new CommandResources(settings().without("LADING_SPARK_"), log())) {
      ProcessShardStage shard = new ProcessShardStage(resources.services());
      stop.onSignal(shard::stop);
      Run run = run(resources);
      log().event("Started");
      shard.run(run, ProcessCapacity.ofThisProcess().workers());
      log()
          .event(
              shard.isStopped()
                  ? "Stopped on request, and holds no file"
                  : "No file is left to read");
    }
    return ExitStatus.DONE;
  }
}
