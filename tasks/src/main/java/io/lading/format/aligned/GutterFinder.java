package io.lading.format.aligned;

import io.lading.format.aligned.ColumnBoundaries.Gutter;
import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ReportText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;

/** Finds the blank stretches that run down all the lines of a table. */
final class GutterFinder {
  private static final int MOST_TITLES = 12;
  private static final int LONGEST_LINE = 10_000;

  private GutterFinder() {}

  /** Titles and notes cross the gutters, so it takes the block of lines with the most columns. */
  static Optional<ColumnBoundaries> find(List<String> lines) {
    // Dashes under the header show the columns exactly.
    Optional<List<Gutter>> underlined = underlined(lines);
    if (underlined.isPresent()) {
      return underlined.map(gutters -> new ColumnBoundaries(gutters, Optional.empty()));
    }
    List<Gutter> best = List.of();
    for (int top = 0; top < Math.min(MOST_TITLES, lines.size()); top++) {
      List<String> block = lines.stream().skip(top).takeWhile(line -> !line.isBlank()).toList();
      // Later lines are data if they fit the gutters so far, and would only show chance gutters.
      if (block.isEmpty() || (!best.isEmpty() && isRow(lines.get(top - 1), best))) {
        if (!best.isEmpty()) {
          break;
        }
        continue;
      }
      List<Gutter> whole = gutters(block);
      List<Gutter> withoutLast =
          block.size() > 3 ? gutters(block.subList(0, block.size() - 1)) : whole;
      boolean hasFooter =
          withoutLast.size() > whole.size() && !block.get(block.size() - 1).strip().contains("  ");
      List<Gutter> found = hasFooter ? withoutLast : whole;
      best = found.size() > best.size() ? found : best;
    }
    return best.isEmpty()
        ? Optional.empty()
        : Optional.of(new ColumnBoundaries(best, Optional.empty()));
  }

  private static Optional<List<Gutter>> underlined(List<String> lines) {
    for (int i = 1; i < Math.min(MOST_TITLES + 1, lines.size()); i++) {
      String above = lines.get(i - 1);
      String dashes = lines.get(i);
      if (dashes.length() <= LONGEST_LINE
          && ReportText.isDashes(dashes)
          && dashes.strip().contains(" ")
          && !above.isBlank()
          && !above.contains("\t")) {
        // Further down, dashes may stand for missing values, or above a row of totals.
        boolean isHeader =
            i == 1
                || lines.get(i - 2).isBlank()
                || ((dashes.contains("--") || dashes.contains("==")) && !hasData(above));
        return isHeader ? Optional.of(blanks(List.of(characters(dashes)))) : Optional.empty();
      }
    }
    return Optional.empty();
  }

  private static boolean hasData(String line) {
    return Arrays.stream(StringUtils.split(StringUtils.left(line, LONGEST_LINE)))
        .anyMatch(word -> CellCategory.of(word).isData());
  }

  private static boolean isRow(String line, List<Gutter> gutters) {
    return line.strip().contains("  ")
        && new ColumnBoundaries(gutters, Optional.empty())
            .split(line)
            .filter(
                cells ->
                    cells.stream().filter(cell -> !cell.isEmpty()).count() * 3 > cells.size() * 2L)
            .isPresent();
  }

  private static List<Gutter> gutters(List<String> block) {
    if (block.size() < 2
        || block.stream().anyMatch(line -> line.length() > LONGEST_LINE || line.contains("\t"))) {
      return List.of();
    }
    if (block.stream().noneMatch(line -> line.strip().contains("  "))) {
      return List.of();
    }
    List<int[]> rows =
        block.stream()
            .filter(line -> !ReportText.isDashes(line))
            .map(GutterFinder::characters)
            .toList();
    List<Gutter> all = rows.size() < 2 ? List.of() : blanks(rows);
    List<Gutter> kept = new ArrayList<>();
    for (int i = 0; i < all.size(); i++) {
      int from = kept.isEmpty() ? 0 : kept.get(kept.size() - 1).to();
      int to = i + 1 < all.size() ? all.get(i + 1).from() : LONGEST_LINE;
      if (partsColumns(rows, from, all.get(i), to)) {
        kept.add(all.get(i));
      }
    }
    return kept;
  }

  private static List<Gutter> blanks(List<int[]> rows) {
    BitSet used = new BitSet();
    for (int[] row : rows) {
      for (int at = 0; at < row.length; at++) {
        if (row[at] != ' ') {
          used.set(at);
        }
      }
    }
    List<Gutter> gutters = new ArrayList<>();
    int from = used.nextClearBit(Math.max(0, used.nextSetBit(0)));
    for (int to = used.nextSetBit(from); to >= 0; to = used.nextSetBit(from)) {
      gutters.add(new Gutter(from, to));
      from = used.nextClearBit(to);
    }
    return gutters;
  }

  /** A single blank may run down a column by chance, as in "hex bolt" above "tin nail". */
  private static boolean partsColumns(List<int[]> rows, int from, Gutter gutter, int to) {
    List<int[]> below = rows.subList(1, rows.size());
    if (gutter.to() - gutter.from() > 1) {
      // Text that few rows have, and not the first, has overflowed from the column before.
      return !text(rows.get(0), gutter.to(), to).isEmpty()
          || below.stream().filter(row -> !text(row, gutter.to(), to).isEmpty()).count() * 2
              > below.size();
    }
    if (text(rows.get(0), gutter.to(), to).isEmpty()
        || text(rows.get(0), from, gutter.from()).isEmpty()
        || below.stream().allMatch(row -> text(row, gutter.to(), to).isEmpty())
        || below.stream().allMatch(row -> text(row, from, gutter.from()).isEmpty())) {
      return false;
    }
    boolean padded =
        rows.stream()
            .filter(row -> !text(row, gutter.to(), to).isEmpty())
            .anyMatch(row -> row[gutter.from() - 1] == ' ' || row[gutter.to()] == ' ');
    return padded
        || below.stream().allMatch(row -> isData(row, from, gutter.from()))
        || below.stream().allMatch(row -> isData(row, gutter.to(), to));
  }

  private static boolean isData(int[] row, int from, int to) {
    return CellCategory.of(text(row, from, to)).isData();
  }

  private static String text(int[] row, int from, int to) {
    return from >= row.length ? "" : new String(row, from, Math.min(to, row.length) - from).strip();
  }

  private static int[] characters(String line) {
    return line.codePoints().toArray();
  }
}
