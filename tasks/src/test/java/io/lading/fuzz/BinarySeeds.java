package io.lading.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.commons.io.function.IOFunction;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyOutputStream;

/** Small files for the code that finds encodings, and reads compression's and Avro's framing. */
final class BinarySeeds {
  private static final String TEXT = "id;name\n1;Müller\n2;Zoë\n";

  private BinarySeeds() {}

  static List<byte[]> all() {
    try {
      byte[] block = Snappy.compress(TEXT.getBytes(UTF_8));
      return List.of(
          TEXT.getBytes(UTF_16),
          TEXT.getBytes(ISO_8859_1),
          compressed(GZIPOutputStream::new),
          compressed(DeflaterOutputStream::new),
          compressed(SnappyOutputStream::new),
          ByteBuffer.allocate(8 + block.length)
              .putInt(TEXT.getBytes(UTF_8).length)
              .putInt(block.length)
              .put(block)
              .array(),
          avro());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] compressed(IOFunction<OutputStream, OutputStream> codec)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = codec.apply(bytes)) {
      out.write(TEXT.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private static byte[] avro() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Schema schema =
        new Schema.Parser()
            .parse(
                "{\"type\":\"record\",\"name\":\"r\",\"fields\":[{\"name\":\"l\",\"type\":{\"type\":\"array\",\"items\":[\"long\",\"string\"]}}]}");
    try (DataFileWriter<Object> file = new DataFileWriter<>(new GenericDatumWriter<>(schema))) {
      file.create(schema, bytes, new byte[16]);
      file.append(new GenericRecordBuilder(schema).set("l", List.of(1L, "two")).build());
    }
    return bytes.toByteArray();
  }
}
