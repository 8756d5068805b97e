package io.lading.format.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.SpareCores;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.ReadLimits;
import io.lading.format.bytes.BulkStream;
import io.lading.format.bytes.DecompressedContent;
import io.lading.format.bytes.FileSignature;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The part of a file's text that is in memory, as UTF-8. A reader works on {@link #bytes} from
 * {@link #start} to {@link #end}, releases what it has finished with, and asks for more.
 */
public final class TextWindow implements Closeable {
  private static final int CAPACITY = 1 << 16;
  private static final int HEAD_SIZE = 1024;
  private static final int MAX_STEP = 8 << 20;

  private final DecompressedContent content;
  private final Utf8Transcoder source;
  private final LineCounter lineCounter = new LineCounter();
  private final SpareCores spareCores;
  private byte[] bytes;
  private int start;
  private int end;
  private long dropped;
  private long line = 1;
  private boolean ended;

  private TextWindow(DecompressedContent content, Optional<Charset> encoding, SpareCores cores)
      throws IOException {
    this.spareCores = cores;
    this.content = content;
    this.source = new Utf8Transcoder(content, encoding);
    this.bytes = new byte[(int) Math.min(CAPACITY, content.sizeHint() + HEAD_SIZE)];
  }

  /** Fails for content that is not text. */
  public static TextWindow open(
      DecompressedContent content, Optional<Charset> encoding, SpareCores cores)
      throws IOException {
    TextWindow window = new TextWindow(content, encoding, cores);
    if (window.source.charset().equals(UTF_8) && isBinary(content.head())) {
      throw notText();
    }
    window.more();
    if (isBinary(Arrays.copyOf(window.bytes, Math.min(window.end, HEAD_SIZE)))) {
      throw notText();
    }
    window.skipLongBlankStart();
    return window;
  }

  /** Makes sure that the head shows some text, if there is any. */
  private void skipLongBlankStart() throws IOException {
    while (end - start >= HEAD_SIZE && head().trim().isEmpty()) {
      int next = start + HEAD_SIZE / 2;
      release(next, line + lineBreaks(start, next));
      if (end - start < HEAD_SIZE) {
        more();
      }
    }
  }

  // Text may have a few control characters: a NUL as padding, or Hive's delimiter.
  private static boolean isBinary(byte[] head) {
    int controls = FileSignature.controls(head);
    if (controls == 0) {
      return false;
    }
    int kinds = 0;
    for (byte b : head) {
      kinds |= b >= 0 && FileSignature.controls(new byte[] {b}) > 0 ? 1 << b : 0;
    }
    return Integer.bitCount(kinds) > 3 || (head[0] >= 0 && head[0] < '\t' && head[0] != 1);
  }

  private static BadFileException notText() {
    return FileSignature.unsupported(
        "binary data of an unknown kind",
        "Send text, Parquet, ORC, Avro or an Excel workbook, or leave it out with source.exclude.");
  }

  /** The buffer. It and the indexes into it hold until the next {@link #more}. */
  public byte[] bytes() {
    return bytes;
  }

  public int start() {
    return start;
  }

  public int end() {
    return end;
  }

  /** Whether {@link #end} is the end of the file. */
  public boolean ended() {
    return ended;
  }

  /** The number of the line that {@link #start} is on. */
  public long line() {
    return line;
  }

  /** How many lines the text has, once it has {@link #ended}. It does not depend on the reader. */
  public long totalLines() {
    return lineCounter.lines();
  }

  /** How far into the text an index is. */
  public long offset(int index) {
    return dropped + index;
  }

  /** The inverse of {@link #offset}. */
  public int index(long offset) {
    return (int) (offset - dropped);
  }

  /** Gives up the bytes before {@code index}, which is on the given line. */
  public void release(int index, long lineThere) {
    start = index;
    line = lineThere;
  }

  /** The first kilobyte or so that is not released. */
  public String head() {
    return text(start, Math.min(end, start + HEAD_SIZE));
  }

  public String text(int from, int to) {
    return new String(bytes, from, to - from, UTF_8);
  }

  /**
   * Reads on, and grows if what is not released fills the buffer. The caller limits that.
   *
   * @return false at the end of the file
   */
  public boolean more() throws IOException {
    if (ended) {
      return false;
    }
    int kept = end - start;
    boolean grow = kept > bytes.length / 2 || (end > 0 && bytes.length < CAPACITY);
    return readInto(grow ? new byte[kept + Math.max(CAPACITY, Math.min(kept, MAX_STEP))] : bytes);
  }

  /** Reads on until the window has so many bytes, or the rest of the file. */
  void fill(int wanted) throws IOException {
    if (!ended && end - start < wanted) {
      // With room to spare, the bytes that are not released seldom have to move.
      int capacity = wanted + Math.min(wanted, MAX_STEP / 4);
      readInto((wanted + capacity) / 2 > bytes.length ? new byte[capacity] : bytes);
    }
  }

  SpareCores spareCores() {
    return spareCores;
  }

  private boolean readInto(byte[] target) throws IOException {
    int kept = end - start;
    System.arraycopy(bytes, start, target, 0, kept);
    bytes = target;
    dropped += start;
    start = 0;
    end = kept;
    try {
      while (!ended && end < bytes.length) {
        int count = source.read(bytes, end, bytes.length - end);
        ended = count < 0;
        end += Math.max(count, 0);
      }
    } catch (Utf8Transcoder.Undecodable e) {
      throw new BadFileException(
          BadFileKind.CORRUPT,
          "line %s: %s".formatted(line + lineBreaks(start, end), e.getMessage()),
          e);
    }
    lineCounter.add(bytes, kept, end);
    return end > kept;
  }

  /** The rest of the text, for a reader that holds a line at a time. Closing it closes this. */
  public InputStream stream(int longestLine) {
    return new BulkStream() {
      private int column;

      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        if (start == end && !more()) {
          return -1;
        }
        int count = Math.min(length, end - start);
        int breaks = lineBreaks(start, start + count);
        column = breaks == 0 ? column + count : 0;
        if (column > longestLine) {
          throw ReadLimits.recordTooLarge(line, longestLine, "");
        }
        System.arraycopy(bytes, start, target, offset, count);
        release(start + count, line + breaks);
        return count;
      }

      @Override
      public void close() throws IOException {
        TextWindow.this.close();
      }
    };
  }

  /** Counts LF, CR and CRLF. */
  public int lineBreaks(int from, int to) {
    int count = 0;
    for (int at = from; at < to; at++) {
      if (bytes[at] == '\n' || (bytes[at] == '\r' && (at + 1 == end || bytes[at + 1] != '\n'))) {
        count++;
      }
    }
    return count;
  }

  /** The format's description, followed by the encoding unless it is UTF-8, and the compression. */
  public String describe(String format) {
    List<String> parts = new ArrayList<>(List.of(format));
    if (!source.charset().equals(UTF_8)) {
      parts.add(source.charset().name());
    }
    parts.addAll(content.layers());
    return String.join(", ", parts);
  }

  public List<String> warnings() {
    return source.warnings();
  }

  @Override
  public void close() throws IOException {
    content.close();
  }
}
