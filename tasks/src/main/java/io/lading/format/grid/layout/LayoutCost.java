package io.lading.format.grid.layout;

import io.lading.format.KnownColumns;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Scores a candidate layout by how much about the first rows it leaves unexplained. */
final class LayoutCost {
  /** What a header gains if the table has all of its names already. */
  private static final double KNOWN_NAMES = 2;

  private LayoutCost() {}

  /** No layout costs less than this. */
  static double least(KnownColumns known) {
    return known.equals(KnownColumns.NONE) ? 0 : -KNOWN_NAMES;
  }

  /** Zero is a tidy table, and one whose names the table has already costs less. */
  static double of(
      GridLayout layout, List<GridRow> rows, HeaderEvidence signs, KnownColumns known) {
    GridRow top = rows.get(layout.titles().size());
    ColumnProfile body = layout.body();
    double cost = 0;
    for (GridRow title : layout.titles()) {
      cost = Math.min(0.5, cost + (TitleBlock.isPlainTitle(title, top) ? 0.01 : 0.2));
    }
    cost += body.rows().isEmpty() && !layout.titles().isEmpty() ? 0.3 : 0;
    for (int i = 0; i < body.rows().size(); i++) {
      GridRow row = body.rows().get(i);
      if (!layout.fits(row)) {
        cost += (row.width() < layout.width() ? 0.6 : 1.5) / body.rows().size();
      }
      // A row of names at the top of the data shows that the header comes later.
      cost += i < 3 && row.hasOnlyNames() && body.namesOverData(row) > 0 ? 0.8 : 0;
    }
    cost += signs.isHeader() == layout.header().isEmpty() ? 2 : 0;
    // Titles alone also make a regular table, of one column.
    cost += top.filled() == 1 && (layout.width() == 1 || ReportText.isComment(top)) ? 1 : 0;
    cost += ReportText.isBorder(top) ? 3 : 0;
    cost +=
        ReportText.isSentence(top) && !layout.header().isEmpty() && top.width() != body.width()
            ? 1
            : 0;
    cost += costOfStoppingEarly(layout, rows);
    return layout.header().isEmpty() ? cost + 0.3 : cost + costOfNames(layout, known);
  }

  /** A few facts above a gap are less likely to be the table than the rows after the gap. */
  private static double costOfStoppingEarly(GridLayout layout, List<GridRow> rows) {
    int end = layout.rowsAboveData() + layout.body().rows().size();
    boolean stops =
        end > layout.titles().size() && end + 1 < rows.size() && rows.get(end).isAfterGap();
    return stops && !TitleBlock.holdsTable(rows.subList(layout.titles().size(), end)) ? 1 : 0;
  }

  private static double costOfNames(GridLayout layout, KnownColumns known) {
    Set<String> seen = new HashSet<>();
    double cost = 0;
    int columns = 0;
    for (int column = 0; column < layout.width(); column++) {
      String name = layout.names().get(column);
      // The table may show that earlier files left this name blank too.
      boolean isKnown =
          known.named().test(name.isEmpty() ? KnownColumns.positionalName(column) : name);
      if (!name.isEmpty() || isKnown || layout.body().hasValues(column)) {
        boolean isPoor = name.isEmpty() ? !isKnown : !seen.add(name);
        cost += (isPoor ? 1.2 : 0) - (isKnown ? KNOWN_NAMES : 0);
        columns++;
      }
    }
    return cost / Math.max(1, columns) + 0.25 * (layout.header().size() - 1);
  }
}
