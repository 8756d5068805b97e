package io.lading.format.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.QuantityFormat;
import io.lading.format.ReadLimits;
import io.lading.format.RecordFields;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Parses Zeek's logs, whose header gives their separators and each field's name and type. */
final class ZeekLogParser extends FieldListParser {
  private static final int MAX_ELEMENTS = 500_000;
  private static final String SEPARATOR = "#separator ";
  private static final Pattern ESCAPES = Pattern.compile("\\\\\\\\|(?:\\\\x\\p{XDigit}{2})++");

  private String separator = "\t";
  private String setSeparator = ",";
  private String empty = "(empty)";
  private String unset = "-";
  private String[] keys = {};
  private List<String> types = List.of();

  static boolean recognises(List<String> lines) {
    return lines.stream()
        .takeWhile(line -> line.startsWith("#"))
        .anyMatch(line -> line.startsWith(SEPARATOR + "\\x") || line.startsWith("#fields\t"));
  }

  @Override
  boolean readDirective(String line, long number) {
    if (line.startsWith(SEPARATOR) && line.length() > SEPARATOR.length()) {
      separator = unescape(line.substring(SEPARATOR.length()));
      return false;
    }
    List<String> parts = split(line, number);
    List<String> values = parts.subList(1, parts.size());
    String value = values.isEmpty() ? "" : values.get(0);
    switch (parts.get(0)) {
      case "#set_separator" -> setSeparator = value.isEmpty() ? "," : value;
      case "#empty_field" -> empty = value;
      case "#unset_field" -> unset = value;
      case "#types" -> types = values;
      case "#fields" -> {
        keys = values.toArray(String[]::new);
        types = List.of();
      }
      default -> {}
    }
    return parts.get(0).equals("#fields") || parts.get(0).equals("#types");
  }

  @Override
  int fieldCount() {
    return keys.length;
  }

  @Override
  List<String> split(String line, long number) {
    if (line.length() > MAX_ELEMENTS
        && StringUtils.countMatches(line, setSeparator) > MAX_ELEMENTS) {
      throw ReadLimits.exceeded(
          "line %s: its sets have more than the limit of %s. Fix the file."
              .formatted(number, QuantityFormat.format(MAX_ELEMENTS, "element")));
    }
    return LogTokenizer.separated(line, separator, false, number);
  }

  @Override
  RecordFields record(List<String> fields) {
    @Nullable Object[] values = new Object[keys.length];
    for (int i = 0; i < keys.length; i++) {
      String text = fields.get(i);
      if (!isList(i) || text.equals(unset)) {
        values[i] = scalar(text, type(i));
      } else {
        List<@Nullable Object> list = new ArrayList<>();
        for (String element : text.equals(empty) ? List.<String>of() : elements(text)) {
          list.add(scalar(element, type(i)));
        }
        values[i] = list;
      }
    }
    return new RecordFields(keys, values);
  }

  private List<String> elements(String text) {
    return List.of(StringUtils.splitByWholeSeparatorPreserveAllTokens(text, setSeparator));
  }

  private @Nullable Object scalar(String text, LogFieldType type) {
    return text.equals(unset) ? null : type.parseOrKeep(text.equals(empty) ? "" : unescape(text));
  }

  @Override
  RecordFields samples() {
    @Nullable Object[] values = new Object[keys.length];
    for (int i = 0; i < keys.length; i++) {
      values[i] = isList(i) ? Collections.singletonList(type(i).sample()) : type(i).sample();
    }
    return new RecordFields(keys, values);
  }

  private boolean isList(int field) {
    return field < types.size() && types.get(field).endsWith("]");
  }

  /** For a set or a vector, the type of its elements. */
  private LogFieldType type(int field) {
    String name = field < types.size() ? types.get(field) : "";
    return switch (isList(field)
        ? name.substring(name.indexOf('[') + 1, name.length() - 1)
        : name) {
      case "" -> LogFieldType.INFERRED;
      case "time" -> LogFieldType.EPOCH_SECONDS;
      case "count", "int", "port" -> LogFieldType.WHOLE;
      case "double", "interval" -> LogFieldType.FRACTION;
      case "bool" -> LogFieldType.FLAG;
      default -> LogFieldType.TEXT;
    };
  }

  /** Escaped bytes that are no text stay as they are written. */
  private static String unescape(String text) {
    if (text.indexOf('\\') < 0) {
      return text;
    }
    return ESCAPES
        .matcher(text)
        .replaceAll(
            escape -> {
              String plain =
                  escape.group().length() == 2
                      ? "\\"
                      : new String(
                          HexFormat.of().parseHex(escape.group().replace("\\x", "")), UTF_8);
              return Matcher.quoteReplacement(plain.contains("\uFFFD") ? escape.group() : plain);
            });
  }

  @Override
  public String description() {
    return "Zeek log";
  }
}
