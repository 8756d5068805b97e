package io.lading.format;

import java.util.function.Predicate;

/**
 * The columns that earlier files gave the table. They settle what a file's own text leaves open,
 * such as whether its first row is a header.
 *
 * @param named whether a header's cell means one of the columns
 * @param positional how many columns are named by position: {@code column_1}, {@code column_2}...
 */
public record KnownColumns(Predicate<String> named, int positional) {
  public static final KnownColumns NONE = new KnownColumns(key -> false, 0);

  public static KnownColumns of(Predicate<String> named) {
    int positional = 0;
    while (named.test(positionalName(positional))) {
      positional++;
    }
    return new KnownColumns(named, positional);
  }

  /** The name of a column that has none in its file. The index starts at 0. */
  public static String positionalName(int index) {
    return "column_" + (index + 1);
  }
}
