package io.lading.cli;

import io.lading.cli.base.CommandResources;
import io.lading.cli.base.GracefulStop;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.StageLog;
import io.lading.ledger.run.Run;
import io.lading.runtime.RunHeartbeat;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The base class of the four stages' commands, which an orchestrator starts. */
abstract class StageCommand extends Subcommand {
  private static final String STOPPED =
      "Told to stop, as happens when a pod is evicted or deleted. Nothing is lost, and the stage can run again.";

  @Option(
      names = "--ingestion",
      required = true,
      paramLabel = "NAME",
      description = "The ingestion.")
  private String name;

  @Option(
      names = "--run-key",
      required = true,
      paramLabel = "KEY",
      description = "The same for all stages of one run.")
  private String key;

  private @Nullable StageLog log;
  private @Nullable RunHeartbeat heartbeat;

  String name() {
    return name;
  }

  String key() {
    return key;
  }

  StageLog log() {
    if (log == null) {
      log = new StageLog(err(), settings());
      log.put("stage", commandName());
      log.put("ingestion", name);
      log.put("run_key", key);
    }
    return log;
  }

  Run run(CommandResources resources) {
    Run run =
        resources.ledger().runs().latest(resources.ledger().ingestions().namedOrDeleted(name), key);
    return workOn(run, resources);
  }

  /** Keeps the run alive until the resources are closed. */
  Run workOn(Run run, CommandResources resources) {
    log().put("run", run.id());
    heartbeat = RunHeartbeat.ofStage(resources.ledger(), run);
    resources.closeFirst(this::endWork);
    return run;
  }

  /** Stops keeping the run alive, and records what this stage has used. */
  void endWork() {
    if (heartbeat != null) {
      heartbeat.close();
    }
  }

  /** Gives the work's exit status. If the process is told to stop meanwhile, the log says so. */
  int withStopNotice(IntSupplier work) {
    StageLog stageLog = log();
    Thread hook = new Thread(() -> stageLog.warning(STOPPED), "lading-stop-notice");
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      return work.getAsInt();
    } finally {
      GracefulStop.removeHook(hook);
    }
  }
}
