package io.lading.format.spark;

import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.DeclaredText;
import io.lading.format.ReadResult;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParquetTest {
  @TempDir Path folder;

  private byte[] write(
      String fields,
      int rows,
      UnaryOperator<ExampleParquetWriter.Builder> settings,
      Consumer<Group> fill)
      throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message m {" + fields + "}");
    Path file = folder.resolve("file");
    try (ParquetWriter<Group> writer =
        settings
            .apply(ExampleParquetWriter.builder(new LocalOutputFile(file)))
            .withType(schema)
            .withWriteMode(ParquetFileWriter.Mode.OVERWRITE)
            .build()) {
      for (int i = 0; i < rows; i++) {
        Group row = new SimpleGroup(schema);
        fill.accept(row);
        writer.write(row);
      }
    }
    return Files.readAllBytes(file);
  }

  private byte[] write(String fields, int rows, Consumer<Group> fill) throws IOException {
    return write(fields, rows, UnaryOperator.identity(), fill);
  }

  private static Binary hex(String digits) {
    return Binary.fromConstantByteArray(HexFormat.of().parseHex(digits));
  }

  @Test
  void hivesJulianDatesAreConverted() throws IOException {
    int julianDay = (int) LocalDate.of(1200, 6, 22).toEpochDay();
    for (String proleptic : List.of("false", "true")) {
      byte[] bytes =
          write(
              "optional int32 d (DATE);",
              1,
              writer -> writer.withExtraMetaData(Map.of("writer.date.proleptic", proleptic)),
              row -> row.add("d", julianDay));
      assertThat(read("000000_0", bytes).rows())
          .containsExactly(proleptic.equals("true") ? "d=1200-06-22" : "d=1200-06-15");
    }
  }

  /** One row is stored plain and many in a dictionary; a split float needs Spark's other reader. */
  @ParameterizedTest
  @ValueSource(ints = {1, 5000, 5001})
  void everyLogicalTypeComesOutRight(int rows) throws IOException {
    byte[] bytes =
        write(
            """
            required int96 old; required int64 nanos (TIMESTAMP(NANOS,false));
            required int64 millis (TIMESTAMP(MILLIS,true)); required int32 day (DATE);
            required int32 u32 (INTEGER(32,false)); required int64 u64 (INTEGER(64,false));
            required int32 i8 (INTEGER(8,true)); required int32 price (DECIMAL(9,2));
            required int32 time (TIME(MILLIS,false)); required fixed_len_byte_array(16) id (UUID);
            required fixed_len_byte_array(2) half (FLOAT16); required binary code (STRING);
            required float f; optional double F;
            """,
            rows,
            builder ->
                builder
                    .withByteStreamSplitEncoding(rows == 5001)
                    .withDictionaryEncoding("f", false),
            row ->
                row.append("old", new NanoTime(2_086_303, 1_000))
                    .append("nanos", -1_000L)
                    .append("millis", 1_500L)
                    .append("day", -719_162)
                    .append("u32", -1)
                    .append("u64", -1L)
                    .append("i8", -8)
                    .append("price", 1050)
                    .append("time", 3_600_000)
                    .append("id", hex("00112233445566778899aabbccddeeff"))
                    .append("half", hex("00c1"))
                    .append("code", "007")
                    .append("f", 0.1f));
    ReadResult reading = read("08:15 [1]/part*", bytes);
    assertThat(reading.values(rows - 1))
        .containsExactly(
            Instant.parse("1000-01-01T00:00:00.000001Z"),
            LocalDateTime.parse("1969-12-31T23:59:59.999999"),
            Instant.ofEpochMilli(1_500),
            LocalDate.of(1, 1, 1),
            4_294_967_295L,
            new BigDecimal("18446744073709551615"),
            -8,
            new BigDecimal("10.50"),
            new DeclaredText("01:00:00"),
            new DeclaredText("00112233-4455-6677-8899-aabbccddeeff"),
            -2.5f,
            new DeclaredText("007"),
            0.1f,
            null);
    assertThat(reading.lines()).hasSize(rows).endsWith((long) rows);
    assertThat(reading.warnings()).isEmpty();
  }

  @Test
  void whatCannotBeKeptIsReportedByColumn() throws IOException {
    byte[] bytes =
        write(
            "required int96 a; required int64 b (TIMESTAMP(NANOS,true)); required binary c (STRING);",
            2,
            row ->
                row.append("a", new NanoTime(2_440_588, 1_001))
                    .append("b", 1_999L)
                    .append("c", hex("ff")));
    ReadResult reading = read("a.parquet", bytes);
    assertThat(reading.rows())
        .containsOnly("a=1970-01-01T00:00:00.000001Z|b=1970-01-01T00:00:00.000001Z|c=\uFFFD");
    assertThat(reading.warnings())
        .extracting(warning -> warning.substring(0, 18))
        .containsExactly("Column a has nanos", "Column b has nanos", "Column c has bytes");
  }

  @Test
  void datesFromSpark2AreMovedToTheGregorianCalendar() throws IOException {
    byte[] bytes =
        write(
            "required int32 day (DATE); required int96 at;",
            1,
            builder -> builder.withExtraMetaData(Map.of("org.apache.spark.version", "2.4.8")),
            row -> row.append("day", -719_164).append("at", new NanoTime(2_086_308, 0)));
    assertThat(read("a.parquet", bytes).rows())
        .containsExactly("day=0001-01-01|at=1000-01-01T00:00:00Z");
  }

  @Test
  void nestedColumnsKeepTheirShapeAndTheirTypes() throws IOException {
    String fields =
        """
        optional group s { required binary Id (DECIMAL(4,1)); optional binary id; }
        optional group l (LIST) { repeated group list { optional int64 element (TIME(MICROS,false)); } }
        optional group m (MAP) { repeated group key_value { required int32 key; optional boolean value; } }
        """;
    byte[] bytes =
        write(
            fields,
            1,
            row -> {
              row.addGroup("s").append("Id", hex("0f")).append("id", hex("ab"));
              Group list = row.addGroup("l");
              list.addGroup("list").append("element", 1L);
              list.addGroup("list");
              row.addGroup("m").addGroup("key_value").append("key", 7).append("value", true);
            });
    assertThat(read("a.parquet", bytes).rows())
        .containsExactly("s=(Id=1.5|id=0xab)|l=[00:00:00.000001, null]|m={7:true}");
    ReadResult empty = read("a.parquet", write(fields, 0, row -> {}));
    assertThat(empty.items()).isEmpty();
    assertThat(ReadResult.pairs(empty.prototype().orElseThrow()))
        .isEqualTo("s=(Id=999.9|id=0x)|l=[]|m={:false}");
  }

  @Test
  void otherTypesAreRefusedByName() throws IOException {
    assertThat(
            refusal("a", write("optional fixed_len_byte_array(12) span (INTERVAL);", 1, row -> {})))
        .hasMessageStartingWith("column span is of type INTERVAL");
    assertThat(refusal("a", write("optional binary big (DECIMAL(50,2));", 1, row -> {})))
        .hasMessageStartingWith("column big is of type decimal(50,2)");
    String deep = "optional group g {".repeat(150) + "optional int32 n;" + "}".repeat(150);
    assertThat(refusal("a", write(deep, 0, row -> {}))).hasMessageContaining("nested deeper");
  }

  @Test
  void aCutOrAlteredFileFails() throws IOException {
    byte[] bytes = write("required binary s (STRING);", 1, row -> row.append("s", "x".repeat(99)));
    for (int length : List.of(4, 50, bytes.length - 1)) {
      assertThat(refusal("a.parquet", Arrays.copyOf(bytes, length)))
          .hasMessageContaining("the Parquet data is truncated");
    }
    bytes[80] = 'y';
    assertThat(refusal("a.parquet", bytes)).hasMessageContainingAll("damaged", "CRC");
  }
}
