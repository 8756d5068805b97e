package io.lading.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.ShardCountConverter;
import io.lading.stage.ReconcileStage;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The main class of the second stage, which queues the new and changed files. */
@Command(
    name = "reconcile",
    description = "Stage 2: queue what is new, and choose the number of shards.",
    footer = "  lading reconcile --ingestion raw.bills --run-key r1")
public final class ReconcileMain extends StageCommand {
  @Option(
      names = "--shards",
      paramLabel = "N",
      converter = ShardCountConverter.class,
      description = "Default: by the number of files and bytes.")
  private @Nullable Integer shards;

  @Option(names = "--output", paramLabel = "FILE", description = "Also write the result there.")
  private @Nullable Path output;

  public static void main(String[] args) {
    Lading.main("reconcile", args);
  }

  @Override
  public Integer call() {
    return withStopNotice(this::runStage);
  }

  private int runStage() {
    try (CommandResources resources = open(log())) {
      ReconcileStage.PlannedWork work =
          new ReconcileStage(resources.services()).run(run(resources), Optional.ofNullable(shards));
      report(
          JsonNodeFactory.instance
              .objectNode()
              .put("shards", work.shards())
              .put("files", work.files())
              .put("bytes", work.bytes()),
          output);
    }
    return ExitStatus.DONE;
  }
}
