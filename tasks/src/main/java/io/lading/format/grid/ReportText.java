package io.lading.format.grid;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Recognises the words and marks that people and programs put around a table. */
public final class ReportText {
  private static final Set<String> COLUMN_WORDS =
      Set.of(
          """
          id key code name first last title type kind class category group status state level
          description desc label comment comments note notes text message memo remark tag tags
          date time day month year period created updated timestamp start end
          amount price cost total qty quantity count number no value rate score size units sum
          city town country region address street zip postcode location site place phone email
          url path file user customer client account company product item sku order team
          department owner role gender colour color currency language source target
          col column field nom nombre datum ort land
          """
              .strip()
              .split("\\s+", -1));
  private static final Pattern PLACEHOLDER =
      Pattern.compile(
          "(?i)tb[acd]|unknown|unk|pending|absent|many|missing|none|empty|blank|void|error|invalid|withheld"
              + "|redacted|not \\w+|no \\w+|n\\.[ad]\\.?|xx+|[-?.*]+|#.*");
  private static final Pattern LABEL =
      Pattern.compile(
          "(?isu).*:|(?:(?:data|last) )?(report|generated|created|printed|exported|prepared|made|run|updated|author"
              + "|source|notes?|page|period|from|to|as of|date|account|currency|filters?|version"
              + "|copyright|confidential|disclaimer|rows?|records?|count|totals?|end|eof|trailer"
              + "|trl|hdr|balance|iban|konto|saldo|zeitraum|stand|erstellt|quelle|compte|cuenta)\\b.{0,25}");
  private static final Pattern HEADING =
      Pattern.compile("(?is).{0,80}\\b(report|export|list|summary|statement|overview)\\b.*");
  private static final Pattern NOTE_MARK =
      Pattern.compile(
          "(?isu)(?!#\\w+$)[*#©†(\\[][^\\p{L}]*+.+|[\\p{L} ]{2,30}: .*|\\S{1,3} = .*|-{2,}.*"
              + "|(end of|generated|printed|exported|copyright|confidential|page \\d).*");
  private static final Pattern ROW_COUNT =
      Pattern.compile(
          "(?i)\\((\\d{1,15}) (?:rows?|row\\(s\\))(?: affected)?\\)"
              + "|(\\d{1,15}) (?:rows?|row\\(s\\)|record\\(s\\)) (?:selected|in set|affected).*");
  private static final String TOTAL =
      "(?:(?:grand|sub|overall)[ -]?)?(?:total(?:s|e|es|t)?|totaal|sum(?:me|a)?"
          + "|gesamt(?:summe|ergebnis)?|zwischensumme|insgesamt|итого|合計|合计)";
  private static final Pattern TOTAL_ALONE =
      Pattern.compile(
          "(?isu)(?:[*\\s]*|.{1,50} )" + TOTAL + "\\s*(:.*|\\**)|(grand|sub)[ -]?total .*");
  private static final Pattern TOTAL_FIRST =
      Pattern.compile("(?isu)" + TOTAL + "[ (_-].{1,50}|all( \\p{L}+)?|overall|closing balance");

  private ReportText() {}

  /** Whether the text is a usual name for a column, such as "Order date". */
  public static boolean isColumnName(String text) {
    if (text.length() > 40 || text.indexOf('@') >= 0 || text.contains("://")) {
      return false;
    }
    List<String> words = words(text);
    return words.size() <= 3 && !Collections.disjoint(COLUMN_WORDS, words);
  }

  public static boolean hasOnlyColumnWords(String text) {
    return COLUMN_WORDS.containsAll(words(text));
  }

