package io.lading.format.spark;

import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.format.BadFileException;
import io.lading.format.ReadResult;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AvroTest {
  private static Schema record(String fields) {
    String json = "{'type':'record','name':'r','fields':[" + fields + "]}";
    return new Schema.Parser().parse(json.replace('\'', '"'));
  }

  /** Writes one record so many times, each in its own block. */
  private static byte[] write(Schema schema, String codec, int blocks, Object... values)
      throws IOException {
    GenericData.Record row = new GenericData.Record(schema);
    for (int i = 0; i < values.length; i++) {
      row.put(i, values[i]);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataFileWriter<Object> writer = new DataFileWriter<>(new GenericDatumWriter<>(schema))) {
      writer.setCodec(CodecFactory.fromString(codec)).create(schema, bytes);
      for (int i = 0; i < blocks; i++) {
        writer.append(row);
        writer.sync();
      }
    }
    return bytes.toByteArray();
  }

  @Test
  void logicalTypesComeOutRightAtAnyDepth() throws IOException {
    Schema schema =
        record(
            """
            {'name':'day','type':{'type':'int','logicalType':'date'}},
            {'name':'Day','type':['null',{'type':'long','logicalType':'local-timestamp-millis'}]},
            {'name':'price','type':{'type':'bytes','logicalType':'decimal','precision':5,'scale':2}},
            {'name':'times','type':{'type':'array','items':{'type':'int','logicalType':'time-millis'}}},
            {'name':'seen','type':{'type':'map','values':
              ['null',{'type':'long','logicalType':'timestamp-nanos'}]}},
            {'name':'either','type':['null','string',{'type':'long','logicalType':'time-micros'}]}
            """);
    ByteBuffer price = ByteBuffer.wrap(new byte[] {-1});
    ReadResult reading =
        read(
            "a", write(schema, "null", 1, -719_162, 1L, price, List.of(1), Map.of("k", 1000L), 1L));
    assertThat(reading.rows())
        .containsExactly(
            "day=0001-01-01|Day=1970-01-01T00:00:00.001|price=-0.01|times=[00:00:00.001]"
                + "|seen={k:1970-01-01T00:00:00.000001Z}"
                + "|either=(member0=null|member1=00:00:00.000001)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "deflate", "snappy", "zstandard", "bzip2", "xz"})
  void aFileTruncatedInsideABlockFails(String codec) throws IOException {
    Schema schema = record("{'name':'s','type':'string'}");
    byte[] bytes = write(schema, codec, 3, "text");
    assertThat(read("a.avro", bytes).rows()).containsExactly("s=text", "s=text", "s=text");
    for (int length = write(schema, codec, 2, "text").length + 1; length < bytes.length; length++) {
      assertThat(refusal("a.avro", Arrays.copyOf(bytes, length))).hasMessageContaining("truncated");
    }
  }

  @Test
  void aDamagedLengthIsNotAllocated() throws IOException {
    byte[] bytes = write(record("{'name':'s','type':'string'}"), "null", 1, "text");
    System.arraycopy(new byte[] {-2, -1, -1, -1, 14}, 0, bytes, bytes.length - 21, 5);
    assertThat(refusal("a.avro", bytes)).hasMessageContaining("holds less than its records need");
  }

  @Test
  void aBlockThatExpandsWithoutBoundIsRefused() throws IOException {
    Schema schema = record("{'name':'b','type':'bytes'}");
    byte[] bytes = write(schema, "zstandard", 1, ByteBuffer.allocate(65_000_000));
    assertThat(refusal("a.avro", bytes).kind())
        .isEqualTo(BadFileException.BadFileKind.LIMIT_EXCEEDED);
  }

  @Test
  void otherTypesAreRefusedByName() throws IOException {
    assertThat(refusal("a", write(record("{'name':'next','type':['null','r']}"), "null", 0)))
        .hasMessageStartingWith("column next is of type recursive record r");
    Schema duration =
        record(
            "{'name':'d','type':{'type':'fixed','name':'f','size':12,'logicalType':'duration'}}");
    assertThat(refusal("a", write(duration, "null", 0)))
        .hasMessageStartingWith("column d is of type duration");
  }
}
