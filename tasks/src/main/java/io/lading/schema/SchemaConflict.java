package io.lading.schema;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.lading.StoredJson;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/**
 * Why a file does not fit the table. It leaves out the line and the value, so that files with the
 * same problem wait for one decision.
 *
 * @param path the column, or a new column's parent struct, which is empty at the top level
 * @param from the column's type
 * @param to the type that the value needs, or a new column's key
 */
public record SchemaConflict(ConflictKind kind, String path, String from, String to) {
  /** What is wrong. */
  public enum ConflictKind {
    /** A value that the column's type cannot hold. */
    TYPE,
    /** A key without a column, under {@code new_columns: hold}. */
    NEW_COLUMN,
    /** A column of {@code schema.required} that the file lacks. */
    MISSING,
    /** No value for a field that the table requires. */
    NULL
  }

  /** The column that it is about. */
  public String column() {
    return kind != ConflictKind.NEW_COLUMN ? path : path.isEmpty() ? to : path + "." + to;
  }

  /** What approving it with {@code merge} would do. */
  public String describe() {
    return switch (kind) {
      case TYPE -> "~ %s: %s -> %s".formatted(path, from, to);
      case NEW_COLUMN -> "+ " + column();
      case MISSING -> "! %s: required, but missing".formatted(path);
      case NULL -> "~ %s: required -> optional".formatted(path);
    };
  }

  public static String write(Collection<SchemaConflict> conflicts) {
    ArrayNode json = JsonNodeFactory.instance.arrayNode();
    conflicts.stream()
        .sorted(Comparator.comparing(SchemaConflict::describe))
        .forEach(
            conflict ->
                json.addObject()
                    .put("kind", conflict.kind.name())
                    .put("path", conflict.path)
                    .put("from", conflict.from)
                    .put("to", conflict.to));
    return json.toString();
  }

  public static List<SchemaConflict> read(String text) {
    return StoredJson.parse(text)
        .valueStream()
        .map(
            json ->
                new SchemaConflict(
                    ConflictKind.valueOf(json.path("kind").asText()),
                    json.path("path").asText(),
                    json.path("from").asText(),
                    json.path("to").asText()))
        .toList();
  }
}
