package io.lading.format;

import java.util.Locale;

/** What became of a line of a file. All but the first three are reasons for leaving it out. */
public enum LineRole {
  HEADER,
  ROWS,
  REJECTS,
  /** Nothing but spaces or delimiters. */
  EMPTY,
  /** Text above a table. */
  TITLE,
  /** Text below a table. */
  NOTE,
  COMMENT,
  /** Dashes under a header, or another mark that frames a table. */
  BORDER,
  REPEATED_HEADER,
  /** Part of a table that {@code format.options.table} does not pick. */
  OTHER_TABLE,
  /** Left out by {@code skip_rows}, {@code skip_after_header} or {@code skip_footer}. */
  SKIPPED,
  /** The brackets, other keys and empty lines around a JSON file's records. */
  BETWEEN_RECORDS;

  /** As the ledger spells it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isLeftOut() {
    return compareTo(REJECTS) > 0;
  }
}
