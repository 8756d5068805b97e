package io.lading.spec;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.SpecException;
import io.lading.StoredJson;
import io.lading.spec.format.FormatSpec;
import io.lading.spec.parse.SpecSection;
import io.lading.spec.run.AlertReceiver;
import io.lading.spec.run.RunSpec;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.SchemaSpec;
import io.lading.spec.table.TableSpec;
import io.lading.spec.table.TransformStep;
import io.lading.spec.table.TransformStepParser;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A validated ingestion spec.
 *
 * @param json the spec as it was written, with its name and a canonical source path; parsing it
 *     gives this spec again, on any machine
 */
public record IngestionSpec(
    String name,
    Map<String, String> labels,
    SourceSpec source,
    FormatSpec format,
    SchemaSpec schema,
    TableSpec table,
    List<TransformStep> transforms,
    RunSpec run,
    List<AlertReceiver> alerts,
    String json) {

  static IngestionSpec from(JsonNode document) {
    SpecSection root =
        new SpecSection("", document)
            .allowing(
                "name",
                "labels",
                "source",
                "format",
                "schema",
                "table",
                "transforms",
                "run",
                "alerts");

    SourceSpec source = SourceSpec.from(root.section("source"));
    TableSpec table = TableSpec.from(root.section("table"));
    RunSpec run = RunSpec.from(root.section("run"));
    if (table.mode().overwrites() && source.maxFilesPerRun().isPresent()) {
      throw new SpecException(
          "An overwrite needs all of its files at once, so source.max_files_per_run cannot be set.");
    } else if (table.mode().overwrites() && source.queue().isPresent()) {
      throw new SpecException(
          "An overwrite needs all of its files at once, and an event may be late, so source.queue cannot be set.");
    } else if (table.mode().overwrites() && source.onChange() == SourceSpec.OnChange.APPEND) {
      throw new SpecException(
          "An overwrite keeps no earlier version of a file, so source.on_change cannot be append.");
    }
    return new IngestionSpec(
        root.parsed("name", IngestionSpec::checkName).orElse(table.name()),
        root.textMap("labels"),
        source,
        FormatSpec.from(root.section("format"), run.engine()),
        SchemaSpec.from(root.section("schema")),
        table,
        TransformStepParser.from(document.path("transforms")),
        run,
        AlertReceiver.from(document.path("alerts")),
        document.toString());
  }

  /** Parses {@link #json}. */
  public static IngestionSpec parse(String json) {
    return from(StoredJson.parse(json));
  }

  /** Whether a run's rows go through Spark on their way from the shards to the table. */
  public boolean refines() {
    return !transforms.isEmpty()
        || table.mode() != TableSpec.Mode.APPEND
        || !table.sortBy().isEmpty();
  }

  /**
   * The folder that holds all files of this file's partition, if the source is laid out so: its
   * own, or one that is named for a partition column and has only key=value folders between.
   */
  public Optional<String> partitionFolder(String file) {
    List<String> parts = List.of(source.path().relative(file).split("/", -1));
    List<String> folders = parts.subList(0, parts.size() - 1);
    int depth = folders.size();
    for (int up = depth; up > 0 && folders.get(up - 1).contains("="); up--) {
      String key = folders.get(up - 1).split("=", -1)[0];
      if (table.partitionBy().stream().anyMatch(term -> term.column().equalsIgnoreCase(key))) {
        depth = up;
        break;
      }
    }
    String folder = String.join("/", folders.subList(0, depth));
    return depth > 0 && (folder.contains("=") || source.dateLayout().isPresent())
        ? Optional.of(source.path().prefix() + folder)
        : Optional.empty();
  }

  /** Whether rows that were read under the other spec are what this one would have made. */
  public boolean readsLike(IngestionSpec other) {
    return format.equals(other.format)
        && schema.equals(other.schema)
        && refines() == other.refines()
        && table.mode() == other.table.mode()
        && transforms.isEmpty() == other.transforms.isEmpty()
        && (!transforms.isEmpty() || table.partitionBy().equals(other.table.partitionBy()));
  }

  private static String checkName(String name) {
    if (!name.matches("[A-Za-z0-9_][A-Za-z0-9_.-]{0,199}")) {
      throw new IllegalArgumentException("expected up to 200 letters, digits, '_', '.' and '-'");
    }
    return name;
  }
}
