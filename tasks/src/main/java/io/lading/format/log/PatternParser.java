package io.lading.format.log;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import io.lading.format.RecordFields;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes a column of each named group of a pattern. It matches in linear time, whoever wrote it. */
final class PatternParser implements LineParser {
  private static final String NGINX_ERROR =
      "^(?P<time>\\d{4}/\\d\\d/\\d\\d \\d\\d:\\d\\d:\\d\\d) \\[(?P<level>\\w+)\\] (?P<pid>\\d+)#(?P<tid>\\d+): (?:\\*(?P<connection>\\d+) )?(?P<message>.*)";
  private static final String APACHE_ERROR =
      "^\\[(?P<time>\\w{3} \\w{3} \\d\\d [\\d:.]+ \\d{4})\\] \\[(?:(?P<module>\\w*):)?(?P<level>\\w+)\\] (?:\\[pid (?P<pid>\\d+)(?::tid (?P<tid>\\d+))?\\] )?(?:\\[client (?P<client>\\S+)\\] )?(?P<message>.*)";

  private final String description;
  private final String mismatch;
  private final Pattern pattern;
  private final String[] keys;
  private final LogFieldType[] types;

  private PatternParser(
      String description, String mismatch, String pattern, Map<String, LogFieldType> known) {
    this.description = description;
    this.mismatch = mismatch;
    this.pattern = Pattern.compile(pattern);
    this.keys =
        this.pattern.namedGroups().entrySet().stream()
            .sorted(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .toArray(String[]::new);
    this.types =
        Arrays.stream(keys)
            .map(key -> known.getOrDefault(key, LogFieldType.INFERRED))
            .toArray(LogFieldType[]::new);
  }

  static LineParser ofUser(String pattern) {
    return new PatternParser(
        "text, split by a pattern", "it does not match format.options.pattern.", pattern, Map.of());
  }

  /** A web server's error log, if the first line is of one. */
  static Optional<LineParser> recognise(List<String> lines) {
    String first = lines.get(0);
    if (first.startsWith("] ", first.indexOf(']')) && first.indexOf('[') == 20) {
      return errorLog("nginx", NGINX_ERROR, LogFieldType.INFERRED, first);
    }
    return first.startsWith("[")
        ? errorLog("Apache", APACHE_ERROR, LogFieldType.APACHE_ERROR_TIME, first)
        : Optional.empty();
  }

  private static Optional<LineParser> errorLog(
      String server, String pattern, LogFieldType time, String line) {
    LineParser parser =
        new PatternParser(
            server + " error log",
            "it is not a line of %s's error log. To load every line, set format.type: text."
                .formatted(server),
            pattern,
            Map.of("time", time, "message", LogFieldType.TEXT));
    return Optional.of(parser).filter(unused -> parser.parse(line, 1) instanceof LogEntry);
  }

  @Override
  public ParsedLine parse(String line, long number) {
    Matcher match = pattern.matcher(line);
    if (!match.find()) {
      return new Malformed(mismatch);
    }
    @Nullable Object[] values = new Object[keys.length];
    for (int i = 0; i < keys.length; i++) {
      String text = match.group(keys[i]);
      values[i] = text == null || text.isEmpty() ? null : types[i].parseOrKeep(text);
    }
    return new LogEntry(new RecordFields(keys, values));
  }

  @Override
  public String description() {
    return description;
  }

  @Override
  public Optional<RecordFields> prototype() {
    return Optional.of(
        new RecordFields(keys, Arrays.stream(types).map(LogFieldType::sample).toArray()));
  }
}
