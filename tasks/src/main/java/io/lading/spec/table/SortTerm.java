package io.lading.spec.table;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One entry of {@code table.sort_by}. Nulls count as the smallest values. */
public record SortTerm(String column, boolean descending) {
  private static final Pattern DIRECTED =
      Pattern.compile("(.+?)\\s+(asc|desc)", Pattern.CASE_INSENSITIVE);

  static SortTerm parse(String text) {
    if (text.isBlank() || text.contains("(")) {
      throw new IllegalArgumentException("expected a column, with asc or desc after it or not");
    }
    Matcher directed = DIRECTED.matcher(text);
    return directed.matches()
        ? new SortTerm(directed.group(1), directed.group(2).equalsIgnoreCase("desc"))
        : new SortTerm(text, false);
  }
}
