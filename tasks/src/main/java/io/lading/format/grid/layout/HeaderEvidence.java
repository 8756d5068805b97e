package io.lading.format.grid.layout;

import io.lading.format.KnownColumns;
import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * The weight of the signs that a row names the columns below it, and of those that it is data.
 *
 * @param typed whether a column of numbers or dates has a name above it
 */
public record HeaderEvidence(double forHeader, double forData, boolean typed) {
  private static final Pattern IDENTIFIER = Pattern.compile("\\p{L}++_\\w++|\\p{Ll}++\\p{Lu}\\w*+");
  private static final int COMPARED_TEXTS = 8;

  static HeaderEvidence of(GridRow row, ColumnProfile below, KnownColumns known) {
    double header = 0;
    double data = 0;
    boolean series = isSeries(row, below);
    // R and pandas leave the corner above their row names empty.
    header +=
        row.first() == 1
                && row.filled() == row.width() - 1
                && below.isAlwaysFilled(0)
                && below.regularRows().size() > 1
                && row.hasOnlyNames()
            ? 1
            : 0;
    for (int column = 0; column < row.width(); column++) {
      CellCategory cell = row.category(column);
      if (row.text(column).equals("\\N")) {
        data += 2;
      } else if (row.text(column).equals("NULL")) {
        data += 1.5;
      } else if (!below.isTyped(column)) {
        data += cell.isData() && !series ? (below.hasValues(column) ? 0.3 : 1) : 0;
      } else if (cell == CellCategory.NULL_WORD) {
        data += 0.5;
      } else if ((cell == below.usual(column) || cell == CellCategory.NUMBER) && !series) {
        data += 1.1;
      } else if (cell != CellCategory.EMPTY) {
        // Amounts may look like years.
        data +=
            row.isYear(column) && !ReportText.isColumnName(row.text(0)) && !followsYear(row, column)
                ? 0.8
                : 0;
        header += weightOfName(row.text(column));
      }
    }
    boolean typed = header >= 1;
    // Each column of text weighs 1 at most, so they cannot always change the answer.
    if ((data > 0 || !typed) && data - header <= row.count(i -> !below.isTyped(i))) {
      List<GridRow> others = new ArrayList<>(below.regularRows());
      others.removeIf(other -> other.repeats(row));
      for (int column = 0; column < row.width(); column++) {
        double weight = below.isTyped(column) ? 0 : weightOfText(row, column, others);
        header += Math.max(weight, 0);
        data += Math.max(-weight, 0);
      }
    }
    if (knownShare(row, known) > 0.5) {
      header += row.width();
    } else if (known.positional() == row.width()) {
      data += typed ? 0.5 : row.width();
    }
    return new HeaderEvidence(header, data, typed);
  }

  /** The share of the row's cells that name one of the table's columns. */
  public static double knownShare(GridRow row, KnownColumns known) {
    return row.count(i -> row.isFilled(i) && known.named().test(row.written(i)))
        / Math.max(1.0, row.filled());
  }

  /** With no sign either way it is a header, as most files have one. */
  boolean isHeader() {
    return forHeader >= forData;
  }

  boolean isDoubtful(int width) {
    // Among many words, a few are usual names by chance.
    return forHeader - forData < Math.min(typed ? 1 : Math.max(1, width / 6.0), width / 2.0)
        || (forData >= 1 && forHeader < 2 * forData);
  }

  /** Years, or the positions 0, 1, 2, are names even above numbers. */
  private static boolean isSeries(GridRow row, ColumnProfile below) {
    int numbers = row.count(i -> row.category(i).isData());
    if (numbers == 0) {
      return false;
    }
    List<GridRow> rows = below.regularRows();
    boolean years =
        row.hasOnlyNames()
            && row.count(i -> row.isYear(i) && (rows.isEmpty() || !rows.get(0).isYear(i))) > 0;
    int start = row.width() - numbers;
    return years
        || (numbers > 1 && countsUp(row, start, 0) && (start == 0 || !row.isFilled(0)))
        || (numbers > 2 && countsUp(row, start, 1) && ReportText.isColumnName(row.text(0)));
  }

  private static boolean countsUp(GridRow row, int start, int first) {
    return row.count(i -> i >= start && row.text(i).equals("" + (i - start + first)))
        == row.width() - start;
  }

  /** Whether the cell's year is next to the one before or after it. */
  private static boolean followsYear(GridRow row, int column) {
    int year = Integer.parseInt(row.text(column));
    return row.count(
            i ->
                Math.abs(i - column) == 1
                    && row.isYear(i)
                    && Math.abs(Integer.parseInt(row.text(i)) - year) == 1)
        > 0;
  }

  private static double weightOfName(String text) {
    return ReportText.isPlaceholder(text) ? 0.4 : ReportText.isColumnName(text) ? 2.5 : 1.5;
  }

  /** Above zero for a header, and below it for data. */
  private static double weightOfText(GridRow row, int column, List<GridRow> rows) {
    String text = row.text(column);
    if (!row.category(column).isText()) {
      return 0;
    }
    List<String> values = new ArrayList<>();
    int codeCount = 0;
    boolean isValue = false;
    for (GridRow other : rows) {
      String value = other.text(column);
      isValue |= value.equals(text);
      if (values.size() < COMPARED_TEXTS && other.category(column).isText()) {
        values.add(value);
        codeCount += other.category(column) == CellCategory.CODE ? 1 : 0;
      }
    }
    boolean codes = codeCount * 2 > values.size();
    if (codes && row.category(column) != CellCategory.CODE && !isValue) {
      return 1;
    } else if (looksLikeName(text) && !mostLookLikeNames(values)) {
      // "Product Manager" has such a word too.
      return text.contains(" ") && !ReportText.hasOnlyColumnWords(text) ? 0.25 : 0.5;
    }
    // A header such as a1 or q1 may stand above codes too.
    return isValue || (codes && StringUtils.getDigits(text).length() != 1) ? -1 : 0;
  }

  private static boolean looksLikeName(String text) {
    return ReportText.isColumnName(text) || IDENTIFIER.matcher(text).matches();
  }

  private static boolean mostLookLikeNames(List<String> values) {
    int others = 0;
    for (int i = 0; i < values.size() && others * 2 < values.size(); i++) {
      others += looksLikeName(values.get(i)) ? 0 : 1;
    }
    return others * 2 < values.size();
  }
}
