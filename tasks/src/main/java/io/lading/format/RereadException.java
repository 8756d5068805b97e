package io.lading.format;

/**
 * A late line shows that earlier ones were misread. The caller must drop the records so far, and
 * open the file again with {@link ReadHints#after}. It is thrown at most once for each name.
 */
public final class RereadException extends RuntimeException {
  private final String name;
  private final BackslashMeaning meaning;

  public RereadException(String name, BackslashMeaning meaning) {
    super("The backslashes in %s turned out to be %s".formatted(name, meaning));
    this.name = name;
    this.meaning = meaning;
  }

  String name() {
    return name;
  }

  BackslashMeaning meaning() {
    return meaning;
  }
}
