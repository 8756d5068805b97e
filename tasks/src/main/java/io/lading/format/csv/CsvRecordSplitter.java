package io.lading.format.csv;

import static io.lading.EightBytes.ONES;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.EightBytes;
import java.util.Arrays;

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

  /** Stands for a character that is not there. It equals no byte. */
  static final int NONE = 0x100;

  private static final int FAILED = -1;
  private final CsvDialect dialect;
  private final byte[] delimiter;
  private final byte[] comment;
  private final int quote;
  private final int escape;
  private final boolean hasBareCells;
  private final CsvCells cells;
  private final boolean[] special = new boolean[256];
  private final boolean[] specialInQuotes = new boolean[NONE + 1];

  private byte[] bytes = new byte[0];
  private int limit;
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
    this.cells = new CsvCells(dialect, quote, escape);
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
    cells.clear(text);
    innerBreaks = 0;
    hasBackslash = false;
    if (comment.length > 0 && has(comment, from)) {
      return finish(endOfLine(from), last, SplitResult.RECORD);
    }
    int at = dialect.spaceRuns() ? skipSpaces(from) : from;
    while (true) {
      at = hasBareCells ? bareCells(at) : at;
      if (!cells.makeRoom()) {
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
      cells.keepProposed(padded);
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
    long stops = 0;
    for (int at = from;
        stops == 0 && at <= limit - Long.BYTES && cells.hasRoomFor(Long.BYTES);
        at += Long.BYTES) {
      long word = EightBytes.get(text, at);
      long marks = EightBytes.zeros(word ^ delimiters);
      stops = specialBytes(word) & ~marks;
      for (marks &= (stops & -stops) - 1; marks != 0; marks &= marks - 1) {
        int delimiterAt = at + EightBytes.first(marks);
        cells.addBare(start, delimiterAt);
        start = delimiterAt + 1;
      }
    }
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
          flag = CsvCells.ESCAPED;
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
    cells.propose(first, stop, flag);
    return at;
  }

  private int quoted(int from, int opening) {
    byte[] text = bytes;
    byte flag = CsvCells.QUOTED;
    int breaksBefore = innerBreaks;
    for (int at = skipOrdinary(opening + 1); at < limit; at = skipOrdinary(at + 1)) {
      byte b = text[at];
      if (!specialInQuotes[b & 0xFF]) {
        continue;
      }
      if (b == quote) {
        if (at + 1 == limit || text[at + 1] != quote) {
          cells.propose(opening + 1, at, flag);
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
        flag |= CsvCells.DOUBLED_QUOTE;
        at++;
      } else if (b == escape) {
        hasBackslash |= b == '\\';
        flag |= CsvCells.ESCAPED;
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

  /** The last record's cells, which hold until the next is split. */
  CsvCells cells() {
    return cells;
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

  boolean hasBackslash() {
    return hasBackslash;
  }
}
