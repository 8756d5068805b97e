package io.lading.format.bytes;

import io.lading.LadingException;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One layer of decompression. It counts its output, and reports a decoder's errors as faults of the
 * file.
 */
final class DecompressingStream extends BulkStream {
  /** Puts a library's decoder on a stream. */
  interface StreamDecoder {
    InputStream open(InputStream compressed) throws IOException;
  }

  private final String label;
  private final InputStream compressed;
  private final StreamDecoder decoder;
  private final ExpansionLimit expansion;
  private @Nullable InputStream decoded;

  DecompressingStream(
      String label, InputStream compressed, StreamDecoder decoder, ExpansionLimit expansion) {
    this.label = label;
    this.compressed = compressed;
    this.decoder = decoder;
    this.expansion = expansion;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    try {
      if (decoded == null) {
        decoded = decoder.open(compressed);
      }
      int count = decoded.read(target, offset, length);
      expansion.add(Math.max(count, 0));
      return count;
    } catch (BadFileException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      expansion.rethrowStoreFailure();
      throw damaged(e);
    }
  }

  private BadFileException damaged(Exception error) {
    String reason = LadingException.reason(error).replaceFirst("\\.$", "");
    boolean cut =
        error instanceof EOFException
            || reason.toLowerCase(Locale.ROOT).matches(".*(truncated|premature|unexpected end).*");
    return new BadFileException(
        BadFileKind.CORRUPT,
        "the %s data is %s. Upload the file again."
            .formatted(label, cut ? "truncated: it ends early" : "damaged (" + reason + ")"),
        error);
  }

  @Override
  public void close() throws IOException {
    try (compressed) {
      if (decoded != null) {
        decoded.close();
      }
    }
  }
}
