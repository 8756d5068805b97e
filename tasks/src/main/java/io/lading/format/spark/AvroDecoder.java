package io.lading.format.spark;

import io.lading.format.DeclaredText;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.Row;
import io.lading.format.spark.SparkRowConverters.ColumnConverter;
import io.lading.spec.format.ReaderOptions;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.LogicalTypes;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.spark.sql.avro.AvroDeserializer;
import org.apache.spark.sql.avro.SchemaConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.NoopFilters;
import org.apache.spark.sql.catalyst.util.RebaseDateTime.RebaseSpec;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * Reads Avro with Spark's deserializer, and converts the logical types that Spark would read as
 * plain numbers.
 */
final class AvroDecoder implements FileDecoder {
  private final AvroBlockReader blocks;
  private final DeclaredValueConverter conversion;
  private final Schema schema;
  private final SparkRowConverters.StructConverter columns;
  private final GenericDatumReader<Object> reader;
  private final AvroDeserializer deserializer;
  private BinaryDecoder block = DecoderFactory.get().binaryDecoder(new byte[0], null);
  private long left;

  private AvroDecoder(AvroBlockReader blocks, DeclaredValueConverter conversion)
      throws IOException {
    this.blocks = blocks;
    this.conversion = conversion;
    Map<String, String> metadata = blocks.readHeader();
    this.schema =
        asRecord(
            new Schema.Parser(NameValidator.NO_VALIDATION)
                .setValidateDefaults(false)
                .parse(metadata.getOrDefault(DataFileConstants.SCHEMA, "")));
    check(schema, "", new HashSet<>(), new DeclaredValueConverter(), 0);
    StructType type = (StructType) SchemaConverters.toSqlType(schema).dataType();
    this.columns =
        new SparkRowConverters(conversion, DeclaredText::new)
            .row(type, new AvroType(schema, conversion));
    this.reader = new GenericDatumReader<>(schema);
    RebaseSpec rebase = FileCalendar.of(metadata).forSpark();
    // By position, so that names which differ only in case are not confused.
    this.deserializer =
        new AvroDeserializer(
            schema, type, true, rebase, new NoopFilters(), false, "", -1, Option.empty());
  }

  static FileDecoder open(Path file, DeclaredValueConverter conversion, ReaderOptions options)
      throws IOException {
    AvroBlockReader blocks = new AvroBlockReader(file, options);
    try {
      return new AvroDecoder(blocks, conversion);
    } catch (IOException | RuntimeException | StackOverflowError e) {
      blocks.close();
      throw e;
    }
  }

  /** A record of one field is encoded as that field alone, so any schema can be read as one. */
  private static Schema asRecord(Schema schema) {
    return schema.getType() == Schema.Type.RECORD
        ? schema
        : Schema.createRecord("row", null, null, false, List.of(new Schema.Field("value", schema)));
  }

  /** Refuses by name what Spark would refuse in its own words, or expand without end. */
  private static void check(
      Schema schema, String path, Set<String> open, DeclaredValueConverter limits, int depth) {
    if (schema.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
      DeclaredValueConverter.decimalSample(path, decimal.getPrecision(), decimal.getScale());
    }
    if (Set.of("duration", "big-decimal").contains(logicalType(schema))) {
      throw DeclaredValueConverter.unsupported(path, logicalType(schema));
    }
    switch (schema.getType()) {
      case RECORD -> {
        if (!open.add(schema.getFullName())) {
          throw DeclaredValueConverter.unsupported(path, "recursive record " + schema.getName());
        }
        for (Schema.Field field : schema.getFields()) {
          limits.admit(depth);
          check(
              field.schema(),
              DeclaredValueConverter.path(path, field.name()),
              open,
              limits,
              depth + 1);
        }
        open.remove(schema.getFullName());
      }
      case ARRAY -> check(schema.getElementType(), path, open, limits, depth + 1);
      case MAP -> check(schema.getValueType(), path, open, limits, depth + 1);
      case UNION -> schema.getTypes().forEach(member -> check(member, path, open, limits, depth));
      default -> {}
    }
  }

  private static String logicalType(Schema schema) {
    return Optional.ofNullable(schema.getProp("logicalType")).orElse("");
  }

  /** A schema, walked the way that Spark makes its types: a union of several is a struct. */
  private record AvroType(Schema schema, DeclaredValueConverter conversion)
      implements SparkRowConverters.FileType {
    private List<Schema> members() {
      return schema.isUnion()
          ? schema.getTypes().stream().filter(type -> type.getType() != Schema.Type.NULL).toList()
          : List.of(schema);
    }

    @Override
    public AvroType child(int index) {
      List<Schema> members = members();
      Schema type = members.get(0);
      Schema child =
          switch (members.size() > 1 ? Schema.Type.UNION : type.getType()) {
            case UNION -> members.get(index);
            case RECORD -> type.getFields().get(index).schema();
            case ARRAY -> type.getElementType();
            default -> index == 0 ? Schema.create(Schema.Type.STRING) : type.getValueType();
          };
      return new AvroType(child, conversion);
    }

    @Override
    public Optional<ColumnConverter> column(String path) {
      List<Schema> members = members();
      if (members.size() != 1 || members.get(0).getLogicalType() == null) {
        return Optional.empty();
      }
      Schema type = members.get(0);
      return Optional.ofNullable(
          switch (logicalType(type)) {
            case "timestamp-nanos" ->
                SparkRowConverters.timestamp(conversion, path, DeclaredValueConverter.NANOS, true);
            case "local-timestamp-nanos" ->
                SparkRowConverters.timestamp(conversion, path, DeclaredValueConverter.NANOS, false);
            case "time-millis" -> SparkRowConverters.timeOfDay(DeclaredValueConverter.MILLIS);
            case "time-micros" -> SparkRowConverters.timeOfDay(DeclaredValueConverter.MICROS);
            case "uuid" -> type.getType() == Schema.Type.FIXED ? SparkRowConverters.uuid() : null;
            default -> null;
          });
    }
  }

  @Override
  public RecordFields prototype() {
    return columns.sample();
  }

  @Override
  public @Nullable ReaderItem next() throws IOException {
    while (left == 0) {
      if (!blocks.hasNext()) {
        return null;
      }
      byte[] bytes = blocks.next();
      left = blocks.records();
      checkLengths(DecoderFactory.get().binaryDecoder(bytes, null));
      block = DecoderFactory.get().binaryDecoder(bytes, null);
    }
    left--;
    InternalRow row = (InternalRow) deserializer.deserialize(reader.read(null, block)).get();
    return new Row(columns.read(row), conversion.record());
  }

  /** Skipping allocates nothing, while reading would allocate what a damaged length asks for. */
  private void checkLengths(BinaryDecoder bytes) throws IOException {
    try {
      for (long i = 0; i < left; i++) {
        GenericDatumReader.skip(schema, bytes);
      }
    } catch (EOFException e) {
      throw new IOException("a block holds less than its records need");
    }
    if (!bytes.isEnd()) {
      throw new IOException("a block holds more than its records");
    }
  }

  @Override
  public void close() throws IOException {
    blocks.close();
  }
}
