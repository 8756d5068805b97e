package io.lading.format.csv;

import static io.lading.EightBytes.ONES;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.EightBytes;
import io.lading.Span;
import io.lading.format.ReadLimits;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Splits one record into cells without copying it. Unlike the CSV libraries, it can split a record
 * again from its start. That is needed to try several dialects, to keep a bad record's text, and to
 * continue after a bad record.
 */
final class CsvRecordSplitter {
  enum SplitResult {
    RECORD,
    /** The bytes end before the record is known to. */
    NEEDS_MORE,
    UNCLOSED_QUOTE,
    TEXT_AFTER_QUOTE,
    /** Two stray quotes have joined whole rows. */
    JOINED_ROWS,
    TOO_WIDE
  }

  private static final int NONE = 0x100;
  private static final int FAILED = -1;
  private static final byte QUOTED = 1;
  private static final byte ESCAPED = 2;
  private static final byte DOUBLED_QUOTE = 4;
  private static final byte PADDED = 8;

  /** The letters of a dump's sequences, and the characters that they stand for. */
  static final String SEQUENCE_LETTERS = "nrtbfv0Z";

  private static final String SEQUENCE_VALUES = "\n\r\t\b\f\u000b\0\u001a";

  private final CsvDialect dialect;
  private final byte[] delimiter;
  private final byte[] comment;
  private final int quote;
  private final int escape;
  private final boolean hasBareCells;
  private final boolean[] special = new boolean[256];
  private final boolean[] specialInQuotes = new boolean[NONE + 1];

  private byte[] bytes = new byte[0];
  private int limit;
  private int[] starts = new int[16];
  private int[] ends = new int[16];
  private byte[] flags = new byte[16];
  private int flagsOfAll;
  private int size;
  private int end;
  private int next;
  private int innerBreaks;
  private boolean hasBackslash;
  private SplitResult failure = SplitResult.RECORD;

  CsvRecordSplitter(CsvDialect dialect) {
    this.dialect = dialect;
    this.delimiter = dialect.delimiter().getBytes(UTF_8);
    this.comment = dialect.comment().getBytes(UTF_8);
    this.quote = dialect.quote().isEmpty() ? NONE : dialect.quote().charAt(0);
    boolean escapes = !dialect.escape().isEmpty() && !dialect.escape().equals(dialect.quote());
    this.escape = escapes ? dialect.escape().charAt(0) : NONE;
    this.hasBareCells =
        delimiter.length == 1 && delimiter[0] != ' ' && !dialect.spaceRuns() && !dialect.trim();
    special['\n'] = true;
    special['\r'] = true;
    special['\\'] = true;
    special[delimiter[0] & 0xFF] = true;
    for (int mark : new int[] {'\n', '\r', '\\', quote, escape}) {
      specialInQuotes[mark] = true;
    }
    if (escapes) {
      special[escape] = true;
    }
  }

  /** Splits the record at {@code from}. {@code last} says that the file ends at {@code to}. */
  SplitResult split(byte[] text, int from, int to, boolean last) {
    bytes = text;
    limit = to;
    size = 0;
    flagsOfAll = 0;
    innerBreaks = 0;
    hasBackslash = false;
    if (comment.length > 0 && has(comment, from)) {
      return finish(endOfLine(from), last, SplitResult.RECORD);
    }
    int at = dialect.spaceRuns() ? skipSpaces(from) : from;
    while (true) {
      at = hasBareCells ? bareCells(at) : at;
      if (size + Long.BYTES >= starts.length && !grow()) {
        return SplitResult.TOO_WIDE;
      }
      int opening = delimiter[0] == ' ' ? at : skipSpaces(at);
      boolean padded = opening > at;
      at = opening < to && text[opening] == quote ? quoted(at, opening) : plain(at);
      if (at == FAILED) {
        if (!last && (failure == SplitResult.UNCLOSED_QUOTE || endOfLine(end) == to)) {
          return SplitResult.NEEDS_MORE;
        }
        return keepFirstLine(from, last, failure);
      }
      flags[size] |= padded ? PADDED : 0;
      flagsOfAll |= flags[size++];
      at = dialect.spaceRuns() ? skipSpaces(at) : at;
      if (at == to || isBreak(text[at])) {
        return finish(at, last, SplitResult.RECORD);
      }
      at += dialect.spaceRuns() ? 0 : delimiter.length;
    }
  }

