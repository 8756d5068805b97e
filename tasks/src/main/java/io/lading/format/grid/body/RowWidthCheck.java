package io.lading.format.grid.body;

import io.lading.QuantityFormat;
import io.lading.format.KnownColumns;
import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** Decides whether a row with too many or too few cells has its values in the right columns. */
final class RowWidthCheck {
  private static final int MOST_BROKEN_LINES = 10;

  private final GridLayout layout;
  private final ColumnProfile body;
  private final int width;
  private final Map<Map.Entry<Integer, CellCategory>, Double> markedShares = new HashMap<>();
  private long brokenTail;

  RowWidthCheck(GridLayout layout) {
    this.layout = layout;
    this.body = layout.body();
    this.width = layout.width();
  }

  /** Why the row is a bad record, if it is. */
  Optional<String> ofLong(GridRow row) {
    // A delimiter inside a value pushes one empty cell past the end, if the last column is empty.
    boolean onlyPadded =
        row.used() <= width
            && body.firstMisfit(row) < 0
            && (row.width() > width + 1
                || (body.isTyped(width - 1) && row.category(width - 1).isData()));
    if (onlyPadded) {
      return Optional.empty();
    }
    boolean headerIsShort =
        !layout.header().isEmpty()
            && row.width() == width + 1
            && body.width() == row.width()
            && body.regularRows().size() > 1;
    return Optional.of(
        widths(row)
            + "."
            + (headerIsShort
                ? " If the first column has no name, set format.options.row_names: true."
                : ""));
  }

  /** Why the row is a bad record, if it is. */
  Optional<String> ofShort(GridRow row, RowQueue below) throws IOException {
    if (isBrokenTail(row)) {
      return Optional.of("it is the rest of a line above, which has a line break in a value.");
    }
    int cells = row.width();
    boolean shifted = false;
    for (int i = 0; i < MOST_BROKEN_LINES && cells < width; i++) {
      GridRow next = below.peek(i);
      if (next == null || next.fault() != null || next.width() >= width) {
        break;
      }
      cells += next.width() - 1;
      shifted |= shiftedColumn(next) >= 0;
      if (cells == width && (shifted || areTheOnlyShortRows(row, next))) {
        brokenTail = next.line();
        return Optional.of(
            "%s, and the rest follows up to line %s: a value has a line break and no quotes."
                .formatted(widths(row), next.line()));
      }
    }
    int column = shiftedColumn(row);
    column = column < 0 ? strayBlankName(row) : column;
    return column < 0
        ? Optional.empty()
        : Optional.of(
            "%s, and '%s' would land in the wrong column, %s."
                .formatted(
                    widths(row), StringUtils.abbreviate(row.text(column), 40), name(column)));
  }

  boolean isBrokenTail(GridRow row) {
    return row.line() <= brokenTail;
  }

  /** Where no type shows whether the last line is a row, the fullness of the other rows does. */
  private boolean areTheOnlyShortRows(GridRow first, GridRow last) {
    List<GridRow> others =
        body.rows().stream()
            .filter(row -> row.line() < first.line() || row.line() > last.line())
            .toList();
    return last.category(0) == CellCategory.WORD
        && last.count(i -> body.isTyped(i) && last.category(i).isData()) == 0
        && others.size() > 1
        && others.stream().allMatch(layout::fits);
  }

  /** The blank name that makes the header longer than all of the rows, or -1. */
  private int strayBlankName(GridRow row) {
    int blank = layout.names().indexOf("");
    return blank >= 0
            && !layout.header().isEmpty()
            && row.isFilled(blank)
            && row.width() == layout.lowerCaseNames().size()
            && body.rows().stream().allMatch(other -> other.width() == row.width())
        ? blank
        : -1;
  }

  /** A column that gets a value which is not its own, or -1. */
  private int shiftedColumn(GridRow row) {
    int misfit = body.firstMisfit(row);
    if (misfit >= 0 && !ReportText.isPlaceholder(row.text(misfit))) {
      return misfit;
    }
    // Otherwise a shift shows as a value that is like those of a later column alone.
    int missing = width - row.width();
    for (int column = row.width() - 1; column >= 0; column--) {
      CellCategory cell = row.category(column);
      boolean isNewType = cell.isData() && body.count(column, cell) == 0;
      boolean isNewForm = isMarked(row, column) && markedShare(column, cell) == 0;
      IntPredicate belongsThere =
          later -> isNewType ? body.usual(later) == cell : markedShare(later, cell) > 0.5;
      if ((isNewType || isNewForm)
          && body.hasValues(column)
          && IntStream.rangeClosed(column + 1, column + missing).anyMatch(belongsThere)) {
        return column;
      }
    }
    return -1;
  }

  /** Whether a number has a fraction, a date has a time of day, or a code is an address. */
  private static boolean isMarked(GridRow row, int column) {
    String marks =
        switch (row.category(column)) {
          case NUMBER -> ".,";
          case DIGITS -> ":";
          case CODE -> "@:";
          default -> "";
        };
    return StringUtils.containsAny(row.text(column), marks);
  }

  /** The share of the column's values that are marked cells of this category. */
  private double markedShare(int column, CellCategory category) {
    return markedShares.computeIfAbsent(
        Map.entry(column, category),
        unused ->
            body.regularRows().stream()
                .filter(row -> row.isFilled(column))
                .mapToInt(row -> row.category(column) == category && isMarked(row, column) ? 1 : 0)
                .average()
                .orElse(0));
  }

  private String widths(GridRow row) {
    return "%s, but the %s %s"
        .formatted(
            QuantityFormat.format(row.width(), "field"),
            layout.header().isEmpty() ? "first rows have" : "header has",
            width);
  }

  private String name(int column) {
    String name = layout.names().get(column).strip();
    return name.isEmpty() ? KnownColumns.positionalName(column) : name;
  }
}
