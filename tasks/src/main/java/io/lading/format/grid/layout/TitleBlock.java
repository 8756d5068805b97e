package io.lading.format.grid.layout;

import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Decides which rows may be left out above a header. In doubt none may: a row that does not fit
 * then fails the file, and nothing is lost.
 */
public final class TitleBlock {
  private static final List<Character> OTHER_DELIMITERS = List.of(',', ';', '\t', '|');
  private static final int UNSPLIT_ROWS = 3;

  private TitleBlock() {}

  /** How many of the first rows could be titles, judging by their shapes alone. */
  static int longest(List<GridRow> rows) {
    int width = ColumnProfile.usualWidth(rows);
    int full = 0;
    for (int i = 0; i < rows.size() && full < width; i++) {
      full = Math.max(full, Math.min(width, rows.get(i).filled()));
    }
    int count = 0;
    while (count + 1 < rows.size()
        && (mayBeTitle(rows.get(count), count == 0, width, full)
            || (ReportText.isComment(rows.get(count))
                && ReportText.isComment(rows.get(count + 1))))) {
      count++;
    }
    return count;
  }

  private static boolean mayBeTitle(GridRow row, boolean isFirst, int width, int full) {
    int filled = row.filled();
    return filled <= 2
        || filled * 2 <= full
        || (row.width() != width && row.used() != width)
        || ReportText.isSentence(row)
        || ReportText.isBorder(row)
        || (row.count(i -> row.category(i) == CellCategory.NUMBER) == 0
            && isFirst
            && ReportText.isHeading(row))
        || row.lead().endsWith(":");
  }

  /**
   * Whether the rows are comments or borders, which may stand even above a table with no header.
   */
  static boolean isMarkup(List<GridRow> above, int width) {
    GridRow last = above.get(above.size() - 1);
    // "#id,name" is a header.
    return above.stream().allMatch(row -> ReportText.isBorder(row) || ReportText.isComment(row))
        && (ReportText.isBorder(last) || last.width() != width || last.filled() == 1);
  }

  /**
   * Whether the rows can be the titles of a table with this header.
   *
   * @param known whether the header's names are columns of the table already, which shows that it
   *     is the table that the user wants
   */
  static boolean canPrecede(
      List<GridRow> above,
      GridRow header,
      ColumnProfile body,
      HeaderEvidence signs,
      boolean known) {
    if (isMarkup(above, header.width()) || (ReportText.isComment(header) && isMarkup(above, 0))) {
      return true;
    }
    List<GridRow> below = body.rows();
    if (!signs.isHeader()
        || header.filled() < 2
        || !isSetApart(above.get(above.size() - 1), header)
        || below.stream().filter(row -> row.width() == 1).count() * 2 > below.size()
        || (!known && holdsTable(above))) {
      return false;
    }
    if (known || (signs.typed() && signs.forData() < 1)) {
      return true;
    }
    // In a table of nothing but words, the lines above must look like titles by themselves.
    return above.stream().allMatch(row -> isPlainTitle(row, header))
        && (header.isAfterGap()
            || (!below.isEmpty()
                && header.hasOnlyNames()
                && (header.filled() > 2
                    || header.used() < header.width()
                    || !signs.isDoubtful(header.width()))));
  }

  /** Whether something shows that the last title and the header are not rows of one table. */
  static boolean isSetApart(GridRow title, GridRow header) {
    return header.isAfterGap()
        || title.filled() != header.filled()
        || ReportText.isSentence(title)
        || ReportText.isBorder(title)
        || ReportText.isComment(title)
        || ReportText.isHeading(title)
        || ReportText.isLabel(title.lead());
  }

  /** Whether nobody would take the row for a header or for data. */
  static boolean isPlainTitle(GridRow row, GridRow header) {
    return row.filled() == 1
        ? row.first() <= header.first() || header.isAfterGap()
        : row.lead().endsWith(":")
            || ReportText.isComment(row)
            || ReportText.isBorder(row)
            || (ReportText.isSentence(row) && !ReportText.isSentence(header))
            || (header.isAfterGap() && row.filled() == 2 && ReportText.isLabel(row.lead()));
  }

  /** Whether some of the rows make a table. */
  public static boolean holdsTable(List<GridRow> rows) {
    return holdsSplitTable(rows)
        || IntStream.range(0, rows.size())
            .anyMatch(i -> startsUnsplitTable(rows.subList(i, rows.size())));
  }

  /** Whether the first rows are single cells only because their table has another delimiter. */
  public static boolean startsUnsplitTable(List<GridRow> rows) {
    List<GridRow> lines = rows.subList(0, Math.min(rows.size(), UNSPLIT_ROWS));
    if (lines.size() < UNSPLIT_ROWS
        || lines.stream().anyMatch(row -> row.filled() > 1)
        || lines.stream().skip(1).anyMatch(GridRow::isAfterGap)) {
      return false;
    }
    for (char delimiter : OTHER_DELIMITERS) {
      if (lines.get(0).lead().indexOf(delimiter) >= 0) {
        List<GridRow> block = lines.stream().map(row -> row.splitAt(delimiter)).toList();
        if (block.stream().allMatch(row -> row.width() == block.get(0).width())
            && block.get(0).hasOnlyNames()
            && isTable(block)) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean holdsSplitTable(List<GridRow> rows) {
    int start = 0;
    for (int end = 1; end <= rows.size(); end++) {
      if (end == rows.size() || !continues(rows.get(start), rows.get(end))) {
        if (isTable(rows.subList(start, end))) {
          return true;
        }
        start = end;
      }
    }
    return false;
  }

  private static boolean continues(GridRow first, GridRow row) {
    return !row.isAfterGap()
        && row.filled() > 1
        && row.used() <= first.used()
        && first.filled() > 1;
  }

  /** Tells a small table from a list of facts, such as "Account,1234" and "Period,March". */
  public static boolean isTable(List<GridRow> block) {
    GridRow first = block.get(0);
    long remarks =
        block.stream()
            .filter(
                row ->
                    ReportText.isComment(row)
                        || ReportText.isSentence(row)
                        || row.lead().endsWith(":")
                        || (row.filled() == 2 && ReportText.isLabel(row.lead())))
            .count();
    if (block.size() < 2
        || first.filled() < 2
        || remarks * 2 >= block.size() + (block.size() > 2 ? 0 : 1)) {
      return false;
    }
    List<GridRow> below = block.subList(1, block.size());
    boolean typed =
        first.count(
                column ->
                    below.get(0).category(column).isData()
                        && below.stream()
                            .allMatch(row -> row.category(column) == below.get(0).category(column)))
            > 0;
    if (block.size() == 2) {
      return first.hasOnlyNames() && remarks == 0 && (typed || first.filled() > 2);
    }
    return typed
        || first.filled() > 2
        || block.stream().allMatch(GridRow::hasOnlyNames)
        || block.stream().map(GridRow::lead).distinct().count() < block.size();
  }
}
