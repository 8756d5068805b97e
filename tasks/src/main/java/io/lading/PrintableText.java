package io.lading;

import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * Escapes control characters, so that text from a file cannot move the cursor, colour the screen or
 * start a new line.
 */
public final class PrintableText {
  private static final Pattern CONTROL =
      Pattern.compile("[\\p{Cc}\\u2028\\u2029\\u202a-\\u202e\\u2066-\\u2069]");

  private PrintableText() {}

  /** The text on one line, with its control characters spelled out. */
  public static String line(String text) {
    return CONTROL
        .matcher(text)
        .replaceAll(
            found ->
                switch (found.group()) {
                  case "\n" -> "\\\\n";
                  case "\t" -> "\\\\t";
                  case "\r" -> "\\\\r";
                  default -> "\\\\u" + HexFormat.of().toHexDigits(found.group().charAt(0));
                });
  }
}
