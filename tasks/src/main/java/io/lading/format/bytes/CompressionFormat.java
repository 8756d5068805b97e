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
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyCompressorInputStream;
import org.tukaani.xz.XZInputStream;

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
  SNAPPY_RAW,
  XZ,
  LZ4,
  LZ4_HADOOP,
  DEFLATE,
  DEFLATE_BARE;

  /** Enough for the dictionary of {@code xz -9}, which is 64 MiB. */
  private static final int XZ_MEMORY_KIB = 70 * 1024;

  /** The name counts only for the formats that have no signature. */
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
    if (FileSignature.has(head, 0, "\u00fd7zXZ\0")) {
      return Optional.of(XZ);
    }
    if (FileSignature.has(head, 0, "\u0004\"M\u0018")) {
      return Optional.of(LZ4);
    }
    String lower = name.toLowerCase(Locale.ROOT);
    if (DeflateStream.startsLikeZlib(head, lower.endsWith(".deflate"))) {
      return Optional.of(DEFLATE);
    }
    if (lower.endsWith(".lz4") && FileSignature.has(head, 0, "\0")) {
      return Optional.of(LZ4_HADOOP);
    }
    if (BlockCodecStream.startsLikeHadoop(head)) {
      return Optional.of(SNAPPY_HADOOP);
    }
    boolean named = lower.endsWith(".deflate") || lower.endsWith(".snappy");
    if (!named || !FileSignature.isBinary(head) || FileSignature.container(head).isPresent()) {
      return Optional.empty();
    } else if (lower.endsWith(".deflate") && DeflateStream.inflates(head, true)) {
      return Optional.of(DEFLATE_BARE);
    }
    return lower.endsWith(".snappy") ? Optional.of(SNAPPY_RAW) : Optional.empty();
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
      case SNAPPY_JAVA, SNAPPY_HADOOP, SNAPPY_RAW, LZ4_HADOOP ->
          new BlockCodecStream(buffered, this);
      case XZ -> new XZInputStream(buffered, XZ_MEMORY_KIB);
      case LZ4 -> new FramedLZ4CompressorInputStream(buffered, true);
      case DEFLATE, DEFLATE_BARE -> new DeflateStream(compressed, this == DEFLATE_BARE);
    };
  }
}
