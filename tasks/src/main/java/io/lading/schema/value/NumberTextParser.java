package io.lading.schema.value;

import io.lading.spec.format.ValueOptions;
import java.math.BigInteger;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses numbers in text, with any of the usual decimal marks and thousands separators. */
final class NumberTextParser {
  private static final String SPACES = " '\u00a0\u202f\u2019";
  private static final char MINUS = '\u2212';
  private static final Pattern WITH_POINT = grouped("," + SPACES, '.');
  private static final Pattern WITH_COMMA = grouped("." + SPACES, ',');
  private static final Pattern ADDRESS = Pattern.compile("[12]?\\d?\\d(\\.[12]\\d\\d){3}");

  private static final Pattern EXPONENT = Pattern.compile("[eE][+-]?\\d{1,4}");
  private static final Pattern INFINITY = Pattern.compile("[+-]?(Infinity|[Ii]nf)");
  private static final Pattern NEAR =
      Pattern.compile(
          "[-\u2212]?\\p{Sc}\\h?-?N|[-\u2212]?N\\h?[\\p{Sc}%]|\\(\\p{Sc}?N\\)|\u2212N|N-"
                  .replace("N", "\\d[\\d.,'\\h]*")
              + "|[\uFF10-\uFF19][\uFF10-\uFF19\uFF0C\uFF0E]*|#(DIV/0!|VALUE!|REF!|NAME\\?|NUM!|NULL!|#+)");

  /** The decimal mark that the spec sets, as one of {@link ValueKinds#MARKS}, or 0. */
  private final int given;

  NumberTextParser(ValueOptions options) {
    char thousands = options.thousands().orElse(' ');
    char decimal = options.decimal().orElse(thousands == '.' ? ',' : thousands == ',' ? '.' : ' ');
    this.given =
        decimal == '.' ? ValueKinds.DECIMAL_POINT : decimal == ',' ? ValueKinds.DECIMAL_COMMA : 0;
  }

  private static Pattern grouped(String separators, char mark) {
    return Pattern.compile(
        "-?(?:[1-9]\\d{0,2}([%s])\\d{3}(?:\\1\\d{3}){0,12}|0|[1-9]\\d*)(?:[%s]\\d+(?:[eE][+-]?\\d+)?)?"
            .formatted(separators, mark));
  }

  /** What the text is as a number, or 0 if it is none. */
  int kinds(String text) {
    String signed = withLeadingMinus(text);
    if (signed == null) {
      int kinds = signedKinds(text);
      return kinds == ValueKinds.FRACTION && isBareExponent(text)
          ? ValueKinds.BARE_EXPONENT
          : kinds;
    }
    int kinds = signedKinds(signed);
    return kinds == ValueKinds.WHOLE && !isLongMinus(text.charAt(0))
        ? ValueKinds.MARKED_WHOLE
        : kinds;
  }

  /** Respells (40.25), 40.25- and the typographic minus. Null for any other text. */
  private static @Nullable String withLeadingMinus(String text) {
    int last = text.length() - 1;
    char first = text.charAt(0);
    if (isLongMinus(first) && last > 0) {
      return "-" + text.substring(1);
    } else if (first == '(' && last > 1 && text.charAt(last) == ')') {
      return "-" + text.substring(1, last).strip();
    }
    boolean trailing = last > 0 && (text.charAt(last) == '-' || text.charAt(last) == MINUS);
    return trailing && digit(first) ? "-" + text.substring(0, last).strip() : null;
  }

  /** Word processors put an en dash for a minus. */
  private static boolean isLongMinus(char c) {
    return c == MINUS || c == '\u2013';
  }

  private static boolean isBareExponent(String text) {
    int at = digits(text, 0);
    return at > 0
        && at + 1 < text.length()
        && (text.charAt(at) | ' ') == 'e'
        && digits(text, at + 1) == text.length();
  }

  private int signedKinds(String text) {
    char first = text.charAt(0);
    if (!digit(first) && first != '-' && first != '.' && first != '+') {
      return 0;
    }
    if (given != 0) {
      String plain = plain(text, given);
      return plain == null ? 0 : plainKinds(plain);
    }
    int plain = plainKinds(text);
    int point = text.indexOf('.');
    if (plain != 0) {
      if (point < 0) {
        return plain;
      }
      boolean unclear =
          text.length() - point == 4
              && point <= 4
              && ungroup(text, ValueKinds.DECIMAL_COMMA) != null;
      return unclear ? ValueKinds.UNCLEAR_POINT : plain | ValueKinds.DECIMAL_POINT;
    }
    if (!digit(text.charAt(text.length() - 1))
        || (text.lastIndexOf('-') > 1 && text.indexOf(',') < 0)) {
      return 0; // Spares dates and most other text the patterns.
    }
    String withPoint = ungroup(text, ValueKinds.DECIMAL_POINT);
    String withComma =
        ADDRESS.matcher(text).matches() ? null : ungroup(text, ValueKinds.DECIMAL_COMMA);
    if (withPoint != null && withComma != null) {
      return withPoint.equals(withComma) ? plainKinds(withPoint) : ValueKinds.UNCLEAR_COMMA;
    }
    if (withPoint != null) {
      return plainKinds(withPoint) | ValueKinds.DECIMAL_POINT;
    }
    return withComma == null ? 0 : plainKinds(withComma) | ValueKinds.DECIMAL_COMMA;
  }

