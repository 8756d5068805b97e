package io.lading.format.bytes;

import io.lading.format.BadFileException;
import io.lading.format.ReadLimits;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.xerial.snappy.Snappy;

/**
 * Reads Snappy and LZ4 blocks as Hadoop and snappy-java frame them, or one bare block. The streams
 * of those libraries treat a truncated length as the end of the file, and allocate as much as any
 * length says.
 */
final class BlockCodecStream extends BulkStream {
  private static final int MAX_BLOCK = 64_000_000;
  private static final int JAVA_MAGIC = 0x82534e41;
  private static final int JAVA_HEADER_REST = 12;

  private final DataInputStream in;
  private final CompressionFormat framing;
  private ByteBuffer block = ByteBuffer.allocate(0);

  /** What Hadoop's current group of blocks has yet to give. */
  private long owed;

  BlockCodecStream(InputStream buffered, CompressionFormat framing) {
    this.in = new DataInputStream(buffered);
    this.framing = framing;
  }

  /** Hadoop writes no signature, but three lengths that must agree. */
  static boolean startsLikeHadoop(byte[] head) {
    if (head.length < 11) {
      return false;
    }
    ByteBuffer bytes = ByteBuffer.wrap(head);
    int group = bytes.getInt();
    int compressed = bytes.getInt();
    int first = 0;
    int shift = 0;
    byte next;
    do {
      next = bytes.get();
      first |= (next & 0x7F) << shift;
      shift += 7;
    } while (next < 0 && shift < 28 && bytes.hasRemaining());
    boolean whole = first == group || (first < group && first > 16_000);
    return whole && group < MAX_BLOCK && compressed > first / 32 && compressed < 32 + first * 2L;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (!advance()) {
      return -1;
    }
    int count = Math.min(length, block.remaining());
    block.get(target, offset, count);
    return count;
  }

  private boolean advance() throws IOException {
    while (!block.hasRemaining()) {
      in.mark(1);
      if (owed == 0 && in.read() < 0) {
        return false;
      }
      in.reset();
      if (framing == CompressionFormat.SNAPPY_RAW) {
        expand(in.readNBytes(MAX_BLOCK + 1));
      } else if (isHadoop() && owed == 0) {
        owed = in.readInt();
      } else {
        readBlock(in.readInt());
      }
    }
    return true;
  }

  private void readBlock(int length) throws IOException {
    if (framing == CompressionFormat.SNAPPY_JAVA && length == JAVA_MAGIC) {
      in.readFully(new byte[JAVA_HEADER_REST]);
      return;
    }
    byte[] compressed = in.readNBytes(Math.min(length, MAX_BLOCK + 1));
    if (compressed.length < length && compressed.length <= MAX_BLOCK) {
      throw new EOFException();
    }
    expand(compressed);
    if (isHadoop()) {
      owed -= block.remaining();
    }
  }

  private boolean isHadoop() {
    return framing == CompressionFormat.SNAPPY_HADOOP || framing == CompressionFormat.LZ4_HADOOP;
  }

  private void expand(byte[] compressed) throws IOException {
    block =
        ByteBuffer.wrap(
            framing == CompressionFormat.LZ4_HADOOP ? lz4(compressed) : snappy(compressed));
  }

  private byte[] lz4(byte[] compressed) throws IOException {
    if (compressed.length > MAX_BLOCK || owed > MAX_BLOCK) {
      throw tooLarge();
    }
    try (InputStream plain =
        new BlockLZ4CompressorInputStream(new ByteArrayInputStream(compressed))) {
      byte[] bytes = plain.readNBytes((int) owed);
      if (plain.read() >= 0) {
        throw new IOException("a block is longer than it says");
      }
      return bytes;
    }
  }

  private BadFileException tooLarge() {
    return ReadLimits.exceeded(
        "a%s %s block is larger than the limit of 64 MB. Use its framed format, zstd or gzip."
            .formatted(framing == CompressionFormat.LZ4_HADOOP ? "n" : "", framing.label()));
  }

  private byte[] snappy(byte[] compressed) throws IOException {
    if (compressed.length <= MAX_BLOCK && !Snappy.isValidCompressedBuffer(compressed)) {
      throw new IOException("a block is cut or altered");
    }
    if (compressed.length > MAX_BLOCK || Snappy.uncompressedLength(compressed) > MAX_BLOCK) {
      throw tooLarge();
    }
    return Snappy.uncompress(compressed);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
