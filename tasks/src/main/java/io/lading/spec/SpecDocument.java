package io.lading.spec;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import io.lading.LadingException;
import io.lading.SpecException;
import io.lading.spec.source.SourcePath;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.IOUtils;

/** A spec while it is put together from a file, arguments and --set, before validation. */
public final class SpecDocument {
  private final ObjectNode root;
  private final Path folder;

  private SpecDocument(ObjectNode root, Path folder) {
    this.root = root;
    this.folder = folder;
  }

  /** The smallest spec. A relative source is relative to the working directory. */
  public static SpecDocument of(String source, String table) {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    root.putObject("source").put("path", source);
    root.putObject("table").put("name", table);
    return new SpecDocument(root, Path.of(""));
  }

  /** Reads YAML or JSON. A relative source is relative to the file's folder. */
  public static SpecDocument read(Path file) {
    try {
      return of(Files.readString(file), file.toString(), file.toAbsolutePath().resolveSibling(""));
    } catch (NoSuchFileException e) {
      throw new SpecException("Cannot read the spec %s: there is no such file.".formatted(file));
    } catch (CharacterCodingException e) {
      throw new SpecException("Cannot read the spec %s: save it as UTF-8.".formatted(file));
    } catch (IOException e) {
      throw new SpecException(
          "Cannot read the spec %s: %s".formatted(file, LadingException.reason(e)));
    }
  }

  /** Parses YAML or JSON that came from {@code origin}, a name for errors. */
  public static SpecDocument of(String text, String origin, Path folder) {
    if (parse(text, origin) instanceof ObjectNode root) {
      return new SpecDocument(root, folder);
    }
    throw new SpecException(
        "Invalid spec in %s: expected keys and values, such as source and table."
            .formatted(origin));
  }

  /** Sets a key of the top level to this text, unless the spec has a value for it. */
  public SpecDocument withDefault(String key, String text) {
    if (!root.hasNonNull(key)) {
      root.put(key, text);
    }
    return this;
  }

  /** Applies KEY=VALUE, where KEY is dotted and VALUE is YAML. */
  public SpecDocument set(String assignment) {
    int equals = assignment.indexOf('=');
    if (equals < 1) {
      throw new SpecException("Invalid --set '%s': expected KEY=VALUE.".formatted(assignment));
    }
    List<String> keys = List.of(assignment.substring(0, equals).split("\\.", -1));
    ObjectNode parent = root;
    for (String key : keys.subList(0, keys.size() - 1)) {
      parent = parent.get(key) instanceof ObjectNode child ? child : parent.putObject(key);
    }
    parent.set(keys.get(keys.size() - 1), value(assignment.substring(equals + 1), keys));
    return this;
  }

  /** The text of the JSON Schema that describes a spec to editors. */
  public static String jsonSchema() {
    try {
      return IOUtils.resourceToString("/io/lading/spec/spec.schema.json", UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public IngestionSpec validate() {
    // A JSON file names its schema so, for the editor.
    root.remove("$schema");
    makeCanonical(root.path("source"), "path");
    makeCanonical(root.path("source").path("after_load"), "move_to");
    return IngestionSpec.from(root);
  }

  private void makeCanonical(JsonNode section, String key) {
    if (section instanceof ObjectNode parent
        && parent.path(key).isValueNode()
        && parent.hasNonNull(key)
        && !parent.path(key).asText().isBlank()) {
      parent.put(key, SourcePath.canonical(parent.path(key).asText(), folder).toString());
    }
  }

  // To YAML, "*.csv" is an alias and "|" a block, but nobody who types them means that.
  private static JsonNode value(String text, List<String> keys) {
    boolean plain =
        text.startsWith("*")
            || text.matches("(?s)\\{(yyyy|period|version)}.*")
            || (text.length() == 1 && !Character.isDigit(text.charAt(0)));
    return plain ? TextNode.valueOf(text) : parse(text, "--set " + String.join(".", keys));
  }

  /** Any YAML or JSON. */
  public static JsonNode parse(String text, String origin) {
    String content = text.startsWith("\uFEFF") ? text.substring(1) : text;
    if (content.stripLeading().startsWith("{")) {
      try {
        // YAML is not quite a superset of JSON: it refuses tabs and some escapes.
        return strict(
            JsonMapper.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build(),
            content);
      } catch (JacksonException notJson) {
        return yaml(content, origin);
      }
    }
    return yaml(content, origin);
  }

  private static JsonNode yaml(String text, String origin) {
    try {
      return strict(
          YAMLMapper.builder()
              .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
              .enable(YAMLParser.Feature.PARSE_BOOLEAN_LIKE_WORDS_AS_STRINGS)
              .build(),
          text);
    } catch (JacksonException e) {
      JsonLocation at = e.getLocation();
      // SnakeYAML's message quotes the text around the error on indented lines.
      List<String> problem =
          e.getOriginalMessage().lines().filter(line -> line.matches("\\S.*")).toList();
      throw new SpecException(
          "Cannot parse %s%s: %s"
              .formatted(
                  origin,
                  at == null ? "" : ", line " + at.getLineNr(),
                  problem.contains("while scanning an alias")
                      ? "a value that begins with * needs quotes, as in [\"*.json\"]."
                      : String.join(": ", problem)));
    }
  }

  private static JsonNode strict(ObjectMapper mapper, String text) throws JacksonException {
    JsonNode node = mapper.reader(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(text);
    return node.isMissingNode() ? mapper.nullNode() : node;
  }
}
