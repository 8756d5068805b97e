package io.lading.format.text;

import io.lading.format.LineCounts;
import io.lading.format.LineRole;
import io.lading.format.ReadLimits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes whole lines from a {@link TextWindow}, and counts those that it leaves out. */
public final class TextLines {
  private static final int LEAST_SAMPLE_LINES = 5;
  private static final int MOST_SAMPLE_BYTES = 1 << 20;

  private final TextWindow window;
  private final int longestLine;
  private final LineCounts counts = new LineCounts();
  private long number;
  private boolean afterGap;

  public TextLines(TextWindow window, int longestLine) {
    this.window = window;
    this.longestLine = longestLine;
    counts.add(LineRole.EMPTY, 1, window.line() - 1);
  }

  public TextWindow window() {
    return window;
  }

  /** The file's counts, to which the reader adds the lines that it is given. */
  public LineCounts counts() {
    return counts;
  }

  /** Leaves out the lines up to this one. */
  public void skipThrough(long line) throws IOException {
    while (window.line() <= line && take() != null) {
      counts.add(LineRole.SKIPPED, number, 1);
    }
  }

  /** Makes sure that the window holds enough lines for detection, unless they are very long. */
  public void fillSample() throws IOException {
    while (!window.ended()
        && window.end() - window.start() < MOST_SAMPLE_BYTES
        && window.lineBreaks(window.start(), window.end()) < LEAST_SAMPLE_LINES) {
      window.more();
    }
  }

  /** Up to so many of the next lines, empty ones included, without taking them. */
  public List<String> peek(int most) {
    return peek(most, true);
  }

  /** Up to so many of the next lines that are not blank, without taking them. */
  public List<String> peekNonBlank(int most) {
    return peek(most, false);
  }

  private List<String> peek(int most, boolean withBlanks) {
    List<String> lines = new ArrayList<>();
    for (int at = window.start(); lines.size() < most && at < window.end(); ) {
      int end = endOfLine(at);
      if (end == window.end() && !window.ended()) {
        break;
      }
      String line = window.text(at, end);
      if (withBlanks || !line.isBlank()) {
        lines.add(line);
      }
      at = startOfNext(end);
    }
    return lines;
  }

  /** Whether the file is known to end in the middle of a line. */
  public boolean lacksLastLineBreak() {
    return window.ended() && window.end() > 0 && endOfLine(window.end() - 1) == window.end();
  }

  /** The next line that is not empty, or null at the end of the file. */
  public @Nullable String next() throws IOException {
    afterGap = false;
    String line = take();
    // trim() also takes off control characters, such as DOS's end mark.
    while (line != null && line.trim().isEmpty()) {
      counts.add(LineRole.EMPTY, number, 1);
      afterGap = true;
      line = take();
    }
    return line;
  }

  /** The number of the line that was given last. */
  public long number() {
    return number;
  }

  /** Whether an empty line came before the line that was given last. */
  public boolean isAfterGap() {
    return afterGap;
  }

  private @Nullable String take() throws IOException {
    int length = 0;
    while (true) {
      int end = endOfLine(window.start() + length);
      length = end - window.start();
      if (length > longestLine) {
        throw ReadLimits.recordTooLarge(window.line(), longestLine, "");
      }
      // One byte more shows whether an LF follows a CR.
      if (end + 1 < window.end() || window.ended()) {
        if (window.start() == window.end()) {
          return null;
        }
        String line = window.text(window.start(), end);
        number = window.line();
        window.release(startOfNext(end), number + 1);
        return line;
      }
      window.more();
    }
  }

  private int endOfLine(int from) {
    byte[] bytes = window.bytes();
    int limit = window.end();
    int at = from;
    while (at < limit && bytes[at] != '\n' && bytes[at] != '\r') {
      at++;
    }
    return at;
  }

  private int startOfNext(int end) {
    byte[] bytes = window.bytes();
    boolean crlf = end + 1 < window.end() && bytes[end] == '\r' && bytes[end + 1] == '\n';
    return Math.min(window.end(), end + (crlf ? 2 : 1));
  }
}
