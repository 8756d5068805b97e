package io.lading.cli;

import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.spec.SpecDocument;
import picocli.CommandLine.Command;

@Command(
    name = "json-schema",
    description = "Print the spec's JSON Schema, with which an editor checks and completes it.",
    footer = "  lading json-schema > lading.schema.json")
final class JsonSchemaCommand extends Subcommand {
  @Override
  public Integer call() {
    out().print(SpecDocument.jsonSchema());
    return ExitStatus.DONE;
  }
}
