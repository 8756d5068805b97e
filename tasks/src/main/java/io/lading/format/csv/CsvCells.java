package io.lading.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.ArraySpan;
import io.lading.format.ReadLimits;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Where the cells of one record are in the text, how each is written, and what its value is. */
final class CsvCells {
  static final byte QUOTED = 1;
  static final byte ESCAPED = 2;
  static final byte DOUBLED_QUOTE = 4;
  private static final byte PADDED = 8;

  /** The letters of a dump's sequences, and the characters that they stand for. */
  static final String SEQUENCE_LETTERS = "nrtbfv0Z";

  private static final String SEQUENCE_VALUES = "\n\r\t\b\f\u000b\0\u001a";

  private final boolean hasSequences;
  private final byte delimiter;
  private final int quote;
  private final int escape;
  private byte[] bytes = new byte[0];
  private int[] starts = new int[16];
  private int[] ends = new int[16];
  private byte[] flags = new byte[16];
  private int flagsOfAll;
  private int size;

  CsvCells(CsvDialect dialect, int quote, int escape) {
    this.hasSequences = dialect.sequences();
    this.delimiter = dialect.delimiter().getBytes(UTF_8)[0];
    this.quote = quote;
    this.escape = escape;
  }

  void clear(byte[] text) {
    bytes = text;
    size = 0;
    flagsOfAll = 0;
  }

  boolean hasRoomFor(int more) {
    return size + more < starts.length;
  }

  /** Grows if it is nearly full. False if it has as many cells as a record may. */
  boolean makeRoom() {
    if (!hasRoomFor(Long.BYTES) && starts.length < ReadLimits.COLUMNS) {
      starts = Arrays.copyOf(starts, Math.min(starts.length * 2, ReadLimits.COLUMNS));
      ends = Arrays.copyOf(ends, starts.length);
      flags = Arrays.copyOf(flags, starts.length);
    }
    return size < starts.length;
  }

  /** Notes one reading of the next cell. Another may take its place. */
  void propose(int from, int to, byte flag) {
    starts[size] = from;
    ends[size] = to;
    flags[size] = flag;
  }

  void keepProposed(boolean padded) {
    flags[size] |= padded ? PADDED : 0;
    flagsOfAll |= flags[size++];
  }

  /** Adds a cell that has no quote, escape or tab. */
  void addBare(int from, int to) {
    byte flag = bytes[from] == ' ' ? PADDED : 0;
    propose(from, to, flag);
    flagsOfAll |= flag;
    size++;
  }

  /** The number of cells; none in a comment. */
  int size() {
    return size;
  }

  boolean isQuoted(int cell) {
    return (flags[cell] & QUOTED) != 0;
  }

  boolean hasDoubledQuote(int cell) {
    return (flags[cell] & DOUBLED_QUOTE) != 0;
  }

  /** Whether a space comes before the cell's text or quote. */
  boolean isPadded(int cell) {
    return (flags[cell] & PADDED) != 0;
  }

  boolean hasQuotesOrPadding() {
    return (flagsOfAll & (QUOTED | PADDED)) != 0;
  }

  /** Whether the cell is a dump's null: {@code \N}, which Snowflake writes with two backslashes. */
  boolean isNullMark(int cell) {
    int length = ends[cell] - starts[cell];
    int at = starts[cell];
    return length == 2
        ? !isQuoted(cell) && bytes[at] == '\\' && bytes[at + 1] == 'N'
        : length == 3
            && delimiter != '\t'
            && bytes[at] == '\\'
            && bytes[at + 1] == '\\'
            && bytes[at + 2] == 'N';
  }

  boolean isBlank() {
    for (int cell = 0; cell < size; cell++) {
      if (!isBlank(cell)) {
        return false;
      }
    }
    return true;
  }

  /** Whether the cell holds nothing but spaces and control characters, such as DOS's end mark. */
  private boolean isBlank(int cell) {
    for (int at = starts[cell]; at < ends[cell]; at++) {
      if (bytes[at] < 0 || bytes[at] > ' ') {
        return false;
      }
    }
    return true;
  }

  /** Null for a cell that is empty and not quoted. */
  @Nullable String text(int cell) {
    int length = ends[cell] - starts[cell];
    if ((flags[cell] & (ESCAPED | DOUBLED_QUOTE)) != 0) {
      return unescaped(cell);
    }
    return length == 0 && !isQuoted(cell) ? null : new String(bytes, starts[cell], length, UTF_8);
  }

  private String unescaped(int cell) {
    byte[] plain = new byte[ends[cell] - starts[cell]];
    return new String(plain, 0, unescape(cell, plain, 0), UTF_8);
  }

  /** Replaces the cell's escapes in the text itself, and returns the span of its value there. */
  long unescapeInPlace(int cell) {
    int start = starts[cell];
    boolean isEscaped = (flags[cell] & (ESCAPED | DOUBLED_QUOTE)) != 0;
    return ArraySpan.of(start, (isEscaped ? unescape(cell, bytes, start) : ends[cell]) - start);
  }

  // An escape before an ordinary character stays, so that C:\Users survives.
  private int unescape(int cell, byte[] target, int from) {
    int written = from;
    int at = starts[cell];
    while (at < ends[cell]) {
      byte b = bytes[at++];
      int next = at < ends[cell] ? bytes[at] : CsvRecordSplitter.NONE;
      int letter = b == escape && hasSequences ? SEQUENCE_LETTERS.indexOf(next) : -1;
      if (letter >= 0) {
        b = (byte) SEQUENCE_VALUES.charAt(letter);
        at++;
      } else if (b == escape ? isEscapable(next) : b == quote && next == quote && isQuoted(cell)) {
        b = bytes[at++];
      }
      target[written++] = b;
    }
    return written;
  }

  private boolean isEscapable(int next) {
    return next == quote
        || next == escape
        || next == delimiter
        || next == '\n'
        || next == '\r'
        || (next == '\'' && hasSequences);
  }
}