  /**
   * The runs of letters, in lower case. A capital after a small letter starts another. What comes
   * before the first letter, such as a house number, counts as an empty word.
   */
  private static List<String> words(String text) {
    List<String> words = new ArrayList<>();
    int start = 0;
    for (int at = 0; at <= text.length(); at++) {
      boolean letter = at < text.length() && Character.isLetter(text.charAt(at));
      boolean ends =
          letter
              ? at > start
                  && Character.isUpperCase(text.charAt(at))
                  && Character.isLowerCase(text.charAt(at - 1))
              : at > start || at == 0;
      if (ends) {
        words.add(text.substring(start, at).toLowerCase(Locale.ROOT));
        start = at;
      }
      start = letter ? start : at + 1;
    }
    return words;
  }

  /** Whether the text stands in for a value, as "tbc" does. */
  public static boolean isPlaceholder(String text) {
    return PLACEHOLDER.matcher(text).matches();
  }

  /** Whether the text introduces a fact about the file, as in "Printed on,2026-03-01". */
  public static boolean isLabel(String text) {
    return LABEL.matcher(text).matches();
  }

  /** Whether the row names a report or gives its date, however many cells it has. */
  public static boolean isHeading(GridRow row) {
    return HEADING.matcher(row.lead()).matches()
        || row.count(i -> row.category(i) == CellCategory.DIGITS) == 1;
  }

  /** Whether the text reads like a remark rather than a value. */
  public static boolean isRemark(String text) {
    return isMarkedRemark(text) || StringUtils.countMatches(text, ' ') >= 4;
  }

  /** Whether more than its length shows that the text is a remark. */
  public static boolean isMarkedRemark(String text) {
    return NOTE_MARK.matcher(text).matches();
  }

  /** Whether the cells are one sentence that was split at its commas. */
  public static boolean isSentence(GridRow row) {
    int used = row.used();
    return used > 1
        && row.category(0).isText()
        && !row.written(0).startsWith(" ")
        && row.count(i -> i > 0 && row.written(i).startsWith(" ")) == used - 1;
  }

  public static boolean isComment(GridRow row) {
    String first = row.text(0);
    // #102 is a value.
    return first.startsWith("#") && !StringUtils.isNumeric(first.substring(1));
  }

  public static boolean isRowCount(String line) {
    return ROW_COUNT.matcher(line).matches();
  }

  /** The number in a line such as "(3 rows affected)", which SQL clients print after a result. */
  public static OptionalLong rowCount(GridRow row) {
    Matcher count = ROW_COUNT.matcher(row.lead());
    return row.filled() == 1 && count.matches()
        ? OptionalLong.of(Long.parseLong(count.group(count.group(1) == null ? 2 : 1)))
        : OptionalLong.empty();
  }

  /** Whether the row only draws a line, or is a code fence or the end mark of PostgreSQL's COPY. */
  public static boolean isBorder(GridRow row) {
    String lead = row.lead();
    if (lead.startsWith("```") || lead.equals("\\.")) {
      return row.width() == 1;
    }
    return isDashes(lead)
        && row.count(i -> !row.isFilled(i) || isDashes(row.text(i))) == row.width()
        && row.count(i -> row.text(i).length() > 2) > 0;
  }

  /** Whether the row is a border, or has a dash under each character of the header. */
  public static boolean underlines(GridRow row, GridRow header) {
    return isBorder(row)
        || (row.width() > 1
            && row.count(i -> row.text(i).equals("-".repeat(header.text(i).length())))
                == row.width());
  }

  /** Whether the text only draws a line. */
  public static boolean isDashes(String text) {
    for (int i = 0; i < text.length(); i++) {
      if ("-=_─+: ┌┬┐├┼┤└┴┘".indexOf(text.charAt(i)) < 0) {
        return false;
      }
    }
    return StringUtils.containsAny(text, "-=_─");
  }

  /** Whether the text is "Total", "North total", "Total: North" or the like. */
  public static boolean isTotal(String text) {
    return TOTAL_ALONE.matcher(text).matches();
  }

  /**
   * Whether the text is a phrase such as "Total sales". A film or a firm may be called that too.
   */
  public static boolean mentionsTotal(String text) {
    return TOTAL_FIRST.matcher(text).matches();
  }
}
