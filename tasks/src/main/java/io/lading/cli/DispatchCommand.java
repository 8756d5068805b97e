package io.lading.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.access.SpecAccessPolicy;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.cli.output.StageLog;
import io.lading.monitor.PeriodicChecks;
import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "dispatch",
    description = "For an orchestrator: send alerts, and list the API's ingestions that are due.",
    footer = "  lading dispatch --output due.json")
final class DispatchCommand extends Subcommand {
  @Option(names = "--output", paramLabel = "FILE", description = "Also write the result there.")
  private @Nullable Path output;

  @Override
  public Integer call() {
    try (CommandResources resources = open(new StageLog(err(), settings()))) {
      PeriodicChecks checks = new PeriodicChecks(resources.services());
      ObjectNode result = JsonNodeFactory.instance.objectNode();
      ArrayNode runs = result.putArray("due");
      SpecAccessPolicy policy =
          SpecAccessPolicy.ofDispatcher(settings(), resources.ledger().tenants());
      checks
          .allowedAndDue(Instant.now(), policy)
          .forEach(
              due ->
                  runs.addObject()
                      .put("ingestion", due.ingestion().name())
                      .put("run_key", due.key())
                      .put("scheduled_date", due.date().toString()));
      checks.checkIngestions();
      report(result, output);
    }
    return ExitStatus.DONE;
  }
}
