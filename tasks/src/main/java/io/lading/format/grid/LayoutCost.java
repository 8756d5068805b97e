package io.lading.format.grid;

import io.lading.format.KnownColumns;
import java.util.ArrayList;
import java.util.List;

/** Scores a candidate layout by how much about the first rows it leaves unexplained. */
final class LayoutCost {
  private LayoutCost() {}

  /** Zero is a tidy table, and one whose names the table has already costs less. */
  static double of(
      GridLayout layout, List<GridRow> rows, HeaderEvidence signs, KnownColumns known) {
    GridRow top = rows.get(layout.titles().size());
    ColumnProfile body = layout.body();
    double cost =
        Math.min(
            0.5,
            layout.titles().stream()
                .mapToDouble(row -> TitleBlock.isPlainTitle(row, top) ? 0.01 : 0.2)
                .sum());
    cost +=
        body.rows().stream()
            .mapToDouble(row -> layout.fits(row) ? 0 : row.width() < layout.width() ? 0.6 : 1.5)
            .average()
            .orElse(layout.titles().isEmpty() ? 0 : 0.3);
    // A row of names at the top of the data shows that the header comes later.
    cost +=
        0.8
            * body.rows().stream()
                .limit(3)
                .filter(row -> row.hasOnlyNames() && body.namesOverData(row) > 0)
                .count();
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
    List<String> names = new ArrayList<>(layout.names());
    for (int column = 0; column < names.size(); column++) {
      // The table shows that earlier files left this name blank too.
      String positional = KnownColumns.positionalName(column);
      if (names.get(column).isEmpty() && known.named().test(positional)) {
        names.set(column, positional);
      }
    }
    List<String> given = names.stream().filter(name -> !name.isEmpty()).toList();
    double unnamed = 0;
    for (int column = 0; column < names.size(); column++) {
      unnamed += names.get(column).isEmpty() && layout.body().hasValues(column) ? 1 : 0;
    }
    double twins = given.size() - given.stream().distinct().count();
    double columns = Math.max(1, given.size() + unnamed);
    return (1.2 * unnamed + 1.2 * twins - 2.0 * given.stream().filter(known.named()).count())
            / columns
        + 0.25 * (layout.header().size() - 1);
  }
}
