package io.lading.format.grid;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where a table starts among some rows, and what its rows look like.
 *
 * @param titles the rows above the header
 * @param header its rows; none if the columns have no names
 * @param underlined whether a row of dashes follows the header, as SQL clients print it
 * @param names one for each column, and empty where the file gives none
 * @param trailingCells whether rows usually end in empty cells that the header does not have
 * @param warnings the guesses that a person should check
 */
public record GridLayout(
    List<GridRow> titles,
    List<GridRow> header,
    boolean underlined,
    List<String> names,
    boolean trailingCells,
    ColumnProfile body,
    List<String> warnings) {

  public int width() {
    return names.size();
  }

  /** The width without the unnamed columns at the end, which a trailing delimiter makes. */
  int namedWidth() {
    int named = width();
    while (named > 1 && !header.isEmpty() && names.get(named - 1).isEmpty()) {
      named--;
    }
    return named;
  }

  /** The width without the columns that only pad the table, and have neither a name nor values. */
  int usedWidth() {
    return header.isEmpty()
        ? width()
        : Stream.concat(header.stream(), body.regularRows().stream().limit(3))
            .mapToInt(GridRow::used)
            .max()
            .orElseThrow();
  }

  Set<String> lowerCaseNames() {
    return names.stream()
        .map(name -> name.strip().toLowerCase(Locale.ROOT))
        .filter(name -> !name.isEmpty())
        .collect(Collectors.toSet());
  }

  /** The header's first line, or 0 if there is none. */
  public long firstLine() {
    return header.isEmpty() ? 0 : header.get(0).line();
  }

  /** How many rows come before the data. */
  public int rowsAboveData() {
    return titles.size() + header.size() + (underlined ? 1 : 0);
  }

  /** Whether the row has a cell for each column, and no value beyond them. */
  public boolean fits(GridRow row) {
    return row.fault() == null
        && (row.width() > width()
            ? trailingCells && row.used() <= width()
            : row.width() >= namedWidth());
  }

  GridLayout withWarnings(List<String> others) {
    return new GridLayout(titles, header, underlined, names, trailingCells, body, others);
  }
}
