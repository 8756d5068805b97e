package io.lading.cli.load;

import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that describe a spec on the command line. */
final class SpecOptions {
  @Parameters(
      index = "0",
      paramLabel = "SOURCE",
      description = "A folder, a file, or an s3://, gs:// or abfss:// URL.")
  private String source;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Set a spec key, such as format.bad_records=quarantine. VALUE is YAML.")
  private List<String> assignments = new ArrayList<>();

  IngestionSpec spec(String table) {
    SpecDocument document = SpecDocument.of(source, table);
    assignments.forEach(document::set);
    return document.validate();
  }

  /** The argument as it was typed, unless {@code --set} makes it more than a name or a path. */
  Optional<String> plainSource() {
    return assignments.isEmpty() ? Optional.of(source) : Optional.empty();
  }
}
