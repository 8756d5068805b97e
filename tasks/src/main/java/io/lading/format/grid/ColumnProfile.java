package io.lading.format.grid;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What the first rows of a table hold in each column. Other rows are compared with it. */
public final class ColumnProfile {

  private static final int MOST_ROWS = 30;
  private static final int SPOT_CHECKS = 4;

  private final List<GridRow> rows;
  private final List<GridRow> regular;
  private final int width;

  /** For each column, once it is asked for. A tidy file never needs most of them. */
  private final Map<Integer, Map<CellCategory, Long>> counts = new HashMap<>();

  private final CellCategory[] usual;

  private ColumnProfile(List<GridRow> rows) {
    this.rows = rows;
    this.width = usualWidth(rows);
    this.regular =
        allHaveWidth(rows, width)
            ? rows
            : rows.stream().filter(row -> row.width() == width).toList();

    this.usual = new CellCategory[width];
    for (int column = 0; column < width; column++) {
      usual[column] = mostCommon(column);
    }
  }

  /** Profiles the first of the rows, up to where notes or another table may follow. */
  public static ColumnProfile of(List<GridRow> below) {
    List<GridRow> rows = new ArrayList<>();
    boolean spaced = below.size() > 2 && below.get(1).isAfterGap() && below.get(2).isAfterGap();
    for (GridRow row : below) {
      if (rows.size() == MOST_ROWS
          || (rows.size() > 1 && hasNamesUnderData(row, rows.get(0)))
          || (!rows.isEmpty()
              && !spaced
              && row.isAfterGap()
              && (row.hasOnlyNames() || ReportText.isLabel(row.lead())))) {
        break;
      } else if (row.fault() == null && !ReportText.isBorder(row)) {
        rows.add(row);
      }
    }
    return new ColumnProfile(rows);
  }

  private static boolean hasNamesUnderData(GridRow row, GridRow first) {
    int names = 0;
    for (int column = 0; column < Math.min(row.width(), first.width()); column++) {
      if (first.category(column).isData() && !first.isYear(column)) {
        if (!row.category(column).isText() || ReportText.isPlaceholder(row.text(column))) {
          return false;
        }
        names++;
      }
    }
    return names > 1 && row.hasOnlyNames();
  }

  /** The most common number of cells above one; the larger on a tie; 1 if no row has more. */
  public static int usualWidth(List<GridRow> rows) {
    if (!rows.isEmpty() && allHaveWidth(rows, rows.get(0).width())) {
      return Math.max(1, rows.get(0).width());
    }
    Map<Integer, Integer> counts = new HashMap<>();
    int usual = 1;
    int most = 0;
    for (GridRow row : rows) {
      int count = row.width() == 1 ? 0 : counts.merge(row.width(), 1, Integer::sum);
      if (count > most || (count == most && row.width() > usual)) {
        usual = row.width();
        most = count;
      }
    }
    return usual;
  }

  private static boolean allHaveWidth(List<GridRow> rows, int width) {
    for (GridRow row : rows) {
      if (row.width() != width) {
        return false;
      }
    }
    return true;
  }

  private CellCategory mostCommon(int column) {
    // Rows from all over the sample that agree spare it the others.
    CellCategory first =
        regular.size() > 2 * SPOT_CHECKS ? regular.get(0).category(column) : CellCategory.EMPTY;
    boolean agree = first.isData() || first.isText();
    for (int i = 1; i <= SPOT_CHECKS && agree; i++) {
      agree = regular.get(i * (regular.size() - 1) / SPOT_CHECKS).category(column) == first;
    }
    if (agree) {
      return first.isData() ? first : CellCategory.WORD;
    }
    CellCategory best = CellCategory.NUMBER;
    for (CellCategory other : List.of(CellCategory.DIGITS, CellCategory.BOOLEAN)) {
      best = count(column, other) > count(column, best) ? other : best;
    }
    int text = count(column, CellCategory.WORD) + count(column, CellCategory.CODE);
    return count(column, best) > text ? best : CellCategory.WORD;
  }

  /** All of the rows that were looked at. */
  public List<GridRow> rows() {
    return rows;
  }

  /** Those of the usual width. */
  public List<GridRow> regularRows() {
    return regular;
  }

  public int width() {
    return width;
  }

  /** The category of most of a column's values, or WORD if they are text or there are none. */
  public CellCategory usual(int column) {
    return column < width ? usual[column] : CellCategory.WORD;
  }

  public boolean isTyped(int column) {
    return usual(column).isData();
  }

  public int count(int column, CellCategory category) {
    if (column >= width) {
      return 0;
    }
    return counts
        .computeIfAbsent(
            column,
            unused ->
                regular.stream()
                    .collect(
                        Collectors.groupingBy(row -> row.category(column), Collectors.counting())))
        .getOrDefault(category, 0L)
        .intValue();
  }

  /** Of the first columns, the one of numbers or dates that has the most values, or -1. */
  public int fullestDigitColumn(int columns) {
    int best = -1;
    int most = -1;
    for (int column = 0; column < Math.min(columns, width) && most < regular.size(); column++) {
      if (isTyped(column) && usual[column] != CellCategory.BOOLEAN) {
        int values = 0;
        for (GridRow row : regular) {
          values += row.values()[column] == null ? 0 : 1;
        }
        best = values > most ? column : best;
        most = Math.max(most, values);
      }
    }
    return best;
  }

  public boolean isAlwaysFilled(int column) {
    return column < width && !regular.isEmpty() && count(column, CellCategory.EMPTY) == 0;
  }

  public boolean hasValues(int column) {
    return regular.stream().anyMatch(row -> row.isFilled(column));
  }

  /** Whether the column is typed, and no value of it was like such a cell. */
  public boolean excludes(int column, CellCategory cell) {
    return isTyped(column)
        && (cell.isData() || cell == CellCategory.WORD)
        && count(column, cell) == 0;
  }

  /** The first column whose cell does not belong there, or -1. */
  public int firstMisfit(GridRow row) {
    for (int column = 0; column < row.width(); column++) {
      if (excludes(column, row.category(column))) {
        return column;
      }
    }
    return -1;
  }

  /** How many different names the row has above typed columns. "tbc" and the like are none. */
  public int namesOverData(GridRow row) {
    List<String> names = new ArrayList<>();
    for (int column = 0; column < row.width(); column++) {
      String text = row.text(column);
      if (isTyped(column)
          && row.category(column).isText()
          && !names.contains(text)
          && !ReportText.isPlaceholder(text)) {
        names.add(text);
      }
    }
    return names.size();
  }
}
