package io.lading.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.StoredJson;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.ledger.run.Run;
import io.lading.stage.FinalizeStage;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The main class of the last stage, which publishes. Its exit status says whether the run
 * succeeded.
 */
@Command(
    name = "finalize",
    description = "Stage 4: publish, and give the run's verdict.",
    footer = "  lading finalize --ingestion raw.bills --run-key r1")
public final class FinalizeMain extends StageCommand {
  @Option(names = "--output", paramLabel = "FILE", description = "Also write the result there.")
  private @Nullable Path output;

  public static void main(String[] args) {
    Lading.main("finalize", args);
  }

  @Override
  public Integer call() {
    return withStopNotice(this::runStage);
  }

  private int runStage() {
    FinalizeStage.RunVerdict verdict;
    JsonNode result;
    try (CommandResources resources = open(log())) {
      Run run = run(resources);
      verdict = new FinalizeStage(resources.services(), this::endWork).run(run);
      result = resources.ledger().reports().run(run.id());
      StoredJson.texts(result.path("errors"))
          .forEach(verdict.problems().isEmpty() ? log()::warning : log()::error);
    }
    // A pod's log has both streams, so a long result is printed when nothing else is.
    report(result, output);
    return verdict.problems().isEmpty() ? ExitStatus.DONE : ExitStatus.COULD_NOT_FINISH;
  }
}