  /**
   * Ends the record with its first line: its quote may be a stray one, so the rest get a chance.
   */
  SplitResult keepFirstLine(int from, boolean last, SplitResult fault) {
    innerBreaks = 0;
    return finish(endOfLine(from), last, fault);
  }

  private SplitResult finish(int at, boolean last, SplitResult outcome) {
    if (!last && at + 1 >= limit) {
      return SplitResult.NEEDS_MORE;
    }
    // An escaped line break at the very end of the file starts no further line.
    innerBreaks -= innerBreaks > 0 && at == limit && isBreak(bytes[at - 1]) ? 1 : 0;
    end = at;
    boolean crlf = at + 1 < limit && bytes[at] == '\r' && bytes[at + 1] == '\n';
    next = Math.min(limit, at + (crlf ? 2 : 1));
    return outcome;
  }

  /**
   * Takes the cells that a delimiter ends and that have no other special byte, eight bytes at a
   * time. Returns where the next cell starts.
   */
  private int bareCells(int from) {
    byte[] text = bytes;
    long delimiters = delimiter[0] * ONES;
    int start = from;
    int count = size;
    long stops = 0;
    for (int at = from;
        stops == 0 && at <= limit - Long.BYTES && count + Long.BYTES < starts.length;
        at += Long.BYTES) {
      long word = EightBytes.get(text, at);
      long marks = EightBytes.zeros(word ^ delimiters);
      stops = specialBytes(word) & ~marks;
      for (marks &= (stops & -stops) - 1; marks != 0; marks &= marks - 1) {
        byte flag = text[start] == ' ' ? PADDED : 0;
        flagsOfAll |= flag;
        flags[count] = flag;
        starts[count] = start;
        start = at + EightBytes.first(marks) + 1;
        ends[count++] = start - 1;
      }
    }
    size = count;
    return start;
  }

  /** Marks the quotes, escapes, backslashes and control characters. */
  private long specialBytes(long word) {
    return EightBytes.zeros(word & ~(0x1F * ONES))
        | EightBytes.zeros(word ^ ((quote & 0xFF) * ONES))
        | EightBytes.zeros(word ^ ((escape & 0xFF) * ONES))
        | EightBytes.zeros(word ^ ('\\' * ONES));
  }

  private int plain(int from) {
    byte[] text = bytes;
    byte flag = 0;
    int at = from;
    for (; at < limit; at++) {
      byte b = text[at];
      if (special[b & 0xFF]) {
        if (b == delimiter[0] && has(delimiter, at)) {
          break;
        }
        hasBackslash |= b == '\\';
        if (b == escape) {
          flag = ESCAPED;
          at = skipEscaped(at);
        } else if (b == '\r' && at + 2 < limit && text[at + 1] == escape && text[at + 2] == '\n') {
          // MySQL escapes only the LF of a value's CRLF.
          innerBreaks++;
        } else if (isBreak(b)) {
          break;
        }
      }
    }
    int first = from;
    int stop = at;
    if (dialect.trim()) {
      first = Math.min(skipSpaces(from), at);
      while (stop > first && text[stop - 1] == ' ') {
        stop--;
      }
    }
    set(first, stop, flag);
    return at;
  }

  private int quoted(int from, int opening) {
    byte[] text = bytes;
    byte flag = QUOTED;
    int breaksBefore = innerBreaks;
    for (int at = skipOrdinary(opening + 1); at < limit; at = skipOrdinary(at + 1)) {
      byte b = text[at];
      if (!specialInQuotes[b & 0xFF]) {
        continue;
      }
      if (b == quote) {
        if (at + 1 == limit || text[at + 1] != quote) {
          set(opening + 1, at, flag);
          int after = delimiter[0] == ' ' ? at + 1 : skipSpaces(at + 1);
          boolean closed = after == limit || isBreak(text[after]) || has(delimiter, after);
          if (closed) {
            return after;
          } else if (quote == '\'' && innerBreaks == breaksBefore) {
            continue; // An apostrophe. Few writers double it.
          }
          innerBreaks = breaksBefore;
          return quotedWords(from, at);
        }
        flag |= DOUBLED_QUOTE;
        at++;
      } else if (b == escape) {
        hasBackslash |= b == '\\';
        flag |= ESCAPED;
        at = skipEscaped(at);
      } else if (b <= '\r' && endsLine(at)) {
        innerBreaks++;
      } else if (b == '\\') {
        hasBackslash = true;
      }
    }
    failure = SplitResult.UNCLOSED_QUOTE;
    return FAILED;
  }

