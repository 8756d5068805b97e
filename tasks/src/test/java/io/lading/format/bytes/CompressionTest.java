package io.lading.format.bytes;

import static io.lading.format.ReadResult.QUARANTINE;
import static io.lading.format.ReadResult.read;
import static io.lading.format.ReadResult.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdOutputStream;
import io.lading.format.BadFileException;
import io.lading.format.ReadResult;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import net.jpountz.lz4.LZ4FrameOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.apache.commons.io.input.BrokenInputStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.compress.Lz4Codec;
import org.apache.hadoop.io.compress.SnappyCodec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.EnumSource.Mode;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyFramedOutputStream;
import org.xerial.snappy.SnappyOutputStream;

class CompressionTest {
  private static byte[] lines(int count) {
    return IntStream.range(0, count)
        .mapToObj(n -> "{\"n\":" + n + "}\n")
        .collect(Collectors.joining())
        .getBytes(UTF_8);
  }

  private static byte[] compress(CompressionFormat codec, byte[] plain) throws IOException {
    if (codec == CompressionFormat.SNAPPY_RAW) {
      return Snappy.compress(plain);
    }
    SnappyCodec hadoop = new SnappyCodec();
    hadoop.setConf(new Configuration(false));
    Lz4Codec hadoopLz4 = new Lz4Codec();
    hadoopLz4.setConf(new Configuration(false));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (codec) {
          case GZIP -> new GZIPOutputStream(bytes);
          case ZSTD -> new ZstdOutputStream(bytes);
          case BZIP2 -> new BZip2CompressorOutputStream(bytes);
          case SNAPPY_FRAMED -> new SnappyFramedOutputStream(bytes);
          case SNAPPY_JAVA -> new SnappyOutputStream(bytes);
          case XZ -> new XZOutputStream(bytes, new LZMA2Options(1));
          case LZ4 -> new LZ4FrameOutputStream(bytes, LZ4FrameOutputStream.BLOCKSIZE.SIZE_64KB);
          case LZ4_HADOOP -> hadoopLz4.createOutputStream(bytes);
          case DEFLATE, DEFLATE_BARE ->
              new DeflaterOutputStream(
                  bytes, new Deflater(6, codec == CompressionFormat.DEFLATE_BARE));
          default -> hadoop.createOutputStream(bytes);
        }) {
      out.write(plain);
    }
    return bytes.toByteArray();
  }

  private static String name(CompressionFormat codec) {
    return switch (codec) {
      case SNAPPY_RAW -> "a.json.snappy";
      case LZ4_HADOOP -> "a.json.lz4";
      case DEFLATE_BARE -> "a.json.deflate";
      default -> "batch-7";
    };
  }

  @ParameterizedTest
  @EnumSource
  void compressionIsRecognisedFromTheBytes(CompressionFormat codec) throws IOException {
    for (int count : List.of(1, 3, 60_000)) {
      ReadResult reading = read(name(codec), compress(codec, lines(count)));
      assertThat(reading.rows()).hasSize(count).endsWith("n=" + (count - 1));
      assertThat(reading.description()).isEqualTo("JSON, " + codec.label());
    }
  }

  @ParameterizedTest
  @EnumSource(mode = Mode.EXCLUDE, names = "SNAPPY_RAW")
  void everyMemberIsRead(CompressionFormat codec) throws IOException {
    byte[] member = compress(codec, lines(2));
    ByteArrayOutputStream members = new ByteArrayOutputStream();
    IntStream.range(0, 300).forEach(i -> members.writeBytes(member));
    assertThat(read(name(codec), members.toByteArray()).rows()).hasSize(600);
  }

  @ParameterizedTest
  @EnumSource
  void aTruncatedStreamFails(CompressionFormat codec) throws IOException {
    byte[] whole = compress(codec, lines(100));
    // Cut right after its signature, a snappy stream is a valid empty one.
    for (int length = 17; length < whole.length; length++) {
      assertThat(refusal(name(codec), Arrays.copyOf(whole, length), QUARANTINE))
          .hasMessageContaining("the " + codec.label() + " data is");
    }
  }

  @ParameterizedTest
  @EnumSource
  void bytesAfterTheStreamFailIt(CompressionFormat codec) throws IOException {
    byte[] bytes = ArrayUtils.addAll(compress(codec, lines(3)), lines(1));
    assertThat(refusal(name(codec), bytes).kind()).isEqualTo(BadFileException.BadFileKind.CORRUPT);
  }

  @Test
  void aNameDoesNotMakeAFileCompressed() {
    assertThat(read("a.json.gz", lines(1)).rows()).containsExactly("n=0");
    assertThat(read("a.json.snappy", lines(1)).rows()).containsExactly("n=0");
    assertThat(read("a.deflate", "n\n1\n").rows()).containsExactly("n=1");
    assertThat(read("a.csv", "x^y\n1^2\n").rows()).containsExactly("x=1|y=2");
    assertThat(read("a.csv", "BZh9,b\n1,2\n").rows()).containsExactly("BZh9=1|b=2");
  }

  @Test
  void layersAreTakenOffUpToALimit() throws IOException {
    byte[] twice = compress(CompressionFormat.GZIP, compress(CompressionFormat.ZSTD, lines(1)));
    assertThat(read("a", twice).description()).isEqualTo("JSON, zstd, gzip");
    assertThat(
            refusal("a", compress(CompressionFormat.GZIP, compress(CompressionFormat.GZIP, twice))))
        .hasMessageContaining("more than 3 times");
  }

  @Test
  void aBombIsRefusedUnlessTheLimitIsRaised() throws IOException {
    byte[] member =
        compress(CompressionFormat.ZSTD, ("{}" + " ".repeat(1_000_000)).getBytes(UTF_8));
    ByteArrayOutputStream bomb = new ByteArrayOutputStream();
    IntStream.range(0, 70).forEach(i -> bomb.writeBytes(member));
    assertThat(refusal("a", bomb.toByteArray())).hasMessageContaining("500 times its compressed");
    assertThat(read("a", bomb.toByteArray(), "format.options.max_compression_ratio=100000").rows())
        .hasSize(70);
  }

  @ParameterizedTest
  @EnumSource
  void aFailureOfTheStoreIsNotBlamedOnTheFile(CompressionFormat codec) throws IOException {
    byte[] bytes = compress(codec, lines(20_000));
    RuntimeException outage = new IllegalStateException("connection reset");
    InputStream stream =
        new SequenceInputStream(
            new ByteArrayInputStream(bytes, 0, bytes.length / 2),
            new BrokenInputStream(outage) {
              @Override
              public void close() {}
            });
    assertThatThrownBy(
            () -> read(new ReadResult.Generated(name(codec), bytes.length, () -> stream)))
        .isSameAs(outage);
  }
}