  static boolean isInfinity(String text) {
    char last = text.charAt(text.length() - 1);
    return (last == 'f' || last == 'y') && INFINITY.matcher(text).matches();
  }

  /** Whether a person would call the text a number, though no type can hold what it says. */
  static boolean isNearNumber(String text) {
    boolean marked = isMark(text.charAt(0)) || isMark(text.charAt(text.length() - 1));
    return marked && text.length() < 32 && NEAR.matcher(text).matches();
  }

  private static boolean isMark(char c) {
    return c > '~' || "$%(#-".indexOf(c) >= 0;
  }

  /**
   * The number as Java spells it, or null if the text is none.
   *
   * @param column what the file's column holds, which settles the decimal mark
   */
  @Nullable String plain(String written, int column) {
    String text = Objects.requireNonNullElse(withLeadingMinus(written), written);
    int mark = mark(column);
    if ((mark != ValueKinds.DECIMAL_COMMA || text.indexOf('.') < 0) && plainKinds(text) != 0) {
      return text;
    }
    if (mark != 0) {
      return ungroup(text, mark);
    }
    String withPoint = ungroup(text, ValueKinds.DECIMAL_POINT);
    return Objects.equals(withPoint, ungroup(text, ValueKinds.DECIMAL_COMMA)) ? withPoint : null;
  }

  /** The decimal mark of a column with these kinds, as one of {@link ValueKinds#MARKS}, or 0. */
  int mark(int column) {
    return given != 0 ? given : ValueKinds.one(column, ValueKinds.MARKS);
  }

  private static @Nullable String ungroup(String text, int mark) {
    Matcher number = (mark == ValueKinds.DECIMAL_COMMA ? WITH_COMMA : WITH_POINT).matcher(text);
    if (!number.matches()) {
      return null;
    }
    String digits = number.group(1) == null ? text : text.replace(number.group(1), "");
    return digits.replace(',', '.');
  }

  /** The kind of a number as JSON or Java spells it, or 0. Leading zeros make text. */
  static int plainKinds(String text) {
    int length = text.length();
    int start = length > 0 && (text.charAt(0) == '-' || text.charAt(0) == '+') ? 1 : 0;
    int at = digits(text, start);
    int whole = at - start;
    if (whole > 1 && text.charAt(start) == '0') {
      return 0;
    }
    if (at == length) {
      // A plus before a whole number is more often a telephone number's than a sign.
      return whole == 0 || text.charAt(0) == '+' ? 0 : wholeKinds(text, whole);
    }
    if (text.charAt(at) == '.') {
      int end = digits(text, at + 1);
      if (end == at + 1) {
        return 0;
      }
      at = end;
    } else if (whole == 0) {
      return 0;
    }
    if (at == length && length < 300) {
      return ValueKinds.FRACTION;
    }
    boolean ends =
        at == length
            || ((text.charAt(at) | ' ') == 'e'
                && EXPONENT.matcher(text).region(at, length).matches());
    return ends && fitsDouble(text, at) ? ValueKinds.FRACTION : 0;
  }

  private static boolean fitsDouble(String text, int exponentAt) {
    double value = Double.parseDouble(text);
    return Double.isFinite(value)
        && (value != 0 || text.substring(0, exponentAt).matches("[-+0.]+"));
  }

  private static int wholeKinds(String text, int digits) {
    if (digits < 16) {
      return ValueKinds.WHOLE;
    }
    if (digits > 38) {
      return 0;
    }
    BigInteger value = new BigInteger(text);
    return value.bitLength() < Long.SIZE ? ValueKinds.of(value.longValue()) : ValueKinds.HUGE_WHOLE;
  }

  /** Where the digits from an index end. */
  static int digits(String text, int from) {
    int at = from;
    while (at < text.length() && digit(text.charAt(at))) {
      at++;
    }
    return at;
  }

  private static boolean digit(char c) {
    return c >= '0' && c <= '9';
  }
}
