package io.lading.format.bytes;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * Reads the zlib streams of Hadoop's {@code .deflate} files. Hadoop may write several in a row, and
 * the JDK's stream stops after the first.
 */
final class DeflateStream extends BulkStream {
  private final InputStream in;
  private final Inflater inflater;
  private final byte[] buffer = new byte[1 << 16];
  private int filled;

  /**
   * @param bare whether the data lacks zlib's header and checksum
   */
  DeflateStream(InputStream in, boolean bare) {
    this.in = in;
    this.inflater = new Inflater(bare);
  }

  /** The header is only two bytes, and text may begin with one of them: "x^". */
  static boolean startsLikeZlib(byte[] head, boolean named) {
    return head.length > 2
        && head[0] == 0x78
        && (0x7800 | (head[1] & 0xFF)) % 31 == 0
        && (head[1] & 0x20) == 0
        && (named || head[1] != '^' || FileSignature.controls(head) > 0)
        && (named || inflates(head, false));
  }

  /** Whether the bytes are a valid start of the compressed data. */
  static boolean inflates(byte[] head, boolean bare) {
    Inflater trial = new Inflater(bare);
    try {
      trial.setInput(head);
      trial.inflate(new byte[4096]);
      return true;
    } catch (DataFormatException notDeflate) {
      return false;
    } finally {
      trial.end();
    }
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    try {
      int count = 0;
      while (count == 0 && length > 0) {
        count = inflater.inflate(target, offset, length);
        if (count == 0 && !supply()) {
          return -1;
        }
      }
      return count;
    } catch (DataFormatException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** False at the clean end of the last stream. */
  private boolean supply() throws IOException {
    if (inflater.needsDictionary()) {
      throw new IOException("it needs a preset dictionary");
    }
    int left = inflater.getRemaining();
    if (left == 0) {
      filled = in.read(buffer);
      left = filled;
    }
    if (left < 0 && !inflater.finished()) {
      throw new EOFException();
    } else if (left < 0) {
      return false;
    } else if (inflater.finished()) {
      inflater.reset();
    }
    inflater.setInput(buffer, filled - left, left);
    return true;
  }

  @Override
  public void close() throws IOException {
    inflater.end();
    in.close();
  }
}
