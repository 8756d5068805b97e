package io.lading.format.bytes;

import io.lading.LadingException;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.ReadLimits;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.MemoryLimitException;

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
  private final boolean expands;
  private @Nullable InputStream decoded;

  DecompressingStream(
      String label, InputStream compressed, StreamDecoder decoder, ExpansionLimit expansion) {
    this(label, compressed, decoder, expansion, true);
  }

  /**
   * @param expands false if the output is only a part of the input, and was counted with it
   */
  DecompressingStream(
      String label,
      InputStream compressed,
      StreamDecoder decoder,
      ExpansionLimit expansion,
      boolean expands) {
    this.expands = expands;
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
      expansion.add(expands ? Math.max(count, 0) : 0);
      return count;
    } catch (IOException | RuntimeException e) {
      throw blame(label, e, expansion);
    }
  }

  /** The fault of the file that a decoder's error stands for. Throws if the store has failed. */
  static BadFileException blame(String label, Exception error, ExpansionLimit expansion)
      throws IOException {
    if (error instanceof BadFileException fault) {
      return fault;
    } else if (error instanceof MemoryLimitException) {
      return ReadLimits.exceeded(
          "its xz dictionary is larger than the limit of 64 MB. Compress it with xz -9 or lower.");
    }
    expansion.rethrowStoreFailure();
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
