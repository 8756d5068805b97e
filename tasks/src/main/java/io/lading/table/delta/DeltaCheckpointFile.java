package io.lading.table.delta;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.lading.StoredJson;
import io.lading.schema.value.ValueFormatter;
import io.lading.table.WholeFileWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.Schema;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.data.parquet.GenericParquetWriter;
import org.apache.iceberg.formats.FormatModelRegistry;
import org.apache.iceberg.formats.ReadBuilder;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.io.FileAppender;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.io.InputFile;
import org.apache.iceberg.parquet.Parquet;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;

/** Writes and reads a checkpoint, which is a Parquet file with one action in each row. */
final class DeltaCheckpointFile {
  /** It has no rows for removed files, which only VACUUM would use. */
  private static final Schema SCHEMA =
      new Schema(
          TypeUtil.assignFreshIds(
                  Types.StructType.of(
                      struct(
                          "protocol",
                          field("minReaderVersion", Types.IntegerType.get()),
                          field("minWriterVersion", Types.IntegerType.get()),
                          texts("readerFeatures"),
                          texts("writerFeatures")),
                      struct(
                          "metaData",
                          text("id"),
                          struct("format", text("provider"), textMap("options")),
                          text("schemaString"),
                          texts("partitionColumns"),
                          textMap("configuration")),
                      struct(
                          "add",
                          text("path"),
                          textMap("partitionValues"),
                          number("size"),
                          number("modificationTime"),
                          field("dataChange", Types.BooleanType.get()),
                          text("stats"))),
                  new AtomicInteger()::incrementAndGet)
              .asStructType()
              .fields());

  /** Gives the actions of a checkpoint, each as its kind and its fields. */
  interface ActionSource {
    void forEach(BiConsumer<String, JsonNode> actions) throws IOException;
  }

  private DeltaCheckpointFile() {}

  /** Gives the number of actions. */
  static long write(FileIO io, String location, ActionSource actions) throws IOException {
    Path local = Files.createTempFile("lading-checkpoint", ".parquet");
    try {
      FileAppender<Record> rows =
          Parquet.write(org.apache.iceberg.Files.localOutput(local.toFile()))
              .overwrite()
              .schema(SCHEMA)
              .set(TableProperties.PARQUET_COMPRESSION, "snappy")
              .set(TableProperties.PARQUET_ROW_GROUP_SIZE_BYTES, "16000000")
              .createWriterFunc(GenericParquetWriter::create)
              .build();
      try (rows) {
        actions.forEach(
            (kind, action) ->
                rows.add(
                    record(
                        JsonNodeFactory.instance.objectNode().set(kind, action),
                        SCHEMA.asStruct())));
      }
      WholeFileWriter.write(io, location, out -> Files.copy(local, out));
      return rows.metrics().recordCount();
    } finally {
      Files.deleteIfExists(local);
    }
  }

  static void read(InputFile file, Consumer<JsonNode> actions) throws IOException {
    ReadBuilder<Record, ?> reader =
        FormatModelRegistry.readBuilder(FileFormat.PARQUET, Record.class, file);
    try (CloseableIterable<Record> rows =
        reader
            .project(TypeUtil.selectNot(SCHEMA, Set.of(SCHEMA.findField("add.stats").fieldId())))
            .build()) {
      rows.forEach(row -> actions.accept(StoredJson.parse(ValueFormatter.asJson(row))));
    }
  }

  private static Record record(JsonNode json, Types.StructType type) {
    Record record = GenericRecord.create(type);
    for (NestedField field : type.fields()) {
      JsonNode value = json.path(field.name());
      record.setField(
          field.name(),
          value.isMissingNode()
              ? null
              : switch (field.type().typeId()) {
                case STRUCT -> record(value, field.type().asStructType());
                case LIST -> StoredJson.texts(value);
                case MAP ->
                    value
                        .propertyStream()
                        .collect(
                            Collectors.toMap(
                                Map.Entry::getKey, entry -> entry.getValue().asText()));
                case INTEGER -> value.asInt();
                case LONG -> value.asLong();
                case BOOLEAN -> value.asBoolean();
                default -> value.asText();
              });
    }
    return record;
  }

  private static NestedField struct(String name, NestedField... fields) {
    return field(name, Types.StructType.of(fields));
  }

  private static NestedField field(String name, Type type) {
    return NestedField.optional(0, name, type);
  }

  private static NestedField text(String name) {
    return field(name, Types.StringType.get());
  }

  private static NestedField number(String name) {
    return field(name, Types.LongType.get());
  }

  private static NestedField texts(String name) {
    return field(name, Types.ListType.ofOptional(0, Types.StringType.get()));
  }

  private static NestedField textMap(String name) {
    return field(
        name, Types.MapType.ofOptional(0, 0, Types.StringType.get(), Types.StringType.get()));
  }
}
