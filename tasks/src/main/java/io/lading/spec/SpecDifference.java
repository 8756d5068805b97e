package io.lading.spec;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.lading.StoredJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Says how two specs differ, as they were written. */
public final class SpecDifference {
  private static final Pattern SECRET_KEY =
      Pattern.compile(
          "(?i)secret|passw|token|credential|authorization|salt|(^|[._-]|access|account|api|private)key$");

  private SpecDifference() {}

  /** A line for each key that differs, such as {@code table.mode: merge -> (not set)}. */
  public static List<String> between(IngestionSpec before, IngestionSpec after) {
    return between(StoredJson.parse(before.json()), StoredJson.parse(after.json()));
  }

  /** The same for a record that outlives the spec, so without the values that may be secrets. */
  public static List<String> withoutSecrets(Optional<IngestionSpec> before, IngestionSpec after) {
    return between(
        hide("", StoredJson.parse(before.map(IngestionSpec::json).orElse("{}"))),
        hide("", StoredJson.parse(after.json())));
  }

  /**
   * A spec should hold no secret, but properties, labels and a plugin's options can be anything.
   */
  private static JsonNode hide(String key, JsonNode node) {
    if (SECRET_KEY.matcher(key).find() && !key.endsWith("_variable")) {
      return TextNode.valueOf("(hidden)");
    } else if (node instanceof ObjectNode section) {
      section.properties().forEach(entry -> entry.setValue(hide(entry.getKey(), entry.getValue())));
    } else if (node.isArray()) {
      node.forEach(item -> hide("", item));
    } else if (key.equals("url")) {
      // A webhook's path often is its password.
      return TextNode.valueOf(
          node.asText().replaceFirst("(?s)(://)(?:[^/@]*@)?([^/?]*).*", "$1$2/..."));
    }
    return node;
  }

  private static List<String> between(JsonNode before, JsonNode after) {
    List<String> lines = new ArrayList<>();
    compare("", before, after, lines);
    return lines;
  }

  private static void compare(String key, JsonNode before, JsonNode after, List<String> lines) {
    if (before.equals(after)) {
      return;
    } else if (isSection(before) && isSection(after)) {
      Stream.concat(before.propertyStream(), after.propertyStream())
          .map(Map.Entry::getKey)
          .distinct()
          .forEach(
              inner ->
                  compare(
                      key.isEmpty() ? inner : key + "." + inner,
                      before.path(inner),
                      after.path(inner),
                      lines));
    } else if (!key.equals("name")) {
      lines.add("%s: %s -> %s".formatted(key, text(before), text(after)));
    }
  }

  private static boolean isSection(JsonNode node) {
    return node.isObject() || node.isMissingNode() || node.isNull();
  }

  private static String text(JsonNode node) {
    return node.isMissingNode() || node.isNull()
        ? "(not set)"
        : node.isTextual() ? node.asText() : node.toString();
  }
}
