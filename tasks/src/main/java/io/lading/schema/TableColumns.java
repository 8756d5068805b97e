package io.lading.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.Schema;
import org.apache.iceberg.SchemaParser;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.TimestampType;

/**
 * A table's columns and partitioning, as they are or as they will be.
 *
 * @param notes what Lading remembers about the columns, as it is kept in a table property
 * @param lastId the highest field id that has been given out
 * @param formerNames by field id, the names of the fields that somebody has renamed
 * @param formerPartitions the fields that only the table's older partition specs have
 */
public record TableColumns(
    Schema schema,
    String notes,
    List<Partition> partitions,
    int lastId,
    List<Partition> formerPartitions,
    Map<Integer, List<String>> formerNames)
    implements Serializable {
  public static final String SOURCE_FILE = "_source_file";
  public static final String INGESTED_AT = "_ingested_at";
  public static final String RESCUED = "_rescued";

  /** Orders the rows of change files. A preset adds it to the records, and a merge uses it. */
  public static final String CHANGE_ORDER = "_change_order";

  public static final List<String> OURS = List.of(RESCUED, SOURCE_FILE, INGESTED_AT);

  /** One partition field, without the id that the table gives it. */
  public record Partition(String name, int sourceId, String transform) implements Serializable {}

  public TableColumns(Schema schema, String notes, List<Partition> partitions, int lastId) {
    this(schema, notes, partitions, lastId, List.of(), Map.of());
  }

  public TableColumns(
      Schema schema,
      String notes,
      List<Partition> partitions,
      int lastId,
      List<Partition> formerPartitions) {
    this(schema, notes, partitions, lastId, formerPartitions, Map.of());
  }

  public TableColumns withFormerNames(Map<Integer, List<String>> names) {
    return new TableColumns(schema, notes, partitions, lastId, formerPartitions, names);
  }

  /** The names that a field had before, the latest first. */
  public List<String> formerNames(NestedField field) {
    return formerNames.getOrDefault(field.fieldId(), List.of());
  }

  /** A new table, before any file has been read. */
  public static TableColumns initial() {
    return new TableColumns(
        new Schema(ours(SOURCE_FILE, 1), ours(INGESTED_AT, 2)), "{}", List.of(), 2);
  }

  public static NestedField ours(String name, int id) {
    return switch (name) {
      case SOURCE_FILE ->
          NestedField.optional(
              id, name, Types.StringType.get(), "The file that this row came from");
      case INGESTED_AT ->
          NestedField.optional(id, name, TimestampType.withZone(), "When its file was read");
      default ->
          NestedField.optional(
              id, name, Types.StringType.get(), "Values that did not fit, as JSON");
    };
  }

  /** Whether any column but Lading's own exists. */
  public boolean established() {
    return schema.columns().stream().anyMatch(column -> !OURS.contains(column.name()));
  }

  /** The fields of every partition spec. Iceberg binds them all to the current schema. */
  public Stream<Partition> allPartitions() {
    return Stream.concat(partitions.stream(), formerPartitions.stream());
  }

  /** Whether any partition spec needs this column, or a field within it, to keep its id. */
  public boolean isPartitionSource(NestedField column) {
    return allPartitions()
        .anyMatch(
            partition ->
                TypeUtil.indexById(Types.StructType.of(column)).containsKey(partition.sourceId()));
  }

  public TableColumns unpartitioned() {
    return new TableColumns(schema, notes, List.of(), lastId, List.of(), formerNames);
  }

  /** Iceberg's schemas have no {@code equals}. */
  public boolean sameAs(TableColumns other) {
    return schema.sameSchema(other.schema)
        && notes.equals(other.notes)
        && partitions.equals(other.partitions)
        && formerPartitions.equals(other.formerPartitions)
        && lastId == other.lastId;
  }

  public JsonNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("schema", SchemaParser.toJson(schema)).put("notes", notes).put("last_id", lastId);
    write(partitions, json.putArray("partitions"));
    write(formerPartitions, json.putArray("former_partitions"));
    formerNames.forEach(
        (id, names) ->
            names.forEach(json.withObjectProperty("former_names").putArray(id.toString())::add));
    return json;
  }

  private static void write(List<Partition> partitions, ArrayNode terms) {
    partitions.forEach(
        term ->
            terms
                .addObject()
                .put("name", term.name())
                .put("source", term.sourceId())
                .put("transform", term.transform()));
  }

  public static TableColumns fromJson(JsonNode json) {
    return new TableColumns(
        SchemaParser.fromJson(json.path("schema").asText()),
        json.path("notes").asText(),
        read(json.path("partitions")),
        json.path("last_id").asInt(),
        read(json.path("former_partitions")),
        json.path("former_names")
            .propertyStream()
            .collect(
                Collectors.toMap(
                    field -> Integer.valueOf(field.getKey()),
                    field -> StoredJson.texts(field.getValue()))));
  }

  private static List<Partition> read(JsonNode terms) {
    return terms
        .valueStream()
        .map(
            term ->
                new Partition(
                    term.path("name").asText(),
                    term.path("source").asInt(),
                    term.path("transform").asText()))
        .toList();
  }
}
