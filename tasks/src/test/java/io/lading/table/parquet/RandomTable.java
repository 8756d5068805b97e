package io.lading.table.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.SpareCores;
import io.lading.schema.Tuple;
import io.lading.schema.column.TypedBatch;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.iceberg.Files;
import org.apache.iceberg.MetricsConfig;
import org.apache.iceberg.Schema;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;

/** A seeded schema with nested fields, rows for it, and properties that cut pages at odd places. */
final class RandomTable {
  private static final List<String> TYPES =
      List.of(
          "boolean",
          "int",
          "long",
          "float",
          "double",
          "string",
          "string",
          "binary",
          "date",
          "timestamp",
          "timestamptz",
          "decimal(7,2)",
          "decimal(15,4)",
          "decimal(30,10)",
          "fixed[3]");
  private static final double[] EDGES = {
    Double.NaN, -0.0, 0.0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 1.5, -1.5
  };
  private static final List<String> TEXTS =
      List.of(
          "",
          "a",
          "a\0",
          "abcdefgh",
          "abcdefghi",
          "é",
          "😀",
          "\uFFFD",
          "z".repeat(70),
          "é".repeat(3000));

  final Schema schema;
  final List<Tuple> rows = new ArrayList<>();
  final Map<String, String> properties = new LinkedHashMap<>();
  private final Random random;
  private int lastId = 1;

  /** The first column numbers the rows. A flat table has a column of each type. */
  RandomTable(int seed, boolean flat) {
    this.random = new Random(seed * 7919L);
    List<NestedField> columns =
        new ArrayList<>(List.of(NestedField.required(1, "n", Types.LongType.get())));
    for (int i = 0; i < (flat ? TYPES.size() : 6); i++) {
      columns.add(field("c" + i, flat ? Types.fromPrimitiveString(TYPES.get(i)) : type(0)));
    }
    this.schema = new Schema(columns);
    for (long n = 0, count = 50L + random.nextInt(400); n < count; n++) {
      Tuple row = (Tuple) value(schema.asStruct(), 0, n);
      row.set(0, n);
      rows.add(row);
    }
    properties.put(
        "write.parquet.compression-codec",
        List.of("zstd", "snappy", "gzip", "uncompressed").get(seed % 4));
    properties.put("write.parquet.page-version", seed % 3 == 2 ? "v2" : "v1");
    properties.put("write.parquet.page-row-limit", random.nextBoolean() ? "17" : "20000");
    properties.put("write.parquet.dict-size-bytes", random.nextBoolean() ? "90" : "2000000");
    properties.put(
        "write.parquet.row-group-size-bytes", flat || random.nextBoolean() ? "9000" : "9000000");
  }

  private int nextId() {
    return ++lastId;
  }

  private NestedField field(String name, Type type) {
    return random.nextInt(4) == 0
        ? NestedField.required(nextId(), name, type)
        : NestedField.optional(nextId(), name, type);
  }

  private Type type(int depth) {
    return switch (depth > 2 ? 3 : random.nextInt(5)) {
      case 0 ->
          Types.StructType.of(
              IntStream.range(0, 1 + random.nextInt(3))
                  .mapToObj(i -> field("f" + i, type(depth + 1)))
                  .toList());
      case 1 ->
          random.nextBoolean()
              ? Types.ListType.ofOptional(nextId(), type(depth + 1))
              : Types.ListType.ofRequired(nextId(), type(depth + 1));
      case 2 ->
          Types.MapType.ofOptional(nextId(), nextId(), Types.StringType.get(), type(depth + 1));
      default -> Types.fromPrimitiveString(TYPES.get(random.nextInt(TYPES.size())));
    };
  }

  /** Each field has stretches of rows with no nulls, only nulls, few values and many. */
  private Object value(NestedField field, long row) {
    int stretch = new Random((field.fieldId() * 1000L + row / 40) * 7919).nextInt(12);
    boolean isNull = stretch % 4 == 0 || (stretch % 4 == 1 && random.nextBoolean());
    return field.isOptional() && isNull ? null : value(field.type(), stretch / 4, row);
  }

  private Object value(Type type, int variety, long row) {
    long number =
        variety == 0
            ? random.nextInt(2)
            : variety == 1 ? row / 3 : random.nextInt(-700_000, 700_000);
    double fraction =
        variety == 0 ? EDGES[(int) ((row / 40 + number) % EDGES.length)] : number / 8.0;
    List<NestedField> fields = type.isNestedType() ? type.asNestedType().fields() : List.of();
    return switch (type.typeId()) {
      case STRUCT -> new Tuple(fields.stream().map(field -> value(field, row)).toArray());
      case LIST ->
          IntStream.range(0, random.nextInt(4) + variety / 2)
              .mapToObj(i -> value(fields.get(0), row))
              .toList();
      case MAP -> {
        Map<String, Object> map = new LinkedHashMap<>();
        IntStream.range(0, random.nextInt(3))
            .forEach(i -> map.put("k" + i, value(fields.get(1), row)));
        yield map;
      }
      case BOOLEAN -> number % 2 == 0;
      case INTEGER, DATE -> (Object) (int) number;
      case FLOAT -> (Object) (float) fraction;
      case DOUBLE -> (Object) fraction;
      case STRING ->
          TEXTS.get((int) ((row / 20 + number % 2 + 1) % TEXTS.size()))
              + (variety == 0 ? "" : number);
      case BINARY, FIXED -> ByteBuffer.wrap(new byte[] {(byte) number, (byte) (number >> 8), 0});
      case DECIMAL -> {
        Types.DecimalType decimal = (Types.DecimalType) type;
        yield new BigDecimal(
            BigInteger.TEN.pow(decimal.precision() - 7).multiply(BigInteger.valueOf(number)),
            decimal.scale());
      }
      default -> (Object) (number * 1_000_000_007L);
    };
  }

  /** Writes the rows in batches of random sizes, some of them picked out of larger ones. */
  ColumnarParquetWriter.WrittenFile write(Path file, SpareCores cores) throws IOException {
    ColumnarParquetWriter writer =
        new ColumnarParquetWriter(
            schema,
            Files.localOutput(file.toFile()),
            new ParquetSettings(properties),
            1 << 24,
            cores);
    int mostRows = schema.idToName().size() > 20 ? 12 : 40;
    for (int from = 0; from < rows.size(); ) {
      int to = Math.min(rows.size(), from + 1 + random.nextInt(mostRows));
      boolean picks = random.nextInt(3) == 0;
      List<Tuple> batch = new ArrayList<>();
      IntStream.Builder picked = IntStream.builder();
      for (; from < to; from++) {
        if (picks && random.nextBoolean()) {
          batch.add(rows.get(random.nextInt(rows.size())));
        }
        picked.add(batch.size());
        batch.add(rows.get(from));
      }
      TypedBatch typed = TypedBatch.ofNextRows(schema, batch.iterator());
      assertThat(typed.size()).isEqualTo(batch.size());
      writer.write(typed, picks ? picked.build().toArray() : null);
    }
    return writer.finish(MetricsConfig.from(properties, schema, null));
  }
}
