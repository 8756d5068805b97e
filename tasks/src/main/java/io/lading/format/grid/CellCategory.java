package io.lading.format.grid;

import java.time.temporal.Temporal;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A rough category of a cell. It is enough to tell a header from data, but not to choose a column's
 * type.
 */
public enum CellCategory {
  EMPTY,
  /** {@code NULL}, {@code \N} and the like. */
  NULL_WORD,
  NUMBER,
  /** A date, a time or a telephone number: digits in groups. */
  DIGITS,
  BOOLEAN,
  /** Letters and digits with no space, or an e-mail or web address. */
  CODE,
  WORD;

  private static final Set<String> NULL_WORDS =
      Set.of(
          "-", "--", ".", "..", "?", "NULL", "Null", "null", "NA", "N/A", "n/a", "#N/A", "NaN",
          "nan", "None", "nil", "\\N", "\\\\N", "<NA>");
  private static final Pattern SCIENTIFIC =
      Pattern.compile("[-+\u2212]?(\\d*[.,]?\\d+[eE][-+]?\\d{1,4}|[Ii]nf(inity)?)");
  private static final Pattern SPELLED_TIME =
      Pattern.compile(
          "(?i)(?:[\\d\\s.,:/+-]++|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|[ap]m|utc|gmt)++");

  /** The category of text without padding. */
  public static CellCategory of(String cell) {
    if (cell.isEmpty()) {
      return EMPTY;
    } else if (cell.length() <= 4 && NULL_WORDS.contains(cell)) {
      return NULL_WORD;
    }
    boolean digit = false;
    boolean separated = false;
    boolean grouped = false;
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c >= '0' && c <= '9') {
        digit = true;
        grouped |= separated;
      } else if (digit && "-/:TZ+".indexOf(c) >= 0) {
        separated = true;
      } else if ("+-.,' \u00a0\u202f\u2212%()".indexOf(c) < 0
          && Character.getType(c) != Character.CURRENCY_SYMBOL) {
        return ofLetters(cell);
      }
    }
    return !digit ? WORD : grouped ? DIGITS : NUMBER;
  }

  /** The category of a value that a workbook has typed. */
  static CellCategory ofTyped(Object value) {
    return value instanceof Temporal ? DIGITS : value instanceof Boolean ? BOOLEAN : NUMBER;
  }

  private static CellCategory ofLetters(String cell) {
    if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      return BOOLEAN;
    }
    int digits = 0;
    boolean spaced = false;
    for (int i = 0; i < cell.length(); i++) {
      digits += cell.charAt(i) >= '0' && cell.charAt(i) <= '9' ? 1 : 0;
      spaced |= cell.charAt(i) == ' ';
    }
    boolean fewLetters = cell.length() < 64 && cell.length() - digits <= Math.max(digits + 2, 4);
    if ((fewLetters || (cell.length() < 10 && cell.endsWith("nity")))
        && SCIENTIFIC.matcher(cell).matches()) {
      return NUMBER;
    } else if (fewLetters && digits >= 3 && SPELLED_TIME.matcher(cell).matches()) {
      return DIGITS;
    }
    return !spaced && (digits > 0 || cell.indexOf('@') > 0 || cell.contains("://")) ? CODE : WORD;
  }

  /** Whether a column of such cells has a type other than text. */
  public boolean isData() {
    return this == NUMBER || this == DIGITS || this == BOOLEAN;
  }

  public boolean isText() {
    return this == CODE || this == WORD;
  }
}
