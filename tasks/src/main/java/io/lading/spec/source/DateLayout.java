package io.lading.spec.source;

import java.time.LocalDate;
import java.util.Locale;

/** How a date is spelled at the start of a path below the source: {@code dt={yyyy}-{MM}-{dd}}. */
public record DateLayout(String pattern) {
  public DateLayout {
    String rest = pattern.replaceAll("\\{(yyyy|MM?|dd?)}", "");
    boolean whole = pattern.contains("{yyyy}") && pattern.contains("{M") && pattern.contains("{d");
    if (!whole || rest.contains("{") || rest.contains("}") || pattern.startsWith("/")) {
      throw new IllegalArgumentException(
          "expected a relative path with {yyyy}, {MM} and {dd}, such as {yyyy}/{MM}/{dd}");
    }
  }

  /** What the paths of that date's files start with. */
  public String prefix(LocalDate date) {
    return pattern
        .replace("{yyyy}", String.format(Locale.ROOT, "%04d", date.getYear()))
        .replace("{MM}", String.format(Locale.ROOT, "%02d", date.getMonthValue()))
        .replace("{dd}", String.format(Locale.ROOT, "%02d", date.getDayOfMonth()))
        .replace("{M}", Integer.toString(date.getMonthValue()))
        .replace("{d}", Integer.toString(date.getDayOfMonth()));
  }

  /**
   * Whether the path is of that date. With {@code {d}}, day=1 is a prefix of day=12, yet is not.
   */
  public boolean holds(LocalDate date, String relativePath) {
    String prefix = prefix(date);
    boolean openEnded = pattern.endsWith("{d}") || pattern.endsWith("{M}");
    return relativePath.startsWith(prefix)
        && !(openEnded && relativePath.substring(prefix.length()).matches("(?s)\\d.*"));
  }
}
