package io.lading.spec.table;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One entry of {@code table.partition_by}.
 *
 * @param transform as Iceberg spells it: {@code identity}, {@code day}, {@code bucket[16]}
 */
public record PartitionTerm(String transform, String column) {
  private static final Pattern TIME =
      Pattern.compile("(year|month|day|hour)s?\\(\\s*([^(),]+?)\\s*\\)", Pattern.CASE_INSENSITIVE);
  private static final Pattern SIZED =
      Pattern.compile(
          "(bucket|truncate)\\(\\s*([1-9]\\d{0,8})\\s*,\\s*([^(),]+?)\\s*\\)",
          Pattern.CASE_INSENSITIVE);

  /** The terms in a list. YAML cuts an unquoted [bucket(16, id)] in two, so it is joined again. */
  static List<String> split(List<String> entries) {
    return entries.isEmpty()
        ? List.of()
        : List.of(String.join(",", entries).split("\\s*,\\s*(?![^(]*\\))", -1));
  }

  static PartitionTerm parse(String text) {
    Matcher time = TIME.matcher(text);
    if (time.matches()) {
      return new PartitionTerm(time.group(1).toLowerCase(Locale.ROOT), time.group(2));
    }
    Matcher sized = SIZED.matcher(text);
    if (sized.matches()) {
      String transform = sized.group(1).toLowerCase(Locale.ROOT) + "[" + sized.group(2) + "]";
      return new PartitionTerm(transform, sized.group(3));
    }
    if (text.isBlank() || text.contains("(")) {
      throw new IllegalArgumentException(
          "expected a column, year(c), month(c), day(c), hour(c), bucket(N, c) or truncate(N, c)");
    }
    return new PartitionTerm("identity", text);
  }

  @Override
  public String toString() {
    if (transform.equals("identity")) {
      return column;
    }
    return transform.contains("[")
        ? transform.replace("[", "(").replace("]", ", ") + column + ")"
        : transform + "(" + column + ")";
  }
}
