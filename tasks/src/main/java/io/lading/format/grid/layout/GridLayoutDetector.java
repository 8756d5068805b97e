package io.lading.format.grid.layout;

import io.lading.format.KnownColumns;
import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import io.lading.spec.format.ReaderOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Finds a table's titles and header. It lists the layouts that the rows and the options allow, and
 * takes the one under which the rows are most regular and the columns' types most consistent.
 */
public final class GridLayoutDetector {
  /** How many rows detection looks at. */
  public static final int SAMPLE_ROWS = 50;

  private static final int MOST_HEADER_ROWS = 3;

  /**
   * What the cells' values no longer show.
   *
   * @param startsQuoted whether a row's first cell was in quotes
   * @param commas whether commas separate them, which may also be decimal marks
   */
  public record CellWriting(Predicate<GridRow> startsQuoted, boolean commas) {
    public static final CellWriting IN_COLUMNS = new CellWriting(row -> false, false);
  }

  private record Candidate(GridLayout layout, HeaderEvidence signs, double cost) {}

  private final ReaderOptions options;
  private final KnownColumns known;

  public GridLayoutDetector(ReaderOptions options, KnownColumns known) {
    this.options = options;
    this.known = known;
  }

  /**
   * The best layout.
   *
   * @param rows the first rows
   * @param writing how their cells were written
   */
  public GridLayout detect(List<GridRow> rows, CellWriting writing) {
    if (rows.isEmpty()) {
      return new GridLayout(rows, rows, false, List.of(), false, ColumnProfile.of(rows), List.of());
    }
    Candidate best = bestAt(rows, 0, writing).orElseThrow();
    boolean settled = options.skipRows().isPresent() || best.cost <= LayoutCost.least(known);
    int mostTitles = settled ? 0 : TitleBlock.longest(rows);
    for (int titles = 1; titles <= mostTitles; titles++) {
      if (isWorthTrying(rows, titles, best)) {
        Candidate other = bestAt(rows, titles, writing).orElse(best);
        best = other.cost < best.cost ? other : best;
      }
    }
    return best.layout.withWarnings(LayoutWarnings.of(best.layout, best.signs, rows, options));
  }

  /** Spares a tidy file, and a dialect that splits it badly, a candidate for each of their rows. */
  private boolean isWorthTrying(List<GridRow> rows, int titles, Candidate best) {
    GridRow top = rows.get(titles);
    GridRow above = rows.get(titles - 1);
    if (ReportText.isComment(above) || ReportText.isBorder(above)) {
      // Of a run of comments, only the last can be the header.
      return titles + 1 == rows.size()
          || !ReportText.isComment(top)
          || !ReportText.isComment(rows.get(titles + 1));
    }
    boolean isKnown = HeaderEvidence.knownShare(top, known) > 0.5;
    return (isKnown || best.cost > 0)
        && HeaderEvidence.knownShare(rows.get(best.layout.titles().size()), known) < 1
        && top.filled() > 1
        && top.count(i -> top.category(i) == CellCategory.NUMBER && !top.isYear(i)) == 0
        && TitleBlock.isSetApart(above, top)
        && (isKnown || !TitleBlock.holdsTable(rows.subList(0, titles)));
  }

  private Optional<Candidate> bestAt(List<GridRow> rows, int titles, CellWriting writing) {
    Candidate best = null;
    boolean hasHeader = false;
    for (int size : headerSizes(rows, titles)) {
      Candidate other =
          size == 0 && hasHeader ? null : candidate(rows, titles, size, writing).orElse(null);
      if (other != null) {
        hasHeader |= other.signs.isHeader();
        best = best == null || other.cost < best.cost ? other : best;
      }
    }
    return Optional.ofNullable(best);
  }

  private List<Integer> headerSizes(List<GridRow> rows, int titles) {
    int left = rows.size() - titles;
    if (!options.header().orElse(true)) {
      return List.of(0);
    } else if (options.layout().headerRows().isPresent()) {
      return List.of(Math.min(left, options.layout().headerRows().get()));
    }
    List<Integer> sizes =
        new ArrayList<>(options.header().isPresent() ? List.of(1) : List.of(1, 0));
    int most = options.skipAfterHeader().isPresent() ? 1 : Math.min(left - 1, MOST_HEADER_ROWS);
    for (int size = 2; size <= most && rows.get(titles + size - 1).hasOnlyNames(); size++) {
      sizes.add(size);
    }
    return sizes;
  }

