package io.lading.format.excel;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.AbstractList;
import java.util.function.Supplier;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** A list of texts in temporary files, of which only the most recently used are in memory. */
final class SpilledStrings extends AbstractList<String> implements Closeable {
  private static final int CACHED = 1 << 14;
  private static final int LONGEST_CACHED = 200;

  private final FileChannel texts = temporaryFile();

  /** Where each text starts, and where the last one ends. */
  private final FileChannel offsets = temporaryFile();

  private final DataOutputStream textWriter = writer(texts);
  private final DataOutputStream offsetWriter = writer(offsets);
  private final @Nullable String[] cache = new String[CACHED];
  private final int[] cachedIndexes = new int[CACHED];
  private long bytes;
  private int size;
  private long allowance = Long.MAX_VALUE;
  private Supplier<RuntimeException> refusal = IllegalStateException::new;

  SpilledStrings() throws IOException {
    offsetWriter.writeLong(0);
  }

  private static FileChannel temporaryFile() throws IOException {
    return FileChannel.open(
        Files.createTempFile("lading-", ".spool"),
        StandardOpenOption.READ,
        StandardOpenOption.WRITE,
        StandardOpenOption.DELETE_ON_CLOSE);
  }

  private static DataOutputStream writer(FileChannel file) {
    return new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file)));
  }

  @Override
  public boolean add(String text) {
    try {
      byte[] encoded = text.getBytes(UTF_8);
      textWriter.write(encoded);
      bytes += encoded.length;
      offsetWriter.writeLong(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    remember(size++, text);
    return true;
  }

  /** Limits the characters that are given from now on. Many cells may refer to one long text. */
  void allow(long characters, Supplier<RuntimeException> otherwise) {
    allowance = characters;
    refusal = otherwise;
  }

  @Override
  public String get(int index) {
    String text = find(index);
    allowance -= text.length();
    if (allowance < 0) {
      throw refusal.get();
    }
    return text;
  }

  private String find(int index) {
    String cached = cache[index % CACHED];
    if (cached != null && cachedIndexes[index % CACHED] == index) {
      return cached;
    }
    try {
      textWriter.flush();
      offsetWriter.flush();
      ByteBuffer range = read(offsets, (long) index * Long.BYTES, 2 * Long.BYTES);
      long from = range.getLong(0);
      String text =
          new String(read(texts, from, (int) (range.getLong(Long.BYTES) - from)).array(), UTF_8);
      remember(index, text);
      return text;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void remember(int index, String text) {
    cache[index % CACHED] = text.length() <= LONGEST_CACHED ? text : null;
    cachedIndexes[index % CACHED] = index;
  }

  private static ByteBuffer read(FileChannel file, long position, int length) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(length);
    while (buffer.hasRemaining()) {
      if (file.read(buffer, position + buffer.position()) < 0) {
        throw new IOException("A temporary file is shorter than what was written to it");
      }
    }
    return buffer;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(texts, offsets);
  }
}
