package io.lading.format.log;

import io.lading.format.LineRole;
import io.lading.format.RecordFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses the W3C's extended log format, which CloudFront, IIS and others write. */
final class W3cLogParser extends FieldListParser {
  private static final String FIELDS = "#Fields:";
  private static final String TIMESTAMP = "timestamp";
  private static final Pattern WHOLE =
      Pattern.compile(
          "\\w+-(bytes|port|status|substatus|win32-status|content-len|range-start|range-end)");
  private static final Pattern TEXT =
      Pattern.compile(
          "time|\\w+-(ip|dns|uri.*|method|username|host|version|protocol.*|sitename|computername|content-type)"
              + "|x-(edge-.*|host-header|forwarded-for)|ssl-.*|fle-status");

  private List<String> names = List.of();
  private String[] keys = {};
  private LogFieldType[] types = {};
  private boolean commas;

  /** The format prescribes UTC, but Windows Firewall says that it does otherwise. */
  private boolean localTime;

  static boolean recognises(List<String> lines) {
    return lines.stream()
        .takeWhile(line -> line.startsWith("#"))
        .anyMatch(line -> line.regionMatches(true, 0, FIELDS, 0, FIELDS.length()));
  }

  @Override
  boolean readDirective(String line, long number) {
    localTime |= line.strip().equalsIgnoreCase("#Time Format: Local");
    if (!line.regionMatches(true, 0, FIELDS, 0, FIELDS.length())) {
      return false;
    }
    String list = line.substring(FIELDS.length()).strip();
    commas = list.contains(",");
    names =
        LogTokenizer.separated(commas ? list : list.replaceAll("\\s+", ","), ",", false, number)
            .stream()
            .map(String::strip)
            .toList();
    // cs(User-Agent) would otherwise end in an underscore.
    List<String> all =
        new ArrayList<>(
            names.stream().map(name -> name.replace('(', '-').replace(")", "")).toList());
    if (names.contains("date") && names.contains("time") && !names.contains(TIMESTAMP)) {
      all.add(TIMESTAMP);
    }
    keys = all.toArray(String[]::new);
    types = names.stream().map(W3cLogParser::typeOf).toArray(LogFieldType[]::new);
    return true;
  }

  private LogFieldType timeType() {
    return localTime ? LogFieldType.INFERRED : LogFieldType.UTC_TIME;
  }

  private static LogFieldType typeOf(String field) {
    String name = field.toLowerCase(Locale.ROOT);
    if (name.contains("(") || TEXT.matcher(name).matches()) {
      return LogFieldType.TEXT;
    } else if (WHOLE.matcher(name).matches()) {
      return LogFieldType.WHOLE;
    }
    return switch (name) {
      case "date" -> LogFieldType.DATE;
      case "time-to-first-byte" -> LogFieldType.FRACTION;
      default -> LogFieldType.INFERRED;
    };
  }

  @Override
  int fieldCount() {
    return names.size();
  }

  @Override
  List<String> split(String line, long number) {
    boolean tabs = line.indexOf('\t') >= 0;
    return commas
        ? LogTokenizer.separated(line, ",", true, number)
        : LogTokenizer.separated(tabs ? line : line.strip(), tabs ? "\t" : " ", !tabs, number);
  }

  @Override
  ParsedLine entry(List<String> fields) {
    return fields.equals(names) ? new Directive(LineRole.HEADER) : super.entry(fields);
  }

  @Override
  RecordFields record(List<String> fields) {
    @Nullable Object[] values = new Object[keys.length];
    for (int i = 0; i < fields.size(); i++) {
      String text = fields.get(i);
      values[i] = text.isEmpty() || text.equals("-") ? null : types[i].parseOrKeep(text);
    }
    if (keys.length > fields.size()) {

      values[fields.size()] =
          timeType()
              .parse(fields.get(names.indexOf("date")) + "T" + fields.get(names.indexOf("time")));
    }
    return new RecordFields(keys, values);
  }

  @Override
  RecordFields samples() {
    @Nullable Object[] values = new Object[keys.length];
    for (int i = 0; i < keys.length; i++) {
      values[i] = (i < types.length ? types[i] : timeType()).sample();
    }
    return new RecordFields(keys, values);
  }

  @Override
  public String description() {
    return "W3C log";
  }
}
