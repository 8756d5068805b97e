package io.lading.format.csv;

import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridRow;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Tells a quoted value with line breaks from whole rows that two stray quotes have joined. */
final class StrayQuoteCheck {
  enum Suspicion {
    NONE,
    /** Most lines have a row's number of cells, but the columns' types cannot settle it. */
    POSSIBLE,
    LIKELY
  }

  private static final Pattern BARE_COMMA = Pattern.compile(",\\S");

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
    int fitting = 0;
    int typed = 0;
    for (int i = 0; i < lines.size(); i++) {
      String[] cells =
          StringUtils.splitByWholeSeparatorPreserveAllTokens(lines.get(i), delimiter, width + 1);
      int before = i == 0 ? column : 0;
      int after = i == lines.size() - 1 && i < 99 ? row.width() - column - 1 : 0;
      int typedCells =
          before + cells.length + after == width ? typedCells(cells, before, body) : -1;
      fitting += typedCells < 0 ? 0 : 1;
      typed += Math.max(0, typedCells);
    }
    // The rows between two stray quotes may have faults of their own.
    if (fitting * 3 < lines.size() * 2) {
      return Suspicion.NONE;
    } else if (typed > 0 && (width > 2 || lines.size() > 2)) {
      return Suspicion.LIKELY;
    }
    // In an address or a sentence, a space follows each comma.
    boolean prose =
        delimiter.equals(",") && lines.stream().noneMatch(line -> BARE_COMMA.matcher(line).find());
    boolean likely = !prose && (row.width() != width || (fitting == lines.size() && fitting > 2));
    return likely ? Suspicion.LIKELY : Suspicion.POSSIBLE;
  }

  /** How many of the cells have their column's type, or -1 if one does not belong there. */
  private static int typedCells(String[] cells, int firstColumn, ColumnProfile body) {
    int typed = 0;
    for (int cell = 0; cell < cells.length; cell++) {
      CellCategory category = CellCategory.of(cells[cell].trim());
      if (body.excludes(firstColumn + cell, category)) {
        return -1;
      }
      typed += body.isTyped(firstColumn + cell) && category.isData() ? 1 : 0;
    }
    return typed;
  }
}
