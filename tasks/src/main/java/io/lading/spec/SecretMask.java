package io.lading.spec;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.regex.Pattern;

/**
 * Hides what may be a secret. A spec should hold none, but properties, labels and a plugin's
 * options can be anything.
 */
public final class SecretMask {
  private static final Pattern SECRET_KEY =
      Pattern.compile(
          "(?i)secret|passw|token|credential|authorization|salt|(^|[._-]|access|account|api|private)key($|\\.)");
  private static final Pattern WEBHOOK_KEY = Pattern.compile("(?i)(url|uri|hook)s?$");

  private SecretMask() {}

  /** A copy of the value of this dotted key, without secrets. */
  static JsonNode apply(String key, JsonNode value) {
    if (value.isMissingNode() || value.isNull() || key.startsWith("schema.")) {
      return value;
    } else if (SECRET_KEY.matcher(key).find() && !key.endsWith("_variable")) {
      return TextNode.valueOf("(hidden)");
    } else if (value.isObject()) {
      ObjectNode copy = JsonNodeFactory.instance.objectNode();
      value.forEachEntry((inner, child) -> copy.set(inner, apply(key + "." + inner, child)));
      return copy;
    } else if (value.isArray()) {
      ArrayNode copy = JsonNodeFactory.instance.arrayNode();
      value.forEach(item -> copy.add(apply(key, item)));
      return copy;
    } else if (value.isTextual()) {
      return TextNode.valueOf(
          WEBHOOK_KEY.matcher(key).find()
              ? hostOnly(value.asText())
              : withoutLogins(value.asText()));
    }
    return value;
  }

  /** A webhook's path often is its password. A text that is no URL stays as it is. */
  public static String hostOnly(String url) {
    return url.replaceFirst("(?s)(://)(?:[^/]*@)?([^/?;]*).*", "$1$2/...");
  }

  /** Without the password and the parameters of each URL in it. */
  private static String withoutLogins(String text) {
    return text.replaceAll("(://)[^/\\s:]*:[^/\\s]*@", "$1")
        .replaceAll("(://[^\\s?;]*)[?;]\\S+", "$1?...");
  }
}