  /** Empty if the layout would leave out rows that may be data. */
  private Optional<Candidate> candidate(
      List<GridRow> rows, int titles, int headerRows, CellWriting writing) {
    List<GridRow> above = rows.subList(0, titles);
    List<GridRow> header = rows.subList(titles, titles + headerRows);
    GridRow top = rows.get(titles);
    GridRow lowest = rows.get(titles + Math.max(headerRows, 1) - 1);
    List<GridRow> below = rows.subList(titles + Math.max(headerRows, 1), rows.size());
    boolean underlined = !below.isEmpty() && ReportText.underlines(below.get(0), lowest);
    if (underlined && headerRows == 0 && options.header().isEmpty()) {
      return Optional.empty();
    }
    int skipped = (underlined ? 1 : 0) + options.skipAfterHeader().orElse(0);
    List<GridRow> data =
        new ArrayList<>(below.subList(Math.min(skipped, below.size()), below.size()));
    data.removeIf(row -> headerRows > 0 && row.repeats(lowest) && row.hasOnlyNames());
    ColumnProfile body = ColumnProfile.of(data);
    HeaderEvidence signs =
        underlined
            ? new HeaderEvidence(top.width(), 0, true)
            : HeaderEvidence.of(lowest, body, known);
    if (!mayLeaveOut(above, header, top, body, signs)) {
      return Optional.empty();
    }
    List<String> names;
    if (headerRows == 0) {
      ColumnProfile all = ColumnProfile.of(rows.subList(titles, rows.size()));
      // One value above a gap does not show the width of the rows that the user has asked for.
      boolean standsAlone = top.width() == 1 && all.rows().size() == 1 && !below.isEmpty();
      body = standsAlone && options.header().isPresent() ? body : all;
      names = Collections.nCopies(Math.max(top.width(), body.width()), "");
    } else {
      boolean units = options.layout().headerRows().isEmpty() && HeaderNames.endsInUnits(header);
      names = HeaderNames.join(units ? header.subList(0, 1) : header);
      boolean quoted =
          writing.startsQuoted.test(top) && body.rows().stream().allMatch(writing.startsQuoted);
      if (options
          .layout()
          .rowNames()
          .orElse(RowNames.areLikely(names, body, quoted, writing.commas))) {
        names.add(0, "");
      }
    }
    GridLayout layout =
        new GridLayout(
            above,
            header,
            underlined && headerRows > 0,
            names,
            hasTrailingCells(names.size(), body),
            body,
            List.of());
    return Optional.of(new Candidate(layout, signs, LayoutCost.of(layout, rows, signs, known)));
  }

  private boolean mayLeaveOut(
      List<GridRow> above,
      List<GridRow> header,
      GridRow top,
      ColumnProfile body,
      HeaderEvidence signs) {
    for (int i = 1; i < header.size() && options.layout().headerRows().isEmpty(); i++) {
      if (!signs.isHeader() || !HeaderNames.continues(header.get(i - 1), header.get(i), body)) {
        return false;
      }
    }
    if (above.isEmpty()) {
      return true;
    } else if (ReportText.isBorder(top)) {
      return false;
    }
    return header.isEmpty()
        ? options.header().isEmpty() && TitleBlock.isMarkup(above, top.width())
        : TitleBlock.canPrecede(
            above, top, body, signs, HeaderEvidence.knownShare(top, known) > 0.5);
  }

  // One row with an empty cell too many may have been shifted by a comma. Many were not.
  private static boolean hasTrailingCells(int width, ColumnProfile body) {
    List<GridRow> rows = body.rows();
    int trailing = 0;
    for (GridRow row : rows) {
      trailing += row.width() > width && row.used() <= width ? 1 : 0;
    }
    return trailing > 0
        && (trailing == rows.size() || (trailing > 1 && trailing * 3 >= rows.size()));
  }
}
