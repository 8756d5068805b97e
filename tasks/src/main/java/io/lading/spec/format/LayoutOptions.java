package io.lading.spec.format;

import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.util.List;
import java.util.Optional;

/**
 * The {@code format.options} that say where a file's table is and how its columns are laid out.
 *
 * @param headerRows how many rows the header takes
 * @param rowNames whether the header has no cell for the first column
 * @param table which of a file's tables to load, from 1; see also {@link #isOneTable}
 * @param sheet a sheet's name, its number from 1, or {@code *} for all of them
 * @param widths the number of characters in each column; empty unless the user gives them
 * @param pattern a regular expression whose named groups are the columns of a line
 */
public record LayoutOptions(
    Optional<Integer> headerRows,
    Optional<Boolean> rowNames,
    Optional<Integer> table,
    Optional<String> sheet,
    List<Integer> widths,
    Optional<String> pattern) {

  static final List<String> KEYS =
      List.of("header_rows", "row_names", "table", "sheet", "widths", "pattern");
  static final LayoutOptions NONE =
      new LayoutOptions(
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          List.of(),
          Optional.empty());

  private static final int ALL_TABLES = 0;
  private static final int MAX_HEADER_ROWS = 10;
  private static final int MAX_WIDTH = 100_000;

  static LayoutOptions from(SpecSection options) {
    LayoutOptions parsed =
        new LayoutOptions(
            options.parsed("header_rows", text -> countUpTo(text, MAX_HEADER_ROWS)),
            options.parsed("row_names", QuantityFormat::flag),
            options.parsed("table", text -> text.equals("all") ? ALL_TABLES : tableNumber(text)),
            options.text("sheet"),
            options.texts("widths").stream()
                .map(width -> options.parse("widths", width, text -> countUpTo(text, MAX_WIDTH)))
                .toList(),
            options.parsed("pattern", LinePattern::check));
    if (!parsed.widths.isEmpty() && options.has("delimiter")) {
      throw new SpecException(
          "format.options.widths and format.options.delimiter both split the lines. Remove one of them.");
    }
    return parsed;
  }

  /** Whether the user has said that all rows below the header belong to one table. */
  public boolean isOneTable() {
    return table.equals(Optional.of(ALL_TABLES));
  }

  private static int tableNumber(String text) {
    if (!text.matches("[1-9]\\d{0,5}")) {
      throw new IllegalArgumentException("expected a number from 1, or all");
    }
    return Integer.parseInt(text);
  }

  private static int countUpTo(String text, int most) {
    int count = QuantityFormat.count(text, 1);
    if (count > most) {
      throw new IllegalArgumentException("expected at most " + most);
    }
    return count;
  }
}
