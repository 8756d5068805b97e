package io.lading.spec;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.StoredJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Says how two specs differ, as they were written. */
public final class SpecDifference {
  private SpecDifference() {}

  /** A line for each key that differs, such as {@code table.mode: merge -> (not set)}. */
  public static List<String> between(IngestionSpec before, IngestionSpec after) {
    return between(
        StoredJson.parse(before.json()), StoredJson.parse(after.json()), (key, value) -> value);
  }

  /** The same for a record that outlives the spec, so without the values that may be secrets. */
  public static List<String> withoutSecrets(Optional<IngestionSpec> before, IngestionSpec after) {
    return between(
        StoredJson.parse(before.map(IngestionSpec::json).orElse("{}")),
        StoredJson.parse(after.json()),
        SecretMask::apply);
  }

  private static List<String> between(
      JsonNode before, JsonNode after, BiFunction<String, JsonNode, JsonNode> shown) {
    List<String> lines = new ArrayList<>();
    compare("", before, after, shown, lines);
    return lines;
  }

  private static void compare(
      String key,
      JsonNode before,
      JsonNode after,
      BiFunction<String, JsonNode, JsonNode> shown,
      List<String> lines) {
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
                      shown,
                      lines));
    } else if (!key.equals("name")) {
      lines.add(
          "%s: %s -> %s"
              .formatted(key, text(shown.apply(key, before)), text(shown.apply(key, after))));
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
