package io.lading.format.csv;

import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.layout.GridLayoutDetector;
import io.lading.format.text.TextWindow;
import java.util.List;

/**
 * One way to read delimited text: a dialect, and the table that it gives.
 *
 * @param irregularity the share of rows that are not as wide as the table, weighted by how badly
 * @param residue the share of cells that still hold delimiters or quotes
 */
record CsvCandidate(CsvSample sample, GridLayout layout, double irregularity, double residue) {
  /** Any irregular row costs this much, since a wrong dialect seldom gives none. */
  private static final double NOT_REGULAR = 0.3;

  /** What a wrong dialect leaves in the cells shows in a few rows already. */
  private static final int RESIDUE_ROWS = 10;

  /** A space is the delimiter only where nothing else does as well. */
  static final double SPACES = 0.3;

  static CsvCandidate of(TextWindow window, CsvDialect dialect, GridLayoutDetector layouts) {
    CsvSample sample = new CsvSample(window, dialect);
    GridLayout layout =
        layouts.detect(
            sample.rows(),
            new GridLayoutDetector.CellWriting(
                row -> sample.isQuoted(row, 0), dialect.delimiter().equals(",")));
    return new CsvCandidate(sample, layout, irregularity(sample, layout), residue(sample, layout));
  }

  CsvDialect dialect() {
    return sample.dialect();
  }

  /** Zero if nothing about the rows is left unexplained. */
  double cost() {
    return (irregularity > 0 ? NOT_REGULAR + irregularity : 0)
        + residue
        + (dialect().delimiter().equals(" ") ? SPACES : 0);
  }

  private static double irregularity(CsvSample sample, GridLayout layout) {
    List<GridRow> rows = sample.rows();
    double sum = 0;
    for (int i = 0; i < rows.size(); i++) {
      GridRow row = rows.get(i);
      if (row.fault() != null || joinsRows(row, sample, layout)) {
        sum += 1;
      } else if (i < layout.titles().size()) {
        sum += layout.fits(row) ? 0 : 0.5;
      } else if (i >= layout.rowsAboveData() && !layout.fits(row)) {
        sum += row.width() == 1 ? 0.6 : row.width() < layout.width() ? 0.25 : 0.75;
      }
    }
    return sum / Math.max(1, rows.size());
  }

  private static boolean joinsRows(GridRow row, CsvSample sample, GridLayout layout) {
    return row.lines() > 1
        && StrayQuoteCheck.of(row, sample.dialect().delimiter(), layout.width(), layout.body())
            == StrayQuoteCheck.Suspicion.LIKELY;
  }

  private static double residue(CsvSample sample, GridLayout layout) {
    List<GridRow> rows = sample.rows();
    int titles = layout.titles().size();
    double cells = 0;
    double unsplit = 0;
    double names = 0;
    for (int i = titles; i < Math.min(rows.size(), titles + RESIDUE_ROWS); i++) {
      GridRow row = rows.get(i);
      double count = sample.unsplitCells(row);
      cells += row.width();
      unsplit += count;
      names += i < titles + layout.header().size() ? count / row.width() : 0;
    }
    double wrapped = 0;
    for (int column = 0; sample.hasApostrophe() && column < layout.width(); column++) {
      wrapped += isWrapped(sample, layout, column) ? 1 : 0;
    }
    return unsplit / Math.max(1, cells) + names + wrapped / Math.max(1, layout.width());
  }

  /** Whether nearly all of a column's values are in single quotes that were not taken off. */
  private static boolean isWrapped(CsvSample sample, GridLayout layout, int column) {
    int values = 0;
    int wrapped = 0;
    for (GridRow row : layout.body().rows()) {
      String text = row.text(column);
      values += text.isEmpty() || text.equals("NULL") ? 0 : 1;
      wrapped +=
          text.length() > 1
                  && text.startsWith("'")
                  && text.endsWith("'")
                  && !sample.isQuoted(row, column)
              ? 1
              : 0;
    }
    return wrapped > 0 && wrapped * 5 >= values * 4;
  }
}
