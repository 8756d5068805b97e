package io.lading.spec;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.SpecException;
import io.lading.StoredJson;
import io.lading.spec.format.FormatSpec;
import io.lading.spec.parse.SpecSection;
import io.lading.spec.run.AlertReceiver;
import io.lading.spec.run.RunSpec;
import io.lading.spec.source.DeliveryPattern;
import io.lading.spec.source.PresetName;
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
    String tenant,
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
                "tenant",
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
    checkDeliveries(source, table);
    return new IngestionSpec(
        root.parsed("name", IngestionSpec::checkName).orElse(table.name()),
        root.parsed("tenant", TenantName::check).orElse(TenantName.DEFAULT),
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

  private static void checkDeliveries(SourceSpec source, TableSpec table) {
    Optional<DeliveryPattern> pattern = source.deliveries().pattern();
    if (source.onChange() == SourceSpec.OnChange.APPEND
        && (table.mode().overwrites() || pattern.isPresent())) {
      throw new SpecException(
          "%s keeps no earlier version of a file, so source.on_change cannot be append."
              .formatted(pattern.isPresent() ? "A delivery" : "An overwrite"));
    } else if (pattern.isEmpty()) {
      return;
    } else if (source.preset().filter(PresetName::isVendor).isPresent()) {
      throw new SpecException(
          "source.deliveries and source.preset both describe the folders. Remove one of them.");
    } else if (pattern.get().hasPeriod() && table.mode().overwrites()) {
      throw new SpecException(
          "With {period} in source.deliveries, a delivery replaces its own period and nothing else. Remove table.mode.");
    } else if (!pattern.get().hasVersion() && source.afterLoad().isPresent()) {
      throw new SpecException(
          "Without {version} in source.deliveries, a period is what its folder holds, so source.after_load cannot take files away.");
    }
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

  /** Whether a transform's result for one file's rows may depend on the run's other files. */
  public boolean comparesRows() {
    return transforms.stream()
        .anyMatch(
            step ->
                step instanceof TransformStep.Deduplicate
                    || (step instanceof TransformStep.Sql sql && sql.mayCompareRows()));
  }

  /** Whether a query may read the ingestion's own table, as one that drops known keys does. */
  public boolean readsOwnTable() {
    return transforms.stream()
        .anyMatch(step -> step instanceof TransformStep.Sql sql && sql.mayRead(table.name()));
  }

  /** Whether rows that were read under the other spec are what this one would have made. */
  public boolean readsLike(IngestionSpec other) {
    return source.takesSameFilesAs(other.source)
        && format.equals(other.format)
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
