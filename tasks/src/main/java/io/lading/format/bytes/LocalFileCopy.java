package io.lading.format.bytes;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A temporary copy of a stream on local disk, for readers that seek. It does not use the source
 * file's name, which Hadoop could read as a URL, a glob or a codec.
 */
public final class LocalFileCopy implements Closeable {
  private final Path path;

  private LocalFileCopy(Path path) {
    this.path = path;
  }

  /** Copies the stream to its end, and closes it. */
  public static LocalFileCopy of(InputStream stream) throws IOException {
    try (stream) {
      Path path = Files.createTempFile("lading-", ".spool");
      try (OutputStream out = Files.newOutputStream(path)) {
        byte[] buffer = new byte[1 << 16];
        for (int count = stream.read(buffer); count >= 0; count = stream.read(buffer)) {
          out.write(buffer, 0, count);
        }
      } catch (IOException | RuntimeException e) {
        Files.deleteIfExists(path);
        throw e;
      }
      return new LocalFileCopy(path);
    }
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(path);
  }
}
