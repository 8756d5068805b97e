package io.lading.format.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.lading.QuantityFormat;
import io.lading.format.ReadLimits;
import io.lading.format.bytes.ExpansionLimit;
import io.lading.format.bytes.FileSignature;
import io.lading.spec.format.ReaderOptions;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.deflate.DeflateCompressorInputStream;
import org.apache.commons.compress.compressors.deflate.DeflateParameters;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.xerial.snappy.Snappy;

/**
 * Reads the blocks of an Avro file. The library's reader treats a truncated block as the end of the
 * file, and decompresses a block of any size.
 */
final class AvroBlockReader implements Closeable {
  private static final int MAX_BLOCK = 64_000_000;

  private final InputStream in;
  private final BinaryDecoder decoder;
  private final long size;
  private final int maxRatio;
  private final int maxBlock;
  private final Map<String, String> metadata = new HashMap<>();
  private byte[] sync = new byte[0];
  private long records;
  private long stored;
  private long expanded;

  AvroBlockReader(Path file, ReaderOptions options) throws IOException {
    this.size = Files.size(file);
    this.maxRatio = options.maxCompressionRatio();
    this.maxBlock = Math.max(MAX_BLOCK, options.maxRecordSize());
    this.in = new BufferedInputStream(Files.newInputStream(file));
    this.decoder = DecoderFactory.get().directBinaryDecoder(in, null);
  }

  /** Reads the header, and gives its metadata. */
  Map<String, String> readHeader() throws IOException {
    read(DataFileConstants.MAGIC.length);
    for (long count = decoder.readMapStart(); count > 0; count = decoder.mapNext()) {
      for (long i = 0; i < count; i++) {
        metadata.put(
            new String(read(decoder.readLong()), UTF_8),
            new String(read(decoder.readLong()), UTF_8));
      }
    }
    sync = read(DataFileConstants.SYNC_SIZE);
    return metadata;
  }

  boolean hasNext() throws IOException {
    in.mark(1);
    boolean more = in.read() >= 0;
    in.reset();
    return more;
  }

  /** The next block, decompressed. */
  byte[] next() throws IOException {
    records = decoder.readLong();
    byte[] compressed = read(decoder.readLong());
    if (records < 0 || !Arrays.equals(read(sync.length), sync)) {
      throw new IOException("a block does not end with the file's sync marker");
    }
    byte[] plain = expand(compressed);
    checkSize(plain.length);
    stored += compressed.length;
    expanded += plain.length;
    ExpansionLimit.check(stored, expanded, maxRatio);
    return plain;
  }

  /** How many records the last block holds. */
  long records() {
    return records;
  }

  private byte[] read(long length) throws IOException {
    if (length > size) {
      throw new EOFException();
    }
    checkSize(length);
    byte[] bytes = in.readNBytes((int) length);
    if (bytes.length < length) {
      throw new EOFException();
    }
    return bytes;
  }

  private void checkSize(long length) {
    if (length > maxBlock) {
      throw ReadLimits.exceeded(
          "an Avro block is larger than the limit of %s. Write smaller blocks, or raise"
                  .formatted(QuantityFormat.formatSize(maxBlock))
              + " format.options.max_record_size above it.");
    }
  }

  private byte[] expand(byte[] block) throws IOException {
    InputStream source = new ByteArrayInputStream(block);
    String codec = metadata.getOrDefault(DataFileConstants.CODEC, DataFileConstants.NULL_CODEC);
    return switch (codec) {
      case DataFileConstants.NULL_CODEC -> block;
      case DataFileConstants.SNAPPY_CODEC -> snappy(block);
      case DataFileConstants.DEFLATE_CODEC -> {
        DeflateParameters raw = new DeflateParameters();
        raw.setWithZlibHeader(false);
        yield drain(new DeflateCompressorInputStream(source, raw));
      }
      case DataFileConstants.ZSTANDARD_CODEC -> drain(new ZstdInputStreamNoFinalizer(source));
      case DataFileConstants.BZIP2_CODEC -> drain(new BZip2CompressorInputStream(source));
      case DataFileConstants.XZ_CODEC ->
          drain(
              XZCompressorInputStream.builder()
                  .setInputStream(source)
                  .setMemoryLimitKiB(100_000)
                  .get());
      default ->
          throw FileSignature.unsupported(
              "Avro compressed with " + codec, "Write it with deflate, snappy or zstandard.");
    };
  }

  private byte[] drain(InputStream stream) throws IOException {
    try (stream) {
      return stream.readNBytes(maxBlock + 1);
    }
  }

  private byte[] snappy(byte[] block) throws IOException {
    int length = block.length - Integer.BYTES;
    if (length < 1 || !Snappy.isValidCompressedBuffer(block, 0, length)) {
      throw new IOException("a snappy block is altered");
    }
    int plainLength = Snappy.uncompressedLength(block, 0, length);
    checkSize(plainLength);
    byte[] plain = new byte[plainLength];
    Snappy.uncompress(block, 0, length, plain, 0);
    CRC32 checksum = new CRC32();
    checksum.update(plain);
    if ((int) checksum.getValue() != ByteBuffer.wrap(block).getInt(length)) {
      throw new IOException("a block's checksum is wrong");
    }
    return plain;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
