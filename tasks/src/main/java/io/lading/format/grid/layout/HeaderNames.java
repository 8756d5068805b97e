package io.lading.format.grid.layout;

import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridRow;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Makes one name for each column from a header of one row or more. */
final class HeaderNames {
  private static final Pattern BRACKETED = Pattern.compile("\\(.*\\)|\\[.*]");

  private HeaderNames() {}

  /**
   * Joins each column's cells with spaces. A cell also stands for the empty ones to its right, as
   * long as they have a name below: that is how a spreadsheet saves merged cells.
   */
  static List<String> join(List<GridRow> rows) {
    int width = rows.stream().mapToInt(GridRow::width).max().orElse(0);
    List<String> names = new ArrayList<>(width);
    String[] spanning = new String[rows.size()];
    for (int column = 0; column < width; column++) {
      List<String> parts = new ArrayList<>();
      for (int level = 0; level < rows.size(); level++) {
        GridRow row = rows.get(level);
        boolean namedBelow = level + 1 < rows.size() && rows.get(level + 1).isFilled(column);
        String part = row.isFilled(column) || !namedBelow ? row.text(column) : spanning[level];
        spanning[level] = namedBelow ? part : "";
        if (part != null && !part.isEmpty() && !parts.contains(part)) {
          parts.add(part);
        }
      }
      names.add(
          rows.size() == 1 && !parts.isEmpty()
              ? rows.get(0).written(column)
              : String.join(" ", parts));
    }
    return names;
  }

  /** Whether the first row names every column by itself, and the second only adds some units. */
  static boolean endsInUnits(List<GridRow> rows) {
    if (rows.size() != 2) {
      return false;
    }
    GridRow top = rows.get(0);
    GridRow units = rows.get(1);
    long distinct =
        IntStream.range(0, top.used()).filter(top::isFilled).mapToObj(top::text).distinct().count();
    return distinct == Math.max(top.used(), units.used())
        && (units.filled() < distinct || isBracketed(units));
  }

  private static boolean isBracketed(GridRow row) {
    return row.count(i -> BRACKETED.matcher(row.text(i)).matches()) == row.filled();
  }

  /** Whether the row belongs to the header above it. One word among numbers does not show that. */
  static boolean continues(GridRow above, GridRow row, ColumnProfile body) {
    if (row.isAfterGap()
        || row.fault() != null
        || !row.hasOnlyNames()
        || row.used() > Math.max(above.width(), body.width())) {
      return false;
    }
    if (above.count(i -> body.isTyped(i) && above.category(i) == body.usual(i) && !above.isYear(i))
        > 0) {
      return false;
    }
    int names = body.namesOverData(row);
    boolean fillsGaps = row.count(i -> row.isFilled(i) && !above.isFilled(i)) > 0;
    boolean partsTwins =
        row.count(
                i ->
                    i > 0
                        && above.isFilled(i)
                        && above.text(i).equals(above.text(i - 1))
                        && !row.text(i).equals(row.text(i - 1)))
            > 0;
    boolean leavesGaps =
        row.width() >= above.used()
            && above.count(i -> !row.isFilled(i) && body.isAlwaysFilled(i)) > 0;

    boolean onlyOverData = row.count(i -> row.isFilled(i) && !body.isTyped(i)) == 0;
    boolean years = row.count(i -> row.isYear(i) && body.isTyped(i)) > 0;
    if (years) {
      return (fillsGaps || partsTwins)
          && !body.regularRows().isEmpty()
          && row.count(i -> row.isYear(i) && body.regularRows().get(0).isYear(i)) == 0;
    }
    return names >= 2
        || (names == 1
            && (fillsGaps || partsTwins || (leavesGaps && onlyOverData) || isBracketed(row)))
        || (fillsGaps && leavesGaps && body.regularRows().size() > 1);
  }
}
