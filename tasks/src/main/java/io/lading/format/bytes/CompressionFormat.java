package io.lading.format.bytes;

import com.github.luben.zstd.RecyclingBufferPool;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyCompressorInputStream;

/**
 * The supported compressions of a single stream. Each decoder reads every member, and fails if one
 * is truncated.
 */
enum CompressionFormat {
  GZIP,
  ZSTD,
  BZIP2,
  SNAPPY_FRAMED,
  SNAPPY_JAVA,
  SNAPPY_HADOOP,
  SNAPPY_RAW;

  /** The name counts only for raw Snappy, which has no signature. */
  static Optional<CompressionFormat> of(byte[] head, String name) {
    if (FileSignature.has(head, 0, "\u001f\u008b")) {
      return Optional.of(GZIP);
    }
    if (FileSignature.has(head, 0, "(\u00b5/\u00fd")
        || (FileSignature.has(head, 1, "*M\u0018") && (head[0] & 0xF0) == 0x50)) {
      return Optional.of(ZSTD);
    }
    if (FileSignature.has(head, 0, "BZh")
        && (FileSignature.has(head, 4, "1AY&SY")
            || FileSignature.has(head, 4, "\u0017rE8P")
            || name.endsWith(".bz2"))) {
      return Optional.of(BZIP2);
    }
    if (FileSignature.has(head, 0, "\u00ff\u0006\0\0sNaPpY")) {
      return Optional.of(SNAPPY_FRAMED);
    }
    if (FileSignature.has(head, 0, "\u0082SNAPPY\0")) {
      return Optional.of(SNAPPY_JAVA);
    }
    if (SnappyBlockStream.startsLikeHadoop(head)) {
      return Optional.of(SNAPPY_HADOOP);
    }
    boolean named = name.toLowerCase(Locale.ROOT).endsWith(".snappy");
    return named && FileSignature.isBinary(head) && FileSignature.container(head).isEmpty()
        ? Optional.of(SNAPPY_RAW)
        : Optional.empty();
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replaceFirst("_.*", "");
  }

  InputStream open(InputStream compressed) throws IOException {
    InputStream buffered = new BufferedInputStream(compressed);
    return switch (this) {
      // The JDK's decoder may take a pause between members for the end, and ignores what follows.
      case GZIP ->
          GzipCompressorInputStream.builder()
              .setInputStream(buffered)
              .setDecompressConcatenated(true)
              .get();
      case ZSTD -> new ZstdInputStreamNoFinalizer(compressed, RecyclingBufferPool.INSTANCE);
      case BZIP2 -> new BZip2CompressorInputStream(buffered, true);
      case SNAPPY_FRAMED -> new FramedSnappyCompressorInputStream(buffered);
      case SNAPPY_JAVA, SNAPPY_HADOOP, SNAPPY_RAW -> new SnappyBlockStream(buffered, this);
    };
  }
}
