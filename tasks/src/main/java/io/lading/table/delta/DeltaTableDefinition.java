package io.lading.table.delta;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.lading.StoredJson;
import io.lading.table.TableDefinitions;
import java.util.HashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;

/**
 * A table's {@code protocol} and {@code metaData} actions. Columns are mapped by Iceberg's field
 * ids, which the data files carry. There are no partition columns: the data files have all values,
 * and statistics let readers skip files.
 */
record DeltaTableDefinition(JsonNode protocol, JsonNode metaData) {
  /**
   * No Delta writer knows this feature, so each refuses the table. VACUUM would delete Iceberg's
   * metadata.
   */
  static final String WRITER_FEATURE = "ladingWritesOnly";

  static DeltaTableDefinition of(Table table) {
    Set<String> features = new TreeSet<>(Set.of("columnMapping"));
    // A feature stays once it was needed, so that the protocol never goes down.
    if (table.schemas().values().stream()
        .flatMap(schema -> TypeUtil.indexById(schema.asStruct()).values().stream())
        .anyMatch(field -> field.type().equals(Types.TimestampType.withoutZone()))) {
      features.add("timestampNtz");
    }
    ObjectNode protocol = object().put("minReaderVersion", 3).put("minWriterVersion", 7);
    features.forEach(protocol.putArray("readerFeatures")::add);
    features.add(WRITER_FEATURE);
    features.forEach(protocol.putArray("writerFeatures")::add);

    ObjectNode metaData = object().put("id", TableDefinitions.uuid(table));
    metaData.putObject("format").put("provider", "parquet").putObject("options");
    metaData
        .put("schemaString", type(table.schema().asStruct(), table.schema()).toString())
        .putArray("partitionColumns");
    metaData
        .putObject("configuration")
        .put("delta.columnMapping.mode", "id")
        .put(
            "delta.columnMapping.maxColumnId",
            Integer.toString(TableDefinitions.columns(table).lastId()));
    return new DeltaTableDefinition(protocol, metaData);
  }

  /** Whether Lading wrote it. */
  boolean isOurs() {
    return StoredJson.texts(protocol.path("writerFeatures")).contains(WRITER_FEATURE);
  }

  /** The name under which statistics know a field, whatever it is renamed to. */
  static String physicalName(NestedField field) {
    return "col-" + field.fieldId();
  }

  private static JsonNode type(Type type, Schema schema) {
    return switch (type.typeId()) {
      case STRUCT -> struct(type.asStructType(), schema);
      case LIST ->
          object()
              .put("type", "array")
              .put("containsNull", true)
              .set("elementType", typeOf(type.asListType().fields().get(0), schema));
      case MAP ->
          object()
              .put("type", "map")
              .put("valueContainsNull", true)
              .<ObjectNode>set("keyType", typeOf(type.asMapType().fields().get(0), schema))
              .set("valueType", typeOf(type.asMapType().fields().get(1), schema));
      case BOOLEAN, LONG, FLOAT, DOUBLE, DATE, STRING, BINARY, DECIMAL ->
          TextNode.valueOf(type.toString().replace(" ", ""));
      case INTEGER -> TextNode.valueOf("integer");
      case FIXED -> TextNode.valueOf("binary");
      case TIMESTAMP ->
          TextNode.valueOf(
              type.equals(Types.TimestampType.withZone()) ? "timestamp" : "timestamp_ntz");
      default -> JsonNodeFactory.instance.missingNode();
    };
  }

  private static JsonNode typeOf(NestedField field, Schema schema) {
    JsonNode type = type(field.type(), schema);
    if (type.isMissingNode()) {
      throw new DeltaLogException(
          "Delta has no type for the column %s, which is a %s."
              .formatted(schema.findColumnName(field.fieldId()), field.type()));
    }
    return type;
  }

  private static JsonNode struct(Types.StructType struct, Schema schema) {
    ObjectNode json = object().put("type", "struct");
    ArrayNode fields = json.putArray("fields");
    Set<String> names = new HashSet<>();
    for (NestedField field : struct.fields()) {
      if (!names.add(field.name().toLowerCase(Locale.ROOT))) {
        throw new DeltaLogException(
            "Delta cannot tell the column %s from another that differs only in case. Rename it."
                .formatted(schema.findColumnName(field.fieldId())));
      }
      ObjectNode metadata =
          fields
              .addObject()
              .put("name", field.name())
              .<ObjectNode>set("type", typeOf(field, schema))
              .put("nullable", true)
              .putObject("metadata")
              .put("delta.columnMapping.id", field.fieldId())
              .put("delta.columnMapping.physicalName", physicalName(field));
      Optional.ofNullable(field.doc()).ifPresent(doc -> metadata.put("comment", doc));
    }
    return json;
  }

  private static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }
}
