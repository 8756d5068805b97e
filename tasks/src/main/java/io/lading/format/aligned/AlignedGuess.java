package io.lading.format.aligned;

import io.lading.format.KnownColumns;
import io.lading.format.RecordReader;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import io.lading.format.grid.body.GridReader;
import io.lading.format.grid.layout.GridLayoutDetector;
import io.lading.format.text.TextLines;
import io.lading.spec.format.FormatSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The best way to read a text as aligned columns, and how good that is. */
public final class AlignedGuess {
  /** A tidy delimited file costs less, and a file that is split at every space a little more. */
  public static final double LEAST_COST = 0.25;

  private static final int SAMPLE_LINES = 300;

  /** Signs that a cell is really several: a wide gap, a delimiter, a quote or two numbers. */
  private static final Pattern UNSPLIT =
      Pattern.compile(
          ".*(  |[|│;\"]).*|,.*|.*,|-?\\d[\\d.]* -?(\\d{1,2}|\\d{4,}|\\d+\\.\\d+)( .*)?");

  private final AlignedSource source;
  private final FormatSpec spec;
  private final KnownColumns known;
  private final List<GridRow> rows = new ArrayList<>();
  private final GridLayout layout;

  private AlignedGuess(
      TextLines text,
      List<String> lines,
      ColumnBoundaries boundaries,
      FormatSpec spec,
      KnownColumns known) {
    this.source = new AlignedSource(text, boundaries, spec.options().comment());
    this.spec = spec;
    this.known = known;
    for (int i = 0; i < lines.size() && rows.size() < GridLayoutDetector.SAMPLE_ROWS; i++) {
      String line = lines.get(i);
      if (!line.trim().isEmpty() && !isComment(line, spec)) {
        rows.add(source.row(line, text.window().line() + i, i > 0 && lines.get(i - 1).isBlank()));
      }
    }
    this.layout =
        new GridLayoutDetector(spec.options(), known)
            .detect(rows, GridLayoutDetector.CellWriting.IN_COLUMNS);
  }

  /** Empty if the spec gives no widths, and no gutter runs down the first lines. */
  public static Optional<AlignedGuess> of(TextLines text, FormatSpec spec, KnownColumns known) {
    List<String> lines = text.peek(SAMPLE_LINES);
    List<Integer> widths = spec.options().layout().widths();
    if (!widths.isEmpty()) {
      return Optional.of(
          new AlignedGuess(text, lines, ColumnBoundaries.ofWidths(widths), spec, known));
    }
    return GutterFinder.find(lines.stream().filter(line -> !isComment(line, spec)).toList())
        .map(boundaries -> new AlignedGuess(text, lines, boundaries, spec, known))
        .filter(guess -> guess.layout.width() > 1);
  }

  private static boolean isComment(String line, FormatSpec spec) {
    return spec.options().comment().filter(line::startsWith).isPresent();
  }

  /** Comparable with the cost of reading the text as delimited. */
  public double cost() {
    List<GridRow> table = rows.subList(layout.titles().size(), rows.size());
    // After a gap, a line that does not split is more likely a note.
    double faults =
        table.stream()
            .filter(
                row -> row.filled() == 1 && !row.isAfterGap() && !ReportText.isDashes(row.text(0)))
            .count();
    double unsplit = 0;
    for (GridRow row : table) {
      if (row.width() > 1) {
        unsplit += row.count(i -> UNSPLIT.matcher(row.text(i)).matches()) / (double) row.width();
      }
    }
    return LEAST_COST + (faults + 2 * unsplit + 0.1 * layout.titles().size()) / rows.size();
  }

  /** Whether nothing but its gutters speaks for it, and they are far fewer than a row's words. */
  public boolean isCoarserThan(int columns) {
    return layout.header().isEmpty() && layout.width() * 2 <= columns;
  }

  public RecordReader open() throws IOException {
    return new GridReader(source, Optional.of(layout), spec, known);
  }
}
