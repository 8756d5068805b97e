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
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.hadoop.hive.common.type.HiveDecimal;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DateColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DecimalColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DoubleColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ListColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.MapColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.StructColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.TimestampColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.UnionColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.OrcFile;
import org.apache.orc.TypeDescription;
import org.apache.orc.Writer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OrcTest {
  @TempDir Path folder;

  /** Writes one row so many times, in the Julian calendar before 1582, as Hive does. */
  private byte[] write(String schema, int rows, Consumer<ColumnVector[]> fill) throws IOException {
    TypeDescription type = TypeDescription.fromString(schema);
    Path file = folder.resolve("file");
    OrcFile.WriterOptions options =
        OrcFile.writerOptions(HadoopLocalFiles.settings()).setSchema(type).useUTCTimestamp(true);
    try (Writer writer = OrcFile.createWriter(HadoopLocalFiles.path(file), options)) {
      VectorizedRowBatch batch = type.createRowBatch(2);
      batch.size = 1;
      fill.accept(batch.cols);
      for (int i = 0; i < rows; i++) {
        writer.addRowBatch(batch);
      }
    }
    return Files.readAllBytes(file);
  }

  private static void set(ColumnVector vector, long value) {
    ((LongColumnVector) vector).vector[0] = value;
  }

  private static void set(ColumnVector vector, byte[] value) {
    ((BytesColumnVector) vector).setRef(0, value, 0, value.length);
  }

  private static void set(ColumnVector vector, String instant) {
    ((TimestampColumnVector) vector).set(0, Timestamp.from(Instant.parse(instant)));
  }

  @Test
  void scalarsDoNotDependOnTheMachinesZone() throws IOException {
    byte[] bytes =
        write(
            "struct<ok:boolean,n:smallint,big:bigint,f:float,d:double,price:decimal(9,2),day:date,"
                + "wall:timestamp,at:timestamp with local time zone,s:varchar(5),none:int>",
            5000,
            columns -> {
              set(columns[0], 1);
              set(columns[1], -3);
              set(columns[2], Long.MAX_VALUE);
              ((DoubleColumnVector) columns[3]).vector[0] = 0.1f;
              ((DoubleColumnVector) columns[4]).vector[0] = 0.1;
              ((DecimalColumnVector) columns[5]).set(0, HiveDecimal.create("10.5"));
              ((DateColumnVector) columns[6]).setUsingProlepticCalendar(true);
              set(columns[6], LocalDate.of(1000, 1, 1).toEpochDay());
              // The tests' zone skips this hour.
              set(columns[7], "2026-09-27T03:00:00.000001Z");
              set(columns[8], "1900-01-01T12:00:00.000000001Z");
              set(columns[9], new byte[] {'0', '7'});
              columns[10].noNulls = false;
              columns[10].isNull[0] = true;
            });
    ReadResult reading = read("part-0", bytes);
    assertThat(reading.values(4999))
        .containsExactly(
            true,
            -3,
            Long.MAX_VALUE,
            0.1f,
            0.1,
            new BigDecimal("10.50"),
            LocalDate.of(1000, 1, 1),
            LocalDateTime.parse("2026-09-27T03:00:00.000001"),
            Instant.parse("1900-01-01T12:00:00Z"),
            new DeclaredText("07"),
            null);
    assertThat(reading.items()).hasSize(5000);
    assertThat(reading.warnings()).singleElement().asString().contains("Column at has nanoseconds");
  }

  @Test
  void nestedColumnsAndUnionsKeepTheirShape() throws IOException {
    byte[] bytes =
        write(
            "struct<s:struct<b:binary>,l:array<int>,m:map<int,int>,u:uniontype<string,int>>",
            1,
            columns -> {
              set(((StructColumnVector) columns[0]).fields[0], new byte[] {-1});
              ListColumnVector list = (ListColumnVector) columns[1];
              list.lengths[0] = 2;
              set(list.child, 4);
              MapColumnVector map = (MapColumnVector) columns[2];
              map.lengths[0] = 1;
              set(map.keys, 5);
              set(map.values, 6);
              UnionColumnVector union = (UnionColumnVector) columns[3];
              union.tags[0] = 1;
              set(union.fields[1], 7);
            });
    ReadResult reading = read("a.orc", bytes);
    assertThat(reading.rows())
        .containsExactly("s=(b=0xff)|l=[4, 0]|m={5:6}|u=(member0=null|member1=7)");
    assertThat(ReadResult.pairs(reading.prototype().orElseThrow()))
        .isEqualTo("s=(b=0x)|l=[0]|m={:0}|u=(member0=|member1=0)");
  }

  @Test
  void aCutFileFails() throws IOException {
    byte[] bytes = write("int", 10, columns -> set(columns[0], 1));
    assertThat(read("a.orc", bytes).rows()).hasSize(10).containsOnly("value=1");
    for (int length = 1; length < bytes.length; length++) {
      assertThat(refusal("a.orc", Arrays.copyOf(bytes, length))).hasMessageContaining("ORC");
    }
  }
}
