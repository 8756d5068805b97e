package io.lading.format;

/** What a backslash does in delimited text. */
public enum BackslashMeaning {
  /** It is an ordinary character. */
  TEXT,
  /** It escapes a quote, a delimiter, a line break or another backslash. */
  ESCAPE,
  /** It also starts sequences such as {@code \n} and {@code \t}, as in a database's dump. */
  SEQUENCES
}
