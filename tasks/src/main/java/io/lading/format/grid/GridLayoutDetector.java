package io.lading.format.grid;

import io.lading.format.KnownColumns;
import io.lading.spec.format.ReaderOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Finds a table's titles and header. It lists the layouts that the rows and the options allow, and
 * takes the one under which the rows are most regular and the columns' types most consistent.
 */
public final class GridLayoutDetector {
  /** How many rows detection looks at. */
  public static final int SAMPLE_ROWS = 50;

  private static final int MOST_HEADER_ROWS = 3;
  private static final Pattern UNIT = Pattern.compile("\\D{1,12}[23]?\\W?");

  private record Candidate(GridLayout layout, HeaderEvidence signs, double cost) {}

  private final ReaderOptions options;
  private final KnownColumns known;

  public GridLayoutDetector(ReaderOptions options, KnownColumns known) {
    this.options = options;
    this.known = known;
  }

  /**
   * @param rows the first rows
   * @param startsQuoted whether a row's first cell was in quotes
   */
  public GridLayout detect(List<GridRow> rows, Predicate<GridRow> startsQuoted) {
    if (rows.isEmpty()) {
      return new GridLayout(rows, rows, false, List.of(), false, ColumnProfile.of(rows), List.of());
    }
    int mostTitles = options.skipRows().isPresent() ? 0 : TitleBlock.longest(rows);
    Candidate best = bestAt(rows, 0, startsQuoted).orElseThrow();
    for (int titles = 1; titles <= mostTitles; titles++) {
      if (isWorthTrying(rows, titles, best)) {
        Candidate other = bestAt(rows, titles, startsQuoted).orElse(best);
        best = other.cost < best.cost ? other : best;
      }
    }
    return best.layout.withWarnings(warnings(best, rows));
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
    return best.cost >= 0
        && top.filled() > 1
        && top.count(i -> top.category(i) == CellCategory.NUMBER && !top.isYear(i)) == 0
        && (best.cost > 0 || HeaderEvidence.knownShare(top, known) > 0.5);
  }

