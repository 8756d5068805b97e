package io.lading.format.csv;

import io.lading.format.csv.CsvSample.Line;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Detects whether a CSV file's first row is a header, and finds title lines above it and a row of
 * units below it.
 */
final class CsvHeaderDetector {
  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");
  private static final Pattern UNIT =
      Pattern.compile("(?i)(?!(null|none|nil|nan|n/?a|#.*|[-?.]+)$)\\D{1,12}[23]?\\W?");

  private CsvHeaderDetector() {}

  /**
   * How many of the sample's rows are titles and notes above the table. They will be left out, so
   * in doubt there are none: a row that does not fit then fails the file.
   */
  static int countTitleRows(CsvSample sample) {
    List<Line> rows = sample.rows();
    int width = sample.usualWidth();
    int full = Math.min(width, rows.stream().mapToInt(Line::filled).max().orElse(0));
    int top = 0;
    while (top < rows.size() && isSparse(rows.get(top), width, full)) {
      top++;
    }
    // Notes such as "Account,1234" end at a wider row, and follow a title or precede a gap.
    for (int i = top; i + 1 < rows.size() && isNote(rows.get(i), width); i++) {
      Line next = rows.get(i + 1);
      if (next.filled() > rows.get(i).filled()
          && (top > 0 || next.afterGap())
          && startsTable(rows, i + 1)) {
        return i + 1;
      }
    }
    return top > 0 && top < rows.size() && startsTable(rows, top) ? top : 0;
  }

  private static boolean isSparse(Line row, int width, int full) {
    return row.filled() * 2 <= full || (row.cell(0).startsWith("#") && row.width() != width);
  }

  private static boolean isNote(Line row, int width) {
    return row.width() < width || row.filled() <= 2;
  }

  private static boolean startsTable(List<Line> rows, int top) {
    Line header = rows.get(top);
    List<Line> above = rows.subList(0, top);
    List<Line> below = rows.subList(top + 1, rows.size());
    if (above.stream().allMatch(row -> row.cell(0).startsWith("#") && row.width() == 1)) {
      return true;
    }
    if (below.stream().filter(row -> row.width() == 1).count() * 2 > below.size()
        || (below.isEmpty() && !header.afterGap())
        || looksLikeData(header, below)) {
      return false;
    }
    boolean names =
        columns(header)
            .allMatch(
                i -> CellCategory.of(header.cell(i)) != CellCategory.NUMBER || isYear(header, i));
    if (names
        && columns(header)
            .anyMatch(i -> !header.cell(i).isEmpty() && usualCategory(below, i).isData())) {
      return true;
    }
    // In a table of nothing but words, the lines above must look like titles by themselves.
    return above.stream().allMatch(CsvHeaderDetector::isTitle)
        && (header.afterGap() || (names && header.filled() > 2));
  }

  private static boolean isTitle(Line row) {
    return row.filled() == 1 ? !row.cell(0).isEmpty() : row.cell(0).endsWith(":");
  }

  /** Whether a row has numbers and dates wherever the rows below do, so that it names nothing. */
  static boolean looksLikeData(Line row, List<Line> below) {
    int[] data = columns(row).filter(i -> CellCategory.of(row.cell(i)).isData()).toArray();
    if (data.length == 0) {
      return false;
    }
    boolean years =
        IntStream.of(data).allMatch(i -> isYear(row, i))
            && IntStream.of(data).anyMatch(i -> below.isEmpty() || !isYear(below.get(0), i));
    boolean positions =
        data.length > 1
            && IntStream.range(0, data.length).allMatch(i -> row.cell(data[i]).equals("" + i));
    if (years || positions) {
      return false;
    }
    if (below.isEmpty()) {
      return true;
    }
    return IntStream.of(data).anyMatch(i -> usualCategory(below, i).isData())
        && columns(row)
            .filter(i -> usualCategory(below, i).isData() && !row.cell(i).isEmpty())
            .allMatch(i -> CellCategory.of(row.cell(i)) == usualCategory(below, i));
  }

  /** Whether the first row has only short words over columns of numbers, and no data. */
  static boolean startsWithUnits(List<Line> rows) {
    if (rows.size() < 3) {
      return false;
    }
    Line first = rows.get(0);
    List<Line> below = rows.subList(1, rows.size());
    return columns(first).noneMatch(i -> CellCategory.of(first.cell(i)).isData())
        && columns(first)
            .anyMatch(
                i ->
                    usualCategory(below, i) == CellCategory.NUMBER
                        && UNIT.matcher(first.cell(i)).matches());
  }

  /** The look of most of a column's filled cells; WORD when there is none. */
  static CellCategory usualCategory(List<Line> rows, int column) {
    int numbers = 0;
    int digits = 0;
    int words = 0;
    for (Line row : rows) {
      CellCategory category = CellCategory.of(row.cell(column));
      numbers += category == CellCategory.NUMBER ? 1 : 0;
      digits += category == CellCategory.DIGITS ? 1 : 0;
      words += category == CellCategory.WORD ? 1 : 0;
    }
    if (Math.max(numbers, digits) <= words) {
      return CellCategory.WORD;
    }
    return numbers >= digits ? CellCategory.NUMBER : CellCategory.DIGITS;
  }

  private static boolean isYear(Line row, int column) {
    return YEAR.matcher(row.cell(column)).matches();
  }

  private static IntStream columns(Line row) {
    return IntStream.range(0, row.width());
  }
}
