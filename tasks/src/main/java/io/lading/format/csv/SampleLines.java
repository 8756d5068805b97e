package io.lading.format.csv;

import io.lading.format.grid.layout.GridLayoutDetector;
import io.lading.format.text.TextLines;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A text's first lines, without blank ones and the comments at the top. A tidy file needs only the
 * first, so the others are decoded when they are asked for.
 */
final class SampleLines {
  private final TextLines text;
  private final boolean commented;
  private final String first;
  private @Nullable List<String> all;

  SampleLines(TextLines text) {
    this.text = text;
    List<String> top = text.peekNonBlank(1);
    this.commented = !top.isEmpty() && top.get(0).startsWith("#");
    this.first = top.isEmpty() ? "" : commented ? all().get(0) : top.get(0);
  }

  /** Empty if there is none. */
  String first() {
    return first;
  }

  /** Whether the first line is the last of the comments, which may be the header. */
  boolean startsWithComment() {
    return commented;
  }

  List<String> all() {
    if (all == null) {
      List<String> lines =
          text.peekNonBlank(
              GridLayoutDetector.SAMPLE_ROWS + (commented ? CsvSample.MOST_COMMENTS : 0));
      int from = 0;
      while (commented && from + 1 < lines.size() && lines.get(from + 1).startsWith("#")) {
        from++;
      }
      all = lines.subList(from, Math.min(lines.size(), from + GridLayoutDetector.SAMPLE_ROWS));
    }
    return all;
  }

  /** How many of the lines have the marks. */
  int countWith(String marks) {
    int count = 0;
    for (String line : all()) {
      count += line.contains(marks) ? 1 : 0;
    }
    return count;
  }

  boolean contain(String marks) {
    return countWith(marks) > 0;
  }
}
