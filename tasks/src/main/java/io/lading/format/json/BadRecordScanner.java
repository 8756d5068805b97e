package io.lading.format.json;

import io.lading.format.BadRecord;
import io.lading.format.text.TextWindow;
import java.io.IOException;
import java.util.Optional;

/**
 * Finds the end of a JSON record that cannot be parsed, so that reading can continue after it.
 * Positions count from the window's start, which is the end of the last good record.
 */
final class BadRecordScanner {
  private static final int END = -1;

  private final TextWindow window;
  private final int maxRecordSize;

  BadRecordScanner(TextWindow window, int maxRecordSize) {
    this.window = window;
    this.maxRecordSize = maxRecordSize;
  }

  /** Takes a record at the top level: up to a joined object, or else its line or lines. */
  BadRecord takeRecord(String reason) throws IOException {
    int start = skipSpace(0);
    int end = balancedEnd(start, true);
    if (end == END || at(start) != '{' || at(skipSpace(end)) != '{') {
      int indent = 0;
      while (indent < start && (at(start - indent - 1) == ' ' || at(start - indent - 1) == '\t')) {
        indent++;
      }
      end = endOfLine(start);
      boolean opens = at(start) == '{' || at(start) == '[';
      while (opens && continues(end, indent)) {
        end = endOfLine(skipSpace(end));
      }
    }
    return take(start, end, reason);
  }

  /** Takes an array's element, unless the brackets leave its end in doubt. */
  Optional<BadRecord> takeElement(String reason) throws IOException {
    int start = skipSpace(0);
    if (at(start) == ',') {
      start = skipSpace(start + 1);
    }
    int end = at(start) == '{' ? balancedEnd(start, false) : END;
    if (end == END) {
      return Optional.empty();
    }
    int next = skipSpace(end);
    boolean clear = at(next) == ']' || (at(next) == ',' && at(skipSpace(next + 1)) == '{');
    return clear ? Optional.of(take(start, end, reason)) : Optional.empty();
  }

  /** Whether the next line belongs to a pretty-printed record. Its objects are not records. */
  private boolean continues(int endOfLine, int indent) throws IOException {
    int next = skipSpace(endOfLine);
    int column = 0;
    while (next - column > endOfLine && !isBreak(at(next - column - 1))) {
      column++;
    }
    return at(next) != END && (column > indent || "}]\",".indexOf(at(next)) >= 0);
  }

  private int balancedEnd(int start, boolean withinLine) throws IOException {
    int depth = 0;
    boolean inString = false;
    for (int i = start; at(i) != END; i++) {
      int c = at(i);
      if (isBreak(c)) {
        if (withinLine) {
          break;
        }
        inString = false;
      } else if (c == '"') {
        inString = !inString;
      } else if (inString) {
        i += c == '\\' ? 1 : 0;
      } else if (c == '{') {
        depth++;
      } else if (c == '}' && --depth == 0) {
        return i + 1;
      }
    }
    return END;
  }

  private BadRecord take(int start, int end, String reason) {
    int base = window.start();
    long line = window.line() + window.lineBreaks(base, base + start);
    BadRecord record = new BadRecord(line, window.text(base + start, base + end), reason);
    window.release(base + end, line + window.lineBreaks(base + start, base + end));
    return record;
  }

  private int endOfLine(int from) throws IOException {
    int i = from;
    while (at(i) != END && !isBreak(at(i))) {
      i++;
    }
    return i;
  }

  private int skipSpace(int from) throws IOException {
    int i = from;
    while (at(i) == ' ' || at(i) == '\t' || isBreak(at(i))) {
      i++;
    }
    return i;
  }

  private static boolean isBreak(int c) {
    return c == '\n' || c == '\r';
  }

  private int at(int position) throws IOException {
    while (window.start() + position >= window.end()) {
      if (position > maxRecordSize) {
        throw new RecordTooLargeException();
      }
      if (!window.more()) {
        return END;
      }
    }
    return window.bytes()[window.start() + position] & 0xFF;
  }
}
