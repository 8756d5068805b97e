package io.lading.format.log;

import io.lading.format.Cell;
import io.lading.format.ReadLimits;
import io.lading.format.RecordFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses lines of {@code key=value} pairs, as in logfmt. Text before the first pair is kept too.
 */
final class KeyValueParser implements LineParser {
  private static final String PREFIX = "prefix";
  private static final String KEY = "([\\p{L}_@][\\w.@/#-]{0,99}+)=";

  /** Syslog puts no space after its {@code <189>}. */
  private static final String AFTER_PRIORITY = "(?<=^<\\d{1,3}>)";

  private static final Pattern UNESCAPED_PATH = Pattern.compile("\\b[A-Za-z]:\\\\(?!\\\\)");
  private static final Pattern DELIMITED = Pattern.compile("[\t|;]|,(?!\\d{3}\\b| )");

  // A comma before a space gives as many pairs as the space alone, so it goes first.
  private static final List<KeyValueParser> PARSERS =
      Stream.of(",", ";", "|", "\t", " ").map(KeyValueParser::new).toList();

  private final String separator;
  private final Pattern nextKey;

  private KeyValueParser(String separator) {
    this.separator = separator;
    this.nextKey =
        Pattern.compile("(?:^|%s|[%s]) {0,8}+%s".formatted(AFTER_PRIORITY, separator, KEY));
  }

  /**
   * The parser whose separator gives the most pairs, if nearly every line has several.
   *
   * @param strict whether the lines must hold nothing but pairs
   */
  static Optional<LineParser> recognise(List<String> lines, boolean strict) {
    if (!hasTwoPairs(lines.get(0)) && (strict || !hasTwoPairs(lines.get(lines.size() / 2)))) {
      return Optional.empty();
    }
    LineParser best = null;
    long most = 0;
    for (KeyValueParser parser : PARSERS) {
      List<Integer> pairs = lines.stream().map(line -> parser.pairsIn(line, strict)).toList();
      long total = pairs.stream().mapToLong(Integer::longValue).sum();
      // Above pairs that commas or tabs separate, a line without any is a header.
      if ((pairs.get(0) > 1 || (parser.separator.equals(" ") && !strict))
          && pairs.stream().filter(count -> count > 1).count() * 3 >= lines.size() * 2L
          && total > most) {
        best = parser;
        most = total;
      }
    }
    return Optional.ofNullable(best);
  }

  private static boolean hasTwoPairs(String line) {
    return line.indexOf('=') < line.lastIndexOf('=');
  }

  private int pairsIn(String line, boolean strict) {
    Matcher first = nextKey.matcher(line);
    if (!first.find() || !(parse(line, 1) instanceof LogEntry entry)) {
      return 0;
    } else if (first.start() == 0) {
      return entry.fields().size();
    }
    // Columns before the pairs make it a table that has pairs in its last column.
    return strict
            || !separator.equals(" ")
            || DELIMITED.matcher(line.substring(0, first.start())).find()
        ? 0
        : entry.fields().size() - 1;
  }

  @Override
  public ParsedLine parse(String line, long number) {
    Matcher key = nextKey.matcher(line);
    if (!key.find()) {
      return new Malformed("it has no key=value pair, unlike the other lines.");
    }
    List<String> keys = new ArrayList<>();
    List<@Nullable Object> values = new ArrayList<>();
    if (!line.substring(0, key.start()).isBlank()) {
      keys.add(PREFIX);
      values.add(new Cell(line.substring(0, key.start()).strip()));
    }
    for (boolean more = true; more; ) {
      if (keys.size() == ReadLimits.COLUMNS) {
        throw ReadLimits.tooWide("line " + number);
      }
      keys.add(key.group(1));
      int start = key.end();
      int closing =
          line.startsWith("\"", start) ? closingQuote(line, start) : closingApostrophe(line, start);
      if (closing < 0) {
        return new Malformed("a quote is never closed, so the line may be cut short.");
      }
      // Words with no key of their own belong to the value before them.
      more = key.find(closing + 1);
      String text = line.substring(start, more ? key.start() : line.length()).strip();
      values.add(
          value(
              more || !text.endsWith(separator) ? text : text.substring(0, text.length() - 1),
              closing - start));
    }
    return new LogEntry(new RecordFields(keys.toArray(String[]::new), values.toArray()));
  }

  private static @Nullable Object value(String text, int closingQuote) {
    if (closingQuote > 0 && closingQuote == text.length() - 1) {
      return new Cell(unescape(text.substring(1, closingQuote)));
    }
    return text.isEmpty() ? null : new Cell(text);
  }

  /** The position before the value, unless the whole of it is in single quotes. */
  private int closingApostrophe(String line, int start) {
    int closing = line.startsWith("'", start) ? line.indexOf('\'', start + 1) : -1;
    boolean whole =
        closing > 0 && (closing + 1 == line.length() || line.startsWith(separator, closing + 1));
    return whole ? closing : start - 1;
  }

  private static int closingQuote(String line, int opening) {
    for (int at = opening + 1; at < line.length(); at++) {
      if (line.charAt(at) == '"') {
        return at;
      }
      at += line.charAt(at) == '\\' ? 1 : 0;
    }
    return -1;
  }

  private static String unescape(String text) {
    // Whoever escapes would have doubled the backslash in C:\new.
    if (text.indexOf('\\') < 0 || UNESCAPED_PATH.matcher(text).find()) {
      return text;
    }
    StringBuilder plain = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at++) {
      boolean escapes = text.charAt(at) == '\\' && at + 1 < text.length();
      int letter = escapes ? "\"\\nrt".indexOf(text.charAt(at + 1)) : -1;
      plain.append(letter < 0 ? text.charAt(at) : "\"\\\n\r\t".charAt(letter));
      at += letter < 0 ? 0 : 1;
    }
    return plain.toString();
  }

  @Override
  public String description() {
    return "key=value log";
  }
}
