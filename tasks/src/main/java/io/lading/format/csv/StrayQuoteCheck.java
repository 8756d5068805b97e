package io.lading.format.csv;

import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridRow;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

/** Tells a quoted value with line breaks from whole rows that two stray quotes have joined. */
final class StrayQuoteCheck {
  enum Suspicion {
    NONE,
    /** Each line has a row's number of cells, but the columns' types cannot settle it. */
    POSSIBLE,
    LIKELY
  }

  private StrayQuoteCheck() {}

  /** Looks at a record that takes several lines. */
  static Suspicion of(GridRow row, String delimiter, int width, ColumnProfile body) {
    for (int column = 0; column < row.width() && width > 1; column++) {
      String text = row.written(column);
      if (text.contains(delimiter) && (text.contains("\n") || text.contains("\r"))) {
        List<String> lines = text.lines().filter(line -> !line.isEmpty()).limit(100).toList();
        return lines.size() < 2
            ? Suspicion.NONE
            : ofCell(row, column, lines, delimiter, width, body);
      }
    }
    return Suspicion.NONE;
  }

  private static Suspicion ofCell(
      GridRow row,
      int column,
      List<String> lines,
      String delimiter,
      int width,
      ColumnProfile body) {
    int typed = 0;
    for (int i = 0; i < lines.size(); i++) {
      String[] cells =
          StringUtils.splitByWholeSeparatorPreserveAllTokens(lines.get(i), delimiter, width + 1);
      int before = i == 0 ? column : 0;
      int after = i == lines.size() - 1 && i < 99 ? row.width() - column - 1 : 0;
      if (before + cells.length + after != width) {
        return Suspicion.NONE;
      }
      for (int cell = 0; cell < cells.length; cell++) {
        CellCategory category = CellCategory.of(cells[cell].trim());
        if (body.excludes(before + cell, category)) {
          return Suspicion.NONE;
        }
        typed += body.isTyped(before + cell) && category.isData() ? 1 : 0;
      }
    }
    boolean likely = row.width() != width || lines.size() > 2 || (typed > 0 && width > 2);
    return likely ? Suspicion.LIKELY : Suspicion.POSSIBLE;
  }
}
