package io.lading.table.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.SpareCores;
import io.lading.format.ReadResult;
import io.lading.schema.Tuple;
import io.lading.schema.column.TypedBatch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.iceberg.Files;
import org.apache.iceberg.Metrics;
import org.apache.iceberg.MetricsConfig;
import org.apache.iceberg.Schema;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.data.parquet.InternalReader;
import org.apache.iceberg.data.parquet.InternalWriter;
import org.apache.iceberg.expressions.Evaluator;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.inmemory.InMemoryOutputFile;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.io.FileAppender;
import org.apache.iceberg.parquet.Parquet;
import org.apache.iceberg.types.Comparators;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.api.Binary;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ColumnarParquetWriterTest {
  private static final Schema TWO_COLUMNS =
      new Schema(
          NestedField.optional(1, "n", Types.LongType.get()),
          NestedField.optional(2, "s", Types.StringType.get()));

  @TempDir Path folder;

  private static List<String> read(Path file, Schema schema, Expression filter) throws IOException {
    List<String> rows = new ArrayList<>();
    try (CloseableIterable<StructLike> all =
        Parquet.read(Files.localInput(file.toFile()))
            .project(schema)
            .filter(filter)
            .createReaderFunc(type -> InternalReader.create(schema, type))
            .build()) {
      all.forEach(row -> rows.add(ComparableText.of(row)));
    }
    return rows;
  }

  @Test
  void parquetJavaReadsRandomNestedRowsBack() throws IOException {
    for (int seed = 0; seed < 60; seed++) {
      RandomTable table = new RandomTable(seed, false);
      Path file = folder.resolve(seed + ".parquet");

      long size = table.write(file, SpareCores.NONE).size();

      assertThat(read(file, table.schema, Expressions.alwaysTrue()))
          .as("seed %s", seed)
          .isEqualTo(table.rows.stream().map(ComparableText::of).toList());
      assertThat(file).hasSize(size);
    }
  }

  @Test
  void theMetricsAreThoseOfIcebergsOwnWriter() throws IOException {
    for (int seed = 0; seed < 12; seed++) {
      RandomTable table = new RandomTable(seed, true);
      table.properties.put(
          "write.metadata.metrics.column.c5", List.of("full", "counts", "none").get(seed % 3));
      table.properties.put("write.parquet.row-group-size-bytes", "90000000");
      FileAppender<StructLike> icebergs =
          Parquet.write(Files.localOutput(folder.resolve(seed + "-iceberg.parquet").toFile()))
              .schema(table.schema)
              .metricsConfig(MetricsConfig.from(table.properties, table.schema, null))
              .createWriterFunc(InternalWriter::createWriter)
              .build();
      try (icebergs) {
        table.rows.forEach(icebergs::add);
      }

      Metrics ours = table.write(folder.resolve(seed + ".parquet"), SpareCores.NONE).metrics();

      Metrics expected = icebergs.metrics();
      assertThat(ours.recordCount()).isEqualTo(expected.recordCount());
      assertThat(ours.valueCounts()).isEqualTo(expected.valueCounts());
      assertThat(ours.nullValueCounts()).isEqualTo(expected.nullValueCounts());
      assertThat(ours.nanValueCounts()).isEqualTo(expected.nanValueCounts());
      assertThat(ours.lowerBounds()).isEqualTo(expected.lowerBounds());
      assertThat(ours.upperBounds()).isEqualTo(expected.upperBounds());
    }
  }

  @Test
  void icebergsFiltersSkipRowGroupsButNeverAMatchingRow() throws IOException {
    long skipped = 0;
    for (int seed = 0; seed < 4; seed++) {
      RandomTable table = new RandomTable(seed, true);
      table
          .schema
          .columns()
          .forEach(
              column ->
                  table.properties.put(
                      "write.parquet.bloom-filter-enabled.column." + column.name(), "true"));
      table.properties.put("write.parquet.bloom-filter-max-bytes", "1024");
      Path file = folder.resolve(seed + ".parquet");
      table.write(file, SpareCores.NONE);
      for (Expression filter : filters(table)) {
        Evaluator matches = new Evaluator(table.schema.asStruct(), filter);
        List<String> found =
            read(file, table.schema, filter).stream()
                .map(row -> row.substring(1, row.indexOf(',')))
                .toList();
        assertThat(found)
            .as("seed %s, %s", seed, filter)
            .containsAll(
                table.rows.stream()
                    .filter(matches::eval)
                    .map(row -> "" + row.get(0, Long.class))
                    .toList());
        skipped += table.rows.size() - found.size();
      }
    }
    assertThat(skipped).isGreaterThan(10_000);
  }

  private static List<Expression> filters(RandomTable table) {
    List<Expression> filters = new ArrayList<>();
    for (int position = 1; position < table.schema.columns().size(); position++) {
      String name = table.schema.columns().get(position).name();
      filters.addAll(List.of(Expressions.isNull(name), Expressions.notNull(name)));
      for (int row = 0; row < table.rows.size(); row += 67) {
        Object value = table.rows.get(row).get(position, Object.class);
        if (value instanceof Number number && Double.isNaN(number.doubleValue())) {
          filters.add(Expressions.isNaN(name));
        } else if (value != null) {
          filters.add(Expressions.equal(name, value));
          filters.add(
              Expressions.and(Expressions.notNull(name), Expressions.lessThanOrEqual(name, value)));
          filters.add(
              Expressions.and(
                  Expressions.notNull(name), Expressions.greaterThanOrEqual(name, value)));
        }
      }
    }
    return filters;
  }

  private Path write(
      int count, IntFunction<String> text, long memory, Map<String, String> properties)
      throws IOException {
    Path file = java.nio.file.Files.createTempDirectory(folder, "file").resolve("a.parquet");
    Map<String, String> all = new HashMap<>(Map.of("write.parquet.compression-codec", "zstd"));
    all.putAll(properties);
    ColumnarParquetWriter writer =
        new ColumnarParquetWriter(
            TWO_COLUMNS,
            Files.localOutput(file.toFile()),
            new ParquetSettings(all),
            memory,
            ReadResult.THREE_SPARE_CORES);
    List<Tuple> rows =
        IntStream.range(0, count)
            .mapToObj(n -> new Tuple(new Object[] {(long) n, text.apply(n)}))
            .toList();
    for (Iterator<Tuple> each = rows.iterator(); each.hasNext(); ) {
      writer.write(TypedBatch.ofNextRows(TWO_COLUMNS, each), null);
    }
    writer.finish(MetricsConfig.getDefault());
    assertThat(read(file, TWO_COLUMNS, Expressions.alwaysTrue()))
        .isEqualTo(rows.stream().map(ComparableText::of).toList());
    return file;
  }

  private static List<BlockMetaData> rowGroups(Path file) throws IOException {
    try (ParquetFileReader reader = ParquetFileReader.open(new LocalInputFile(file))) {
      return reader.getRowGroups();
    }
  }

  private static ColumnChunkMetaData textChunk(Path file) throws IOException {
    return rowGroups(file).get(0).getColumns().get(1);
  }

  @Test
  void aDictionaryIsKeptUntilItIsFullAndOnlyIfItSaves() throws IOException {
    long plenty = 1 << 28;
    var few = textChunk(write(50_000, n -> "v" + n % 300, plenty, Map.of())).getEncodingStats();
    var unique = textChunk(write(50_000, n -> "v" + n, plenty, Map.of())).getEncodingStats();
    var growing = textChunk(write(250_000, n -> "v" + n / 3, plenty, Map.of())).getEncodingStats();

    assertThat(List.of(few.hasDictionaryPages(), few.hasNonDictionaryEncodedPages()))
        .containsExactly(true, false);
    assertThat(unique.hasDictionaryPages()).isFalse();
    assertThat(List.of(growing.hasDictionaryPages(), growing.hasNonDictionaryEncodedPages()))
        .containsExactly(true, true);
  }

  @Test
  void rowGroupsEndAtTheTablesSizeOrAtTheLimitOfMemory() throws IOException {
    IntFunction<String> text = n -> Long.toHexString(n * 0x9E3779B97F4A7C15L);

    assertThat(rowGroups(write(200_000, text, 1 << 28, Map.of()))).hasSize(1);
    assertThat(rowGroups(write(200_000, text, 1 << 19, Map.of()))).hasSizeGreaterThan(2);
    assertThat(
            rowGroups(
                write(
                    200_000,
                    text,
                    1 << 28,
                    Map.of("write.parquet.row-group-size-bytes", "300000"))))
        .hasSizeGreaterThan(4)
        .allMatch(group -> group.getCompressedSize() < 600_000);
  }

  @Test
  void theTablesPropertiesForAColumnAreFollowed() throws IOException {
    Path file =
        write(
            1000,
            n -> "v" + n % 3,
            1 << 28,
            Map.of(
                "write.parquet.compression-codec", "gzip",
                "write.parquet.page-row-limit", "100",
                "write.parquet.dict-encoding-enabled.column.s", "false",
                "write.parquet.stats-enabled.column.s", "false",
                "write.parquet.bloom-filter-enabled.column.s", "true",
                "write.parquet.bloom-filter-ndv.column.s", "100"));

    ColumnChunkMetaData chunk = textChunk(file);
    assertThat(chunk.getCodec()).isEqualTo(CompressionCodecName.GZIP);
    assertThat(chunk.getEncodingStats().getNumDataPagesEncodedAs(Encoding.PLAIN)).isEqualTo(10);
    assertThat(chunk.getStatistics().hasNonNullValue()).isFalse();
    try (ParquetFileReader reader = ParquetFileReader.open(new LocalInputFile(file))) {
      var filter = reader.readBloomFilter(chunk);
      assertThat(filter.getBitsetSize()).isLessThan(1024);
      assertThat(filter.findHash(filter.hash(Binary.fromString("v1")))).isTrue();
      assertThat(filter.findHash(filter.hash(Binary.fromString("v4")))).isFalse();
      assertThat(reader.readBloomFilter(reader.getRowGroups().get(0).getColumns().get(0))).isNull();
    }
  }

  @Test
  void theCompressionLevelIsFollowed() throws IOException {
    IntFunction<String> text = n -> "/page/" + n % 977 + "/item?ref=" + n;
    for (String[] levels :
        new String[][] {{"zstd", "-5", "9"}, {"gzip", "NO_COMPRESSION", "BEST_COMPRESSION"}}) {
      long[] sizes = new long[2];
      for (int i = 0; i < 2; i++) {
        Map<String, String> properties =
            Map.of(
                "write.parquet.compression-codec",
                levels[0],
                "write.parquet.compression-level",
                levels[i + 1]);
        sizes[i] = textChunk(write(20_000, text, 1 << 28, properties)).getTotalSize();
      }
      assertThat(sizes[1]).as(levels[0]).isLessThan(sizes[0] * 3 / 4);
    }
  }

  @Test
  void veryLongTextsHaveShorterBoundsThatStillEncloseThem() throws IOException {
    for (String text :
        List.of("€".repeat(9000), "a" + "😀".repeat(9000), "\uDBFF\uDFFF".repeat(9000))) {
      ColumnarParquetWriter writer =
          new ColumnarParquetWriter(
              TWO_COLUMNS,
              new InMemoryOutputFile(),
              new ParquetSettings(Map.of()),
              1 << 20,
              SpareCores.NONE);
      writer.write(
          TypedBatch.ofNextRows(
              TWO_COLUMNS, List.of(new Tuple(new Object[] {1L, text})).iterator()),
          null);

      Metrics metrics =
          writer
              .finish(
                  MetricsConfig.from(
                      Map.of("write.metadata.metrics.default", "full"), TWO_COLUMNS, null))
              .metrics();

      Comparator<ByteBuffer> order = Comparators.unsignedBytes();
      assertThat(metrics.lowerBounds().get(2).remaining()).isLessThan(9000);
      assertThat(order.compare(metrics.lowerBounds().get(2), UTF_8.encode(text))).isNegative();
      assertThat(order.compare(metrics.upperBounds().get(2), UTF_8.encode(text))).isNotNegative();
    }
  }

  @Test
  void aNullInARequiredFieldIsRefused() {
    Schema schema = new Schema(NestedField.required(1, "n", Types.LongType.get()));
    ColumnarParquetWriter writer =
        new ColumnarParquetWriter(
            schema,
            Files.localOutput(folder.resolve("a.parquet").toFile()),
            new ParquetSettings(Map.of()),
            1 << 20,
            SpareCores.NONE);
    TypedBatch batch = TypedBatch.ofNextRows(schema, List.of(new Tuple(new Object[1])).iterator());

    assertThatThrownBy(() -> writer.write(batch, null)).hasMessageContaining("required field");
  }
}
