package io.lading.format.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.cli.Lading;
import io.lading.testing.JavaProcess;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.StreamSupport;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.iceberg.data.IcebergGenerics;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.orc.CompressionKind;
import org.apache.orc.OrcFile;
import org.apache.orc.TypeDescription;
import org.apache.orc.Writer;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Workers whose row groups or stripes would together be more than the heap. */
@Tag("slow")
class LargeBlocksTest {
  private static final int FILES = 6;
  private static final int ROWS_PER_BLOCK = 40_000;

  /** The bytes in each row of a file's blocks, of which two thus have 48 MB. */
  private static final List<Integer> ROW_SIZES = List.of(1, 1, 1200, 1200, 1);

  private static final int ROWS = ROWS_PER_BLOCK * ROW_SIZES.size();

  @RegisterExtension final TestLake lake = new TestLake();

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void takeTurnsAndReadEveryRowOnce(String format) throws IOException {
    Files.createDirectories(lake.source);
    for (long i = 0; i < FILES; i++) {
      Path file = lake.source.resolve(i + "." + format);
      if (format.equals("parquet")) {
        writeParquet(file, i * ROWS);
      } else {
        writeOrc(file, i * ROWS);
      }
    }
    lake.ingestion();

    List<String> limits = List.of("-Xmx256m", "-XX:MaxDirectMemorySize=16m");
    JavaProcess.start(
            lake.environment, limits, Lading.class, "run", TestLake.NAME, "--shards=" + FILES)
        .await()
        .expecting(0);

    try (CloseableIterable<Record> rows = IcebergGenerics.read(lake.table()).select("n").build()) {
      assertThat(
              StreamSupport.stream(rows.spliterator(), false)
                  .map(row -> row.getField("n"))
                  .sorted()
                  .toList())
          .isEqualTo(LongStream.range(0, (long) FILES * ROWS).boxed().toList());
    }
  }

  private static byte[] padding(int row) {
    return new byte[ROW_SIZES.get(row / ROWS_PER_BLOCK)];
  }

  private static void writeParquet(Path file, long first) throws IOException {
    MessageType schema =
        MessageTypeParser.parseMessageType(
            "message m { required int64 n; required binary padding; }");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(file))
            .withType(schema)
            .withDictionaryEncoding(false)
            .withRowGroupRowCountLimit(ROWS_PER_BLOCK)
            .build()) {
      for (int row = 0; row < ROWS; row++) {
        writer.write(
            new SimpleGroup(schema)
                .append("n", first + row)
                .append("padding", Binary.fromConstantByteArray(padding(row))));
      }
    }
  }

  private static void writeOrc(Path file, long first) throws IOException {
    TypeDescription schema = TypeDescription.fromString("struct<n:bigint,padding:binary>");
    OrcFile.WriterOptions options =
        OrcFile.writerOptions(HadoopLocalFiles.settings())
            .setSchema(schema)
            .compress(CompressionKind.NONE);
    try (Writer writer = OrcFile.createWriter(HadoopLocalFiles.path(file), options)) {
      VectorizedRowBatch batch = schema.createRowBatch(1);
      batch.size = 1;
      for (int row = 0; row < ROWS; row++) {
        byte[] padding = padding(row);
        ((LongColumnVector) batch.cols[0]).vector[0] = first + row;
        ((BytesColumnVector) batch.cols[1]).setRef(0, padding, 0, padding.length);
        writer.addRowBatch(batch);
        if ((row + 1) % ROWS_PER_BLOCK == 0) {
          writer.writeIntermediateFooter();
        }
      }
    }
  }
}
