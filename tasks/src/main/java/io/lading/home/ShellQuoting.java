package io.lading.home;

/** Quotes text for the commands that messages suggest. */
public final class ShellQuoting {
  private ShellQuoting() {}

  /** A POSIX shell reads the result as one word, and expands nothing in it. */
  public static String word(String text) {
    return text.matches("[\\w./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
