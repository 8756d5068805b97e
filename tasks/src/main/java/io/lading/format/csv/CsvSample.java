package io.lading.format.csv;

import io.lading.format.text.TextWindow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The first rows of a file as one dialect splits them, without the empty ones.
 *
 * @param faults the records that did not split
 * @param allQuoted whether every cell is quoted, so that the file has no other way to write null
 */
record CsvSample(CsvDialect dialect, List<CsvSample.Line> rows, int faults, boolean allQuoted) {
  /**
   * A row that is not empty.
   *
   * @param number the line where it starts
   * @param cells as they are written, with the empty text for nothing
   * @param afterGap whether an empty row comes before it
   */
  record Line(long number, List<String> cells, boolean afterGap) {
    int width() {
      return cells.size();
    }

    int filled() {
      int filled = 0;
      for (String cell : cells) {
        filled += cell.isBlank() ? 0 : 1;
      }
      return filled;
    }

    /** The cell without padding; empty past the row's end. */
    String cell(int column) {
      return column < cells.size() ? cells.get(column).strip() : "";
    }
  }

  private static final int ROWS = 50;

  static CsvSample of(TextWindow window, CsvDialect dialect) {
    CsvRecordSplitter splitter = new CsvRecordSplitter(dialect);
    List<Line> rows = new ArrayList<>();
    int faults = 0;
    boolean gap = false;
    boolean allQuoted = true;
    long line = window.line();
    int at = window.start();
    while (at < window.end() && rows.size() < ROWS) {
      CsvRecordSplitter.SplitResult outcome =
          splitter.split(window.bytes(), at, window.end(), window.ended());
      if (outcome == CsvRecordSplitter.SplitResult.NEEDS_MORE
          || outcome == CsvRecordSplitter.SplitResult.TOO_WIDE) {
        break;
      }
      faults += outcome == CsvRecordSplitter.SplitResult.RECORD ? 0 : 1;
      // A line with broken quotes may still be a title or the header, which its width will show.
      List<String> cells =
          outcome == CsvRecordSplitter.SplitResult.RECORD
              ? cells(splitter)
              : List.of(
                  window.text(at, splitter.end()).split(Pattern.quote(dialect.delimiter()), -1));
      if (!cells.isEmpty()) {
        Line row = new Line(line, cells, gap);
        gap = row.filled() == 0;
        if (!gap) {
          rows.add(row);
          allQuoted = allQuoted && IntStream.range(0, splitter.size()).allMatch(splitter::isQuoted);
        }
      }
      line += splitter.lines();
      at = splitter.next();
    }
    return new CsvSample(dialect, rows, faults, allQuoted);
  }

  static List<String> cells(CsvRecordSplitter splitter) {
    List<String> cells = new ArrayList<>(splitter.size());
    for (int i = 0; i < splitter.size(); i++) {
      cells.add(Objects.requireNonNullElse(splitter.text(i), ""));
    }
    return cells;
  }

  /** The most common number of cells above one; the larger on a tie; 1 if no row splits. */
  int usualWidth() {
    Map<Integer, Integer> counts = new HashMap<>();
    int usual = 1;
    int most = 0;
    for (Line row : rows) {
      int count = row.width() == 1 ? 0 : counts.merge(row.width(), 1, Integer::sum);
      if (count > most || (count == most && row.width() > usual)) {
        usual = row.width();
        most = count;
      }
    }
    return usual;
  }

  /** Whether there are rows, and each split into the same number of cells, above one. */
  boolean isRegular() {
    int width = usualWidth();
    return faults == 0 && width > 1 && rows.stream().allMatch(row -> row.width() == width);
  }
}