  private Optional<Candidate> bestAt(
      List<GridRow> rows, int titles, Predicate<GridRow> startsQuoted) {
    List<Candidate> candidates = new ArrayList<>();
    for (int size : headerSizes(rows, titles)) {
      if (size > 0 || candidates.stream().noneMatch(named -> named.signs.isHeader())) {
        candidate(rows, titles, size, startsQuoted).ifPresent(candidates::add);
      }
    }
    return candidates.stream().min(Comparator.comparingDouble(Candidate::cost));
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
      List<GridRow> rows, int titles, int headerRows, Predicate<GridRow> startsQuoted) {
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
    ColumnProfile body =
        ColumnProfile.of(
            below.stream()
                .skip(skipped)
                .filter(row -> !row.hasOnlyNames() || headerRows == 0 || !row.repeats(lowest))
                .toList());
    HeaderEvidence signs =
        underlined
            ? new HeaderEvidence(top.width(), 0, true)
            : HeaderEvidence.of(lowest, body, known);
    if (!mayLeaveOut(above, header, top, body, signs)) {
      return Optional.empty();
    }
    List<String> names;
    if (headerRows == 0) {
      body = ColumnProfile.of(rows.subList(titles, rows.size()));
      names = Collections.nCopies(Math.max(top.width(), body.width()), "");
    } else {
      names = HeaderNames.join(header);
      boolean quoted = startsQuoted.test(top) && body.rows().stream().allMatch(startsQuoted);
      if (options.layout().rowNames().orElse(RowNames.areLikely(names, body, quoted))) {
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
    return Optional.of(
        new Candidate(layout, signs, cost(layout, top, signs) + costOfStoppingEarly(layout, rows)));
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
    long trailing = rows.stream().filter(row -> row.width() > width && row.used() <= width).count();
    return trailing > 0
        && (trailing == rows.size() || (trailing > 1 && trailing * 3 >= rows.size()));
  }

  /** How much about the rows the layout leaves unexplained. Zero is a tidy table. */
  private double cost(GridLayout layout, GridRow top, HeaderEvidence signs) {
    ColumnProfile body = layout.body();
    double cost =
        Math.min(
            0.5,
            layout.titles().stream()
                .mapToDouble(row -> TitleBlock.isPlainTitle(row, top) ? 0.01 : 0.2)
                .sum());
    cost +=
        body.rows().stream()
            .mapToDouble(row -> layout.fits(row) ? 0 : row.width() < layout.width() ? 0.6 : 1.5)
            .average()
            .orElse(layout.titles().isEmpty() ? 0 : 0.3);
    // A row of names at the top of the data shows that the header comes later.
    cost +=
        0.8
            * body.rows().stream()
                .limit(3)
                .filter(row -> row.hasOnlyNames() && body.namesOverData(row) > 0)
                .count();
    cost += signs.isHeader() == layout.header().isEmpty() ? 2 : 0;
    // Titles alone also make a regular table, of one column.
    cost += top.filled() == 1 && (layout.width() == 1 || ReportText.isComment(top)) ? 1 : 0;
    cost += ReportText.isBorder(top) ? 3 : 0;
    return layout.header().isEmpty() ? cost + 0.3 : cost + costOfNames(layout);
  }

  /** A few facts above a gap are less likely to be the table than the rows after the gap. */
  private static double costOfStoppingEarly(GridLayout layout, List<GridRow> rows) {
    int end = layout.rowsAboveData() + layout.body().rows().size();
    boolean stops =
        end > layout.titles().size() && end + 1 < rows.size() && rows.get(end).isAfterGap();
    return stops && !TitleBlock.isTable(rows.subList(layout.titles().size(), end)) ? 1 : 0;
  }

  private double costOfNames(GridLayout layout) {
    List<String> names = layout.names();
    List<String> given = names.stream().filter(name -> !name.isEmpty()).toList();
    double unnamed = 0;
    for (int column = 0; column < names.size(); column++) {
      unnamed += names.get(column).isEmpty() && layout.body().hasValues(column) ? 1 : 0;
    }
    double twins = given.size() - given.stream().distinct().count();
    double columns = Math.max(1, given.size() + unnamed);
    return (1.2 * unnamed + 1.2 * twins - 2.0 * given.stream().filter(known.named()).count())
            / columns
        + 0.25 * (layout.header().size() - 1);
  }

  private List<String> warnings(Candidate best, List<GridRow> rows) {
    GridLayout layout = best.layout;
    List<GridRow> header = layout.header();
    long line = rows.get(layout.titles().size()).line();
    List<String> warnings = new ArrayList<>();
    if (!layout.titles().stream().allMatch(ReportText::isBorder)) {
      warnings.add(
          "Line %s was taken as the start of the table, and the text above it was left out. If that is wrong, set format.options.skip_rows."
              .formatted(line));
    }
    boolean guessed = options.header().isEmpty() && options.layout().headerRows().isEmpty();
    if (guessed && header.isEmpty()) {
      warnings.add(
          "Line %s looks like data, so it is a row and the columns are named by position. If it is the header, set format.options.header: true."
              .formatted(line));
    } else if (guessed && header.size() == 1 && best.signs.isDoubtful(layout.width())) {
      warnings.add(
          "Line %s was taken as the header, but it could be data. Set format.options.header to true or false."
              .formatted(line));
    } else if (header.size() > 1 && options.layout().headerRows().isEmpty()) {
      warnings.add(
          "Lines %s to %s were taken as one header, and their names were joined. If that is wrong, set format.options.header_rows, or skip_after_header to leave out a row of units."
              .formatted(line, header.get(header.size() - 1).line()));
    }
    if (!header.isEmpty()) {
      warnOfFirstRows(layout, warnings);
    }
    return warnings;
  }

  private void warnOfFirstRows(GridLayout layout, List<String> warnings) {
    if (options.layout().rowNames().isEmpty()
        && layout.header().stream().allMatch(row -> row.width() < layout.width())) {
      warnings.add(
          "The header has one name fewer than the rows have values, so the first value of each row went into column_1. If that is wrong, set format.options.row_names: false.");
    }
    if (layout.trailingCells()) {
      warnings.add("The rows end with a delimiter and the header does not. It was ignored.");
    }
    ColumnProfile body = layout.body();
    if (options.skipAfterHeader().isEmpty()
        && options.layout().headerRows().isEmpty()
        && body.rows().size() > 2) {
      GridRow first = body.rows().get(0);
      if (first.hasOnlyNames()
          && body.namesOverData(first) > 0
          && first.count(i -> body.isTyped(i) && UNIT.matcher(first.text(i)).matches()) > 0) {
        warnings.add(
            "Line %s looks like a row of units or names, and was loaded as data. To leave it out, set format.options.skip_after_header: 1."
                .formatted(first.line()));
      }
    }
  }
}
