package io.lading.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.PrintableText;
import io.lading.StoredJson;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jline.utils.AttributedString;

/** Formats tables, counts and times for a terminal. */
public final class TerminalFormat {
  private static final Pattern NUMBER = Pattern.compile("-?[\\d,.]+( [a-zA-Z]{1,2})?|");

  private TerminalFormat() {}

  /** Aligned columns under their headings, with numbers to the right. */
  public static void printTable(PrintWriter out, List<String> headings, List<List<String>> rows) {
    List<List<String>> lines =
        Stream.concat(Stream.of(headings), rows.stream())
            .map(row -> row.stream().map(PrintableText::line).toList())
            .collect(Collectors.toCollection(ArrayList::new));
    int[] widths = new int[headings.size()];
    boolean[] numeric = new boolean[widths.length];
    for (int i = 0; i < widths.length; i++) {
      int column = i;
      widths[i] = lines.stream().mapToInt(row -> width(row.get(column))).max().orElseThrow();
      numeric[i] =
          rows.stream().allMatch(row -> NUMBER.matcher(row.get(column)).matches())
              && rows.stream().anyMatch(row -> !row.get(column).isEmpty());
    }
    lines.add(
        1,
        IntStream.range(0, widths.length)
            .mapToObj(i -> "-".repeat(i == widths.length - 1 ? Math.min(widths[i], 40) : widths[i]))
            .toList());
    for (List<String> row : lines) {
      StringJoiner line = new StringJoiner("  ");
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - width(row.get(i)));
        line.add(numeric[i] ? padding + row.get(i) : row.get(i) + padding);
      }
      out.println(line.toString().stripTrailing());
    }
  }

  private static int width(String text) {
    return new AttributedString(text).columnLength();
  }

  public static String count(JsonNode number) {
    return String.format(Locale.ROOT, "%,d", number.asLong());
  }

  /** A time of the ledger's, to the second. */
  public static String time(JsonNode time) {
    return time.isTextual() ? time.asText().substring(0, 19).replace('T', ' ') : "";
  }

  public static String text(JsonNode value) {
    return value.isArray() ? String.join(" ", StoredJson.texts(value)) : value.asText("");
  }

  /** An object's fields on one line, without those that are empty lists. */
  public static String fields(JsonNode object) {
    return object
        .propertyStream()
        .filter(field -> !text(field.getValue()).isEmpty())
        .map(field -> field.getKey() + ": " + text(field.getValue()))
        .collect(Collectors.joining("; "));
  }
}
