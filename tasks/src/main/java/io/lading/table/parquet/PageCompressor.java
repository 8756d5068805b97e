package io.lading.table.parquet;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.parquet.ParquetCodecFactory;
import org.apache.iceberg.shaded.org.apache.parquet.bytes.BytesInput;
import org.apache.iceberg.shaded.org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.jspecify.annotations.Nullable;

/** Compresses pages with the codec and the level that a table names. Thread-safe. */
final class PageCompressor {
  private static final int DEFAULT_ZSTD_LEVEL = 1;

  private final CompressionCodecName codec;
  private final @Nullable String level;

  private PageCompressor(CompressionCodecName codec, @Nullable String level) {
    this.codec = codec;
    this.level = level;
  }

  static PageCompressor of(Map<String, String> properties) {
    String name =
        properties.getOrDefault(
            TableProperties.PARQUET_COMPRESSION, TableProperties.PARQUET_COMPRESSION_DEFAULT);
    try {
      return new PageCompressor(
          CompressionCodecName.valueOf(name.toUpperCase(Locale.ROOT)),
          properties.get(TableProperties.PARQUET_COMPRESSION_LEVEL));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Unsupported compression codec: " + name, e);
    }
  }

  CompressionCodecName codec() {
    return codec;
  }

  byte[] compress(byte[] page, int from, int length) {
    return switch (codec) {
      case UNCOMPRESSED -> Arrays.copyOfRange(page, from, from + length);
      case ZSTD -> zstd(page, from, length);
      default -> throughHadoop(page, from, length);
    };
  }

  /** The default codec is called directly, because Hadoop's classes are slow to load. */
  private byte[] zstd(byte[] page, int from, int length) {
    byte[] compressed = new byte[Math.toIntExact(Zstd.compressBound(length))];
    long size =
        Zstd.compressByteArray(
            compressed,
            0,
            compressed.length,
            page,
            from,
            length,
            level == null ? DEFAULT_ZSTD_LEVEL : Integer.parseInt(level));
    if (Zstd.isError(size)) {
      throw new ZstdException(size);
    }
    return Arrays.copyOf(compressed, (int) size);
  }

  private byte[] throughHadoop(byte[] page, int from, int length) {
    Configuration settings = new Configuration(false);
    if (level != null) {
      settings.set("zlib.compress.level", level);
      settings.set("compression.brotli.quality", level);
    }
    ParquetCodecFactory codecs = new ParquetCodecFactory(settings, length);
    try {
      ByteArrayOutputStream compressed = new ByteArrayOutputStream();
      codecs
          .getCompressor(codec)
          .compress(BytesInput.from(page, from, length))
          .writeAllTo(compressed);
      return compressed.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      codecs.release();
    }
  }
}
