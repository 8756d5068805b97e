package io.lading.cli;

import io.lading.cli.base.CommandResources;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.StageLog;
import io.lading.ledger.run.Run;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The base class of the four stages' commands, which an orchestrator starts. */
abstract class StageCommand extends Subcommand {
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
    log().put("run", run.id());
    return run;
  }
}
