package io.lading;

/** How a UUID is written. */
public final class UuidText {
  /** A regular expression that has no group of its own. */
  public static final String REGEX = "\\p{XDigit}{8}(?:-\\p{XDigit}{4}){4}\\p{XDigit}{8}";

  private UuidText() {}
}
