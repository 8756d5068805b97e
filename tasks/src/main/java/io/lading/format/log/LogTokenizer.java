package io.lading.format.log;

import io.lading.format.ReadLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Splits a log's line into fields, each of which may be in quotes. */
final class LogTokenizer {
  /** A field without its quotes or brackets. */
  record Token(String text, boolean quoted, boolean bracketed) {}

  private LogTokenizer() {}

  /** At spaces, as web servers write: with times in brackets, and backslashes as escapes. */
  static Optional<List<Token>> accessLog(String line, long number) {
    List<Token> tokens = new ArrayList<>();
    boolean nested = true;
    for (int at = skipSpaces(line, 0); at < line.length(); at = skipSpaces(line, at)) {
      requireRoom(tokens, number);
      int end = line.charAt(at) == '[' ? endOfBrackets(line, at) : -1;
      if (line.charAt(at) == '"') {
        // A search that has failed would fail again, each time at the end of the line.
        end = nested ? closingQuote(line, at, true) : -1;
        nested = end >= 0;
        end = end < 0 ? closingQuote(line, at, false) : end;
        if (end < 0) {
          return Optional.empty();
        }
        tokens.add(new Token(unescape(line.substring(at + 1, end++)), true, false));
      } else if (end > 0) {
        tokens.add(new Token(line.substring(at + 1, end++), false, true));
      } else {
        end = endOfWord(line, at);
        tokens.add(new Token(line.substring(at, end), false, false));
      }
      at = end;
    }
    return Optional.of(tokens);
  }

  /** At each separator. With {@code quotes}, a field may be in quotes, which are doubled inside. */
  static List<String> separated(String line, String separator, boolean quotes, long number) {
    List<String> fields = new ArrayList<>();
    for (int at = 0; at <= line.length(); ) {
      requireRoom(fields, number);
      int closing = quotes && line.startsWith("\"", at) ? closingDoubledQuote(line, at) : -1;
      boolean quoted =
          closing > 0 && (closing + 1 == line.length() || line.startsWith(separator, closing + 1));
      int next = line.indexOf(separator, quoted ? closing : at);
      int end = next < 0 ? line.length() : next;
      fields.add(
          quoted ? line.substring(at + 1, closing).replace("\"\"", "\"") : line.substring(at, end));
      at = end + separator.length();
    }
    return fields;
  }

  private static void requireRoom(List<?> fields, long number) {
    if (fields.size() == ReadLimits.COLUMNS) {
      throw ReadLimits.tooWide("line " + number);
    }
  }

  private static int closingDoubledQuote(String line, int opening) {
    int at = line.indexOf('"', opening + 1);
    while (at > 0 && line.startsWith("\"\"", at)) {
      at = line.indexOf('"', at + 2);
    }
    return at;
  }

  /** Only a time is in brackets. An address such as [::1]:80 is a plain field. */
  private static int endOfBrackets(String line, int opening) {
    for (int at = opening; at < Math.min(line.length(), opening + 40); at++) {
      if (line.charAt(at) == ']') {
        return endsField(line, at) ? at : -1;
      }
    }
    return -1;
  }

  /**
   * @param nested whether to look for inner pairs of quotes, which S3 does not escape
   */
  private static int closingQuote(String line, int opening, boolean nested) {
    boolean inner = false;
    for (int at = opening + 1; at < line.length(); at++) {
      char c = line.charAt(at);
      if (c == '\\' && nested) {
        at++;
      } else if (c == '"' && !inner && endsField(line, at)) {
        return at;
      } else if (c == '"' && nested) {
        inner = !inner && (at == opening + 1 || line.charAt(at - 1) == ' ');
      }
    }
    return -1;
  }

  /** Servers write a list of addresses as "a, b", with no quotes. */
  private static int endOfWord(String line, int from) {
    int end = line.indexOf(' ', from);
    while (end > 0
        && line.charAt(end - 1) == ','
        && end + 1 < line.length()
        && Character.isLetterOrDigit(line.charAt(end + 1))
        && Character.isDigit(line.charAt(Math.max(0, end - 2)))) {
      end = line.indexOf(' ', end + 1);
    }
    return end < 0 ? line.length() : end;
  }

  private static boolean endsField(String line, int at) {
    return at + 1 == line.length() || line.charAt(at + 1) == ' ';
  }

  private static String unescape(String text) {
    return text.indexOf('\\') < 0 ? text : text.replaceAll("\\\\([\"\\\\])", "$1");
  }

  private static int skipSpaces(String line, int from) {
    int at = from;
    while (at < line.length() && line.charAt(at) == ' ') {
      at++;
    }
    return at;
  }
}
