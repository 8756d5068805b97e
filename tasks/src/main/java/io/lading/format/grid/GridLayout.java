package io.lading.format.grid;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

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
  public int namedWidth() {
    int named = width();
    while (named > 1 && !header.isEmpty() && names.get(named - 1).isEmpty()) {
      named--;
    }
    return named;
  }

  /** The width without the columns that only pad the table, and have neither a name nor values. */
  public int usedWidth() {
    int used = header.isEmpty() ? width() : 0;
    for (GridRow row : header) {
      used = Math.max(used, row.used());
    }
    List<GridRow> rows = body.regularRows();
    for (int i = 0; i < Math.min(3, rows.size()) && !header.isEmpty(); i++) {
      used = Math.max(used, rows.get(i).used());
    }
    return used;
  }

  public Set<String> lowerCaseNames() {
    Set<String> lowerCase = new HashSet<>();
    for (String name : names) {
      lowerCase.add(name.strip().toLowerCase(Locale.ROOT));
    }
    lowerCase.remove("");
    return lowerCase;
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

  public GridLayout withWarnings(List<String> others) {
    return new GridLayout(titles, header, underlined, names, trailingCells, body, others);
  }
}
