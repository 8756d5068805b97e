package io.lading.format.grid.layout;

import io.lading.format.grid.ColumnProfile;
import io.lading.format.grid.GridRow;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Recognises a header that has no cell for the first column, as R writes it. */
final class RowNames {
  private static final Pattern KEY_NAME =
      Pattern.compile(
          "(?i).*(id|name|key|code|no|nr|number|label|title|item|product|city|town|country|region|site|customer|user|account|type|category)");

  private static final Pattern COUNTER_NAME =
      Pattern.compile("(?i).*(id|key|code|no|nr|num|number|index|rank|row|line|seq|#)");

  private RowNames() {}

  /**
   * Rows that are one cell too long may also have lost their last name, or have a delimiter in a
   * value. A wrong guess would shift every value, so the first column must show what it is.
   *
   * @param quoted whether the header's cells and each row's first cell are in quotes
   */
  static boolean areLikely(List<String> names, ColumnProfile body, boolean quoted, boolean commas) {
    List<GridRow> rows = body.rows();
    int width = names.size() + 1;
    if (rows.isEmpty()
        || !rows.stream().allMatch(row -> row.width() == width && row.isFilled(0))
        || !body.hasValues(width - 1)
        || rows.stream().map(row -> row.text(0)).distinct().count() < rows.size()
        || names.contains("")) {
      return false;
    }
    boolean numbered = rows.size() > 1 && rows.get(0).text(0).matches("[01]");
    for (int i = 1; numbered && i < rows.size(); i++) {
      numbered = rows.get(i).text(0).equals("" + (Integer.parseInt(rows.get(0).text(0)) + i));
    }
    boolean namesOwnKey = KEY_NAME.matcher(names.get(0).strip()).matches();
    if (quoted) {
      return numbered || !namesOwnKey || (body.isTyped(1) && names.get(0).matches("(?i).*id"));
    }
    boolean matrix =
        rows.size() > 1 && !body.isTyped(0) && rows.get(0).count(body::isTyped) == width - 1;
    // Whole numbers alone could be the two halves of a number with a decimal comma.
    boolean fractions =
        rows.stream().anyMatch(row -> row.count(i -> i > 0 && row.text(i).contains(".")) > 0);
    boolean halves =
        commas
            && !fractions
            && IntStream.range(2, width).anyMatch(i -> body.isTyped(i - 1) && body.isTyped(i));
    return width > 2
        && (numbered
            ? !halves && !COUNTER_NAME.matcher(names.get(0).strip()).matches()
            : matrix && !namesOwnKey && (!halves || width > 3));
  }
}