  /** Skips eight bytes at a time, up to one that may be special or to the last few. */
  private int skipOrdinary(int from) {
    int at = from;
    for (; at <= limit - Long.BYTES; at += Long.BYTES) {
      long stops = specialBytes(EightBytes.get(bytes, at));
      if (stops != 0) {
        return at + EightBytes.first(stops);
      }
    }
    return at;
  }

  /** A cell such as {@code "Big" Joe} was never quoted: it only starts with a quotation. */
  private int quotedWords(int from, int closing) {
    int stop = plain(from);
    if (stop > closing && bytes[stop - 1] != quote && bytes[closing - 1] != '\\') {
      return stop;
    }
    end = closing;
    failure = SplitResult.TEXT_AFTER_QUOTE;
    return FAILED;
  }

  private int skipEscaped(int at) {
    if (at + 1 == limit) {
      return at;
    }
    innerBreaks += endsLine(at + 1) ? 1 : 0;
    return at + 1;
  }

  private void set(int from, int to, byte flag) {
    starts[size] = from;
    ends[size] = to;
    flags[size] = flag;
  }

  private boolean grow() {
    int capacity = Math.min(starts.length * 2, ReadLimits.COLUMNS);
    if (capacity > starts.length) {
      starts = Arrays.copyOf(starts, capacity);
      ends = Arrays.copyOf(ends, capacity);
      flags = Arrays.copyOf(flags, capacity);
    }
    return capacity > size;
  }

  private boolean has(byte[] wanted, int at) {
    return wanted.length == 1
        ? at < limit && bytes[at] == wanted[0]
        : Arrays.equals(bytes, at, Math.min(limit, at + wanted.length), wanted, 0, wanted.length);
  }

  private int skipSpaces(int from) {
    int at = from;
    while (at < limit && (bytes[at] == ' ' || (bytes[at] == '\t' && delimiter[0] != '\t'))) {
      at++;
    }
    return at;
  }

  private int endOfLine(int from) {
    int at = from;
    while (at < limit && !isBreak(bytes[at])) {
      at++;
    }
    return at;
  }

  private boolean endsLine(int at) {
    return bytes[at] == '\n' || (bytes[at] == '\r' && (at + 1 == limit || bytes[at + 1] != '\n'));
  }

  private static boolean isBreak(byte b) {
    return b == '\n' || b == '\r';
  }

  /** The number of cells; none in a comment. */
  int size() {
    return size;
  }

  /** Where the record's text ends, before its line break. */
  int end() {
    return end;
  }

  /** Where the next record starts. */
  int next() {
    return next;
  }

  /** How many lines the record takes. */
  int lines() {
    return innerBreaks + 1;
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

  boolean hasBackslash() {
    return hasBackslash;
  }

  /** Whether the cell is a dump's null: {@code \N}, which Snowflake writes with two backslashes. */
  boolean isNullMark(int cell) {
    int length = ends[cell] - starts[cell];
    int at = starts[cell];
    return length == 2
        ? !isQuoted(cell) && bytes[at] == '\\' && bytes[at + 1] == 'N'
        : length == 3
            && delimiter[0] != '\t'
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
    return Span.of(start, (isEscaped ? unescape(cell, bytes, start) : ends[cell]) - start);
  }

  // An escape before an ordinary character stays, so that C:\Users survives.
  private int unescape(int cell, byte[] target, int from) {
    int written = from;
    int at = starts[cell];
    while (at < ends[cell]) {
      byte b = bytes[at++];
      int next = at < ends[cell] ? bytes[at] : NONE;
      int letter = b == escape && dialect.sequences() ? SEQUENCE_LETTERS.indexOf(next) : -1;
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
        || next == delimiter[0]
        || next == '\n'
        || next == '\r'
        || (next == '\'' && dialect.sequences());
  }
}
