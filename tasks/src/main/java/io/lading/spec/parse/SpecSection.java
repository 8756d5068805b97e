package io.lading.spec.parse;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.QuantityFormat;
import io.lading.SpecException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** One mapping in a spec. It reads typed values, and names the dotted key in every error. */
public final class SpecSection {
  private final String prefix;
  private final JsonNode node;

  public SpecSection(String key, JsonNode node) {
    this.prefix = key.isEmpty() ? "" : key + ".";
    this.node = node;
    if (present(node) && !node.isObject()) {
      throw new SpecException(
          "Invalid %s: expected keys and values.".formatted(key.isEmpty() ? "spec" : key));
    }
  }

  /** Refuses every key but these. Comes first, so that a typo is not reported as a missing key. */
  public SpecSection allowing(String... keys) {
    List<String> known = Arrays.stream(keys).map(key -> prefix + key).toList();
    for (String key : keys()) {
      if (!known.contains(prefix + key)) {
        throw new SpecException(
            "Unknown key %s.%s"
                .formatted(prefix + key, SpellingSuggestion.didYouMean(prefix + key, known)));
      }
    }
    return this;
  }

  public List<String> keys() {
    return node.properties().stream().map(Map.Entry::getKey).toList();
  }

  public boolean has(String key) {
    JsonNode value = node.path(key);
    return present(value) && !(value.isContainerNode() && value.isEmpty());
  }

  public SpecSection section(String key) {
    return new SpecSection(prefix + key, node.path(key));
  }

  public Optional<String> text(String key) {
    JsonNode value = node.path(key);
    return present(value) ? Optional.of(scalar(key, value)) : Optional.empty();
  }

  public String required(String key) {
    return text(key)
        .filter(text -> !text.isBlank())
        .orElseThrow(() -> new SpecException(prefix + key + " is required."));
  }

  /** A list of scalars. One scalar stands for a list of one. */
  public List<String> texts(String key) {
    JsonNode value = node.path(key);
    if (!value.isArray()) {
      return text(key).stream().toList();
    }
    List<String> texts = new ArrayList<>();
    value.forEach(element -> texts.add(scalar(key, element)));
    return List.copyOf(texts);
  }

  public List<String> requiredTexts(String key) {
    if (!has(key)) {
      throw new SpecException(prefix + key + " needs at least one column.");
    }
    return texts(key);
  }

  /** A mapping of scalars. Nested mappings become dotted keys, as --set makes them. */
  public Map<String, String> textMap(String key) {
    SpecSection inner = section(key);
    Map<String, String> map = new LinkedHashMap<>();
    for (String name : inner.keys()) {
      if (inner.node.path(name).isObject()) {
        inner.textMap(name).forEach((rest, value) -> map.put(name + "." + rest, value));
      } else {
        inner.text(name).ifPresent(value -> map.put(name, value));
      }
    }
    return Collections.unmodifiableMap(map);
  }

  /** Applies a parser that throws {@link IllegalArgumentException} with what it expected. */
  public <T> Optional<T> parsed(String key, Function<String, T> parser) {
    return text(key).map(text -> parse(key, text, parser));
  }

  public <T> T parse(String key, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw invalid(key, "'%s': %s".formatted(text, e.getMessage()));
    }
  }

  public boolean flag(String key, boolean fallback) {
    return parsed(key, QuantityFormat::flag).orElse(fallback);
  }

  public Optional<Integer> count(String key, int least) {
    return parsed(key, text -> QuantityFormat.count(text, least));
  }

  /** The name of a variable. Its error leaves out the value, which may be a misplaced secret. */
  public Optional<String> variable(String key) {
    Optional<String> name = text(key);
    if (name.isPresent() && !isVariable(name.get())) {
      throw invalid(key, "value: expected the name of a variable, such as VENDOR_KEY");
    }
    return name;
  }

  /** Whether this is the name of a variable, and does not look like a key. */
  public static boolean isVariable(String name) {
    return name.matches("(?!A[KS]IA[A-Z0-9]{16}$|[A-Z0-9]{32}$)[A-Z_][A-Z0-9_]*");
  }

  /** An HTTP address with no room for a secret. Its error leaves out the value likewise. */
  public Optional<URI> url(String key, String advice) {
    Optional<String> url = text(key);
    if (url.isPresent()
        && !url.get().matches("https?://(?!hooks\\.slack\\.com)[\\w.:\\[\\]-]+(/[\\w./~-]*)?")) {
      throw invalid(
          key, "value: expected http(s)://host[:port][/path], with no credentials. " + advice);
    }
    return parsed(key, URI::create);
  }

  public Optional<Duration> duration(String key) {
    return parsed(key, QuantityFormat::duration);
  }

  public <E extends Enum<E>> E choice(String key, E fallback) {
    Map<String, E> choices = new LinkedHashMap<>();
    for (E choice : fallback.getDeclaringClass().getEnumConstants()) {
      choices.put(choice.name().toLowerCase(Locale.ROOT), choice);
    }
    return parsed(
            key,
            text -> {
              E choice = choices.get(text);
              if (choice == null) {
                throw new IllegalArgumentException(
                    "expected one of " + String.join(", ", choices.keySet()));
              }
              return choice;
            })
        .orElse(fallback);
  }

  public SpecException invalid(String key, String why) {
    return new SpecException("Invalid %s%s %s.".formatted(prefix, key, why));
  }

  private String scalar(String key, JsonNode value) {
    if (value.isContainerNode()) {
      throw invalid(key, "%s: expected a single value".formatted(value));
    }
    return value.asText();
  }

  private static boolean present(JsonNode value) {
    return !value.isMissingNode() && !value.isNull();
  }
}
