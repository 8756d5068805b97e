package io.lading.format.csv;

import io.lading.format.Cell;
import io.lading.format.csv.CsvRecordSplitter.SplitResult;
import io.lading.format.grid.CellCategory;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.layout.GridLayoutDetector;
import io.lading.format.text.TextWindow;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The first rows of a file as one dialect splits them, without the empty ones. */
final class CsvSample {
  /**
   * How a row's cells were written.
   *
   * @param padded whether a space follows each of its delimiters
   */
  private record Spelling(BitSet quoted, boolean padded) {}

  private static final Spelling BARE = new Spelling(new BitSet(), false);

  /** Comments above a header do not use up the sample, unless there are more than this. */
  static final int MOST_COMMENTS = 1000;

  private final CsvDialect dialect;
  private final List<GridRow> rows = new ArrayList<>();
  private final Map<Long, Spelling> spellingsByLine = new HashMap<>();
  private final boolean hasApostrophe;

  CsvSample(TextWindow window, CsvDialect dialect) {
    this.dialect = dialect;
    CsvRecordSplitter splitter = new CsvRecordSplitter(dialect);
    boolean gap = false;
    int comments = 0;
    long line = window.line();
    int at = window.start();
    while (at < window.end() && rows.size() < GridLayoutDetector.SAMPLE_ROWS + comments) {
      SplitResult outcome = splitter.split(window.bytes(), at, window.end(), window.ended());
      if (outcome == SplitResult.NEEDS_MORE || outcome == SplitResult.TOO_WIDE) {
        break;
      } else if (outcome != SplitResult.RECORD) {
        rows.add(CsvFault.row(line, window.text(at, splitter.end()), gap, dialect, outcome));
      } else if (!splitter.cells().isBlank()) {
        add(splitter, line, gap);
      }
      boolean isComment = outcome == SplitResult.RECORD && splitter.cells().size() == 0;
      gap = isComment ? gap : (outcome == SplitResult.RECORD && splitter.cells().isBlank());
      comments +=
          window.bytes()[at] == '#' && comments < Math.min(rows.size(), MOST_COMMENTS) ? 1 : 0;
      line += splitter.lines();
      at = splitter.next();
    }
    this.hasApostrophe = window.text(window.start(), at).indexOf('\'') >= 0;
  }

  private void add(CsvRecordSplitter splitter, long line, boolean gap) {
    @Nullable Object[] cells = new Object[splitter.cells().size()];
    for (int i = 0; i < cells.length; i++) {
      String text = splitter.cells().text(i);
      if (text != null) {
        cells[i] = new Cell(text);
      }
    }
    rows.add(new GridRow(line, splitter.lines(), cells, gap, null));
    if (splitter.cells().hasQuotesOrPadding()) {
      spellingsByLine.put(line, spelling(splitter, cells));
    }
  }

  private static Spelling spelling(CsvRecordSplitter splitter, @Nullable Object[] cells) {
    BitSet quoted = new BitSet();
    boolean padded = cells.length > 1;
    for (int i = 0; i < cells.length; i++) {
      quoted.set(i, splitter.cells().isQuoted(i));
      padded =
          padded
              && (i == 0
                  || splitter.cells().isPadded(i)
                  || (i > 1 && i == cells.length - 1 && cells[i] == null));
    }
    return new Spelling(quoted, padded);
  }

  CsvDialect dialect() {
    return dialect;
  }

  List<GridRow> rows() {
    return rows;
  }

  boolean isQuoted(GridRow row, int column) {
    return spelling(row).quoted.get(column);
  }

  boolean hasApostrophe() {
    return hasApostrophe;
  }

  boolean isPadded(GridRow row) {
    return spelling(row).padded;
  }

  /** How many cells are in quotes, leaving out those that take several lines. */
  int quotedCells() {
    return rows.stream()
        .filter(row -> row.lines() == 1)
        .mapToInt(row -> spelling(row).quoted.cardinality())
        .sum();
  }

  /** Whether the file has no other way to write null than {@code ""}. */
  boolean quotesEveryCell() {
    for (GridRow row : rows) {
      if (spelling(row).quoted.cardinality() < row.width()) {
        return false;
      }
    }
    return !rows.isEmpty();
  }

  /** How many of the row's cells still hold something that another dialect would take off. */
  int unsplitCells(GridRow row) {
    BitSet quoted = spelling(row).quoted;
    int count = 0;
    for (int column = 0; column < row.width(); column++) {
      count += !quoted.get(column) && isUnsplit(row, column) ? 1 : 0;
    }
    return count;
  }

  // A comma in a number, or before a space, is ordinary text.
  private boolean isUnsplit(GridRow row, int column) {
    String text = row.written(column);
    for (int i = 0; i < text.length(); i++) {
      boolean unsplit =
          switch (text.charAt(i)) {
            case ',' -> !text.startsWith(", ", i) && row.category(column) != CellCategory.NUMBER;
            case ' ' ->
                i > 0
                    && text.charAt(i - 1) != ' '
                    && text.startsWith("   ", i)
                    && i + 3 < text.stripTrailing().length();
            case '"', '\u0001', '\t', ';', '|', '^', '~', '¦' -> true;
            default -> false;
          };
      if (unsplit) {
        return true;
      }
    }
    return false;
  }

  private Spelling spelling(GridRow row) {
    return spellingsByLine.getOrDefault(row.line(), BARE);
  }
}
