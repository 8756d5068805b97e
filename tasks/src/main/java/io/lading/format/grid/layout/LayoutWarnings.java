package io.lading.format.grid.layout;

import io.lading.format.grid.CellCategory;
import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import io.lading.spec.format.ReaderOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Says which parts of a detected layout are guesses, and which option settles each. */
final class LayoutWarnings {
  private static final Pattern UNIT = Pattern.compile("\\D{1,12}[23]?\\W?");

  private LayoutWarnings() {}

  static List<String> of(
      GridLayout layout, HeaderEvidence signs, List<GridRow> rows, ReaderOptions options) {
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
    } else if (guessed
        && header.size() == 1
        && (signs.isDoubtful(layout.width()) || !namesMostColumns(layout))) {
      warnings.add(
          "Line %s was taken as the header, but it could be data. Set format.options.header to true or false."
              .formatted(line));
    } else if (HeaderNames.endsInUnits(header) && options.layout().headerRows().isEmpty()) {
      warnings.add(
          "Line %s was taken as a row of units, and left out. Set format.options.header_rows: 1 to load it as data, or 2 to add it to the names."
              .formatted(header.get(1).line()));
    } else if (header.size() > 1 && options.layout().headerRows().isEmpty()) {
      warnings.add(
          "Lines %s to %s were taken as one header, and their names were joined. If that is wrong, set format.options.header_rows, or skip_after_header to leave out a row of units."
              .formatted(line, header.get(header.size() - 1).line()));
    }
    if (!header.isEmpty()) {
      warnOfFirstRows(layout, options, warnings);
    }
    return warnings;
  }

  /** Numbers alone, or a few words above many columns of values, make a weak header. */
  private static boolean namesMostColumns(GridLayout layout) {
    GridRow row = layout.header().get(0);
    return row.count(i -> row.category(i) == CellCategory.NUMBER) < row.width()
        && row.count(i -> !row.isFilled(i) && layout.body().hasValues(i)) <= row.filled();
  }

  private static void warnOfFirstRows(
      GridLayout layout, ReaderOptions options, List<String> warnings) {
    if (options.layout().rowNames().isEmpty()
        && layout.names().get(0).isEmpty()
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
