package io.lading.publish;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.schema.RowLayout;
import io.lading.schema.SchemaConflict;
import io.lading.schema.TableColumns;
import io.lading.schema.evolve.SchemaChange;
import io.lading.spec.IngestionSpec;
import io.lading.table.TableDefinitions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.iceberg.SchemaParser;
import org.apache.iceberg.Table;

/**
 * How an intent changes the table's columns. It is stored with the intent, so that any publisher
 * makes the same commit. With transforms, the columns are those of their input.
 *
 * @param refinedBy the spec, if Spark processes the rows before the commit
 * @param emptyColumns the columns that have neither a type nor a value yet
 */
record SchemaCommitPlan(
    Optional<IngestionSpec> refinedBy,
    TableColumns base,
    TableColumns target,
    List<String> emptyColumns,
    Instant time,
    SchemaVersionStore.Applied versions) {
  /** Whether the table still has the columns that this starts from. */
  boolean startsFrom(Table table) {
    return refinedBy
        .map(spec -> TableDefinitions.input(table, spec))
        .orElseGet(() -> TableDefinitions.columns(table))
        .sameAs(base);
  }

  static SchemaCommitPlan of(
      IngestionSpec spec,
      TableColumns base,
      RowLayout layout,
      List<SchemaVersionStore.Approved> approved) {
    List<SchemaChange> changes = new ArrayList<>(SchemaChange.between(base, layout));
    Map<Integer, List<String>> carriedOut = new TreeMap<>();
    for (SchemaVersionStore.Approved version : approved) {
      List<SchemaConflict> conflicts = SchemaConflict.read(version.conflicts());
      List<SchemaChange> following =
          changes.stream().filter(change -> conflicts.stream().anyMatch(change::follows)).toList();
      carriedOut.put(version.version(), following.stream().map(SchemaChange::description).toList());
      changes.removeAll(following);
    }
    return new SchemaCommitPlan(
        Optional.of(spec).filter(IngestionSpec::refines),
        base,
        layout.columns(),
        layout.emptyColumns(),
        Instant.now().truncatedTo(java.time.temporal.ChronoUnit.MILLIS),
        new SchemaVersionStore.Applied(
            carriedOut,
            changes.stream().map(SchemaChange::description).toList(),
            changes.stream().flatMap(change -> change.file().stream()).distinct().toList(),
            SchemaParser.toJson(layout.schema())));
  }

  String toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    refinedBy.ifPresent(spec -> json.put("spec", spec.json()));
    emptyColumns.forEach(json.putArray("empty")::add);
    json.put("time", time.toEpochMilli());
    json.set("base", base.toJson());
    json.set("target", target.toJson());
    ObjectNode approved = json.putObject("approved");
    versions
        .approved()
        .forEach((version, changes) -> changes.forEach(approved.putArray(version.toString())::add));
    versions.changes().forEach(json.putArray("changes")::add);
    versions.files().forEach(json.putArray("files")::add);
    return json.toString();
  }

  static SchemaCommitPlan fromJson(String text) {
    JsonNode json = StoredJson.parse(text);
    TableColumns target = TableColumns.fromJson(json.path("target"));
    return new SchemaCommitPlan(
        json.optional("spec").map(spec -> IngestionSpec.parse(spec.asText())),
        TableColumns.fromJson(json.path("base")),
        target,
        StoredJson.texts(json.path("empty")),
        Instant.ofEpochMilli(json.path("time").asLong()),
        new SchemaVersionStore.Applied(
            json.path("approved")
                .propertyStream()
                .collect(
                    Collectors.toMap(
                        version -> Integer.valueOf(version.getKey()),
                        version -> StoredJson.texts(version.getValue()))),
            StoredJson.texts(json.path("changes")),
            StoredJson.texts(json.path("files")),
            SchemaParser.toJson(target.schema())));
  }
}
