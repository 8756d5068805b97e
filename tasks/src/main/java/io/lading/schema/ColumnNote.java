package io.lading.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import io.lading.schema.value.ValueKinds;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What Lading stores about a column in addition to Iceberg's schema.
 *
 * @param spelling the column's key in the files, if its name does not show that
 * @param untyped whether it is text only because no value has shown its type yet
 * @param dateOrder day first or month first, from {@link ValueKinds#ORDERS}, or 0 if unknown
 * @param widened whether an approval changed its type, which then overrules a declared one
 * @param inferredFloat whether it is a float because its first files were, and not by a person's
 *     choice
 */
public record ColumnNote(
    @Nullable SourceKey spelling,
    boolean untyped,
    int dateOrder,
    boolean widened,
    boolean inferredFloat,
    Presence presence) {
  public static final ColumnNote NONE =
      new ColumnNote(null, false, 0, false, false, Presence.UNKNOWN);

  /** Whether the records so far had a top-level column's key, even with null for its value. */
  public enum Presence {
    UNKNOWN,
    ALWAYS,
    SOMETIMES
  }

  public ColumnNote withPresence(Presence other) {
    return new ColumnNote(spelling, untyped, dateOrder, widened, inferredFloat, other);
  }

  /** As if no approval had changed the column's type. */
  public ColumnNote unwidened() {
    return new ColumnNote(spelling, untyped, dateOrder, false, inferredFloat, presence);
  }

  public static String write(Map<Integer, ColumnNote> notes) {
    ObjectNode all = JsonNodeFactory.instance.objectNode();
    new TreeMap<>(notes).forEach((id, note) -> note.write(all.putObject(id.toString())));
    return all.toString();
  }

  private void write(ObjectNode json) {
    if (spelling != null) {
      json.put("key", spelling.key()).put("repeat", spelling.repeat());
    }
    if (untyped) {
      json.put("untyped", true);
    }
    if (dateOrder != 0) {
      json.put("first", dateOrder == ValueKinds.DAY_FIRST ? "day" : "month");
    }
    if (widened) {
      json.put("widened", true);
    }
    if (inferredFloat) {
      json.put("inferred_float", true);
    }
    if (presence != Presence.UNKNOWN) {
      json.put("always", presence == Presence.ALWAYS);
    }
  }

  public static Map<Integer, ColumnNote> read(String text) {
    Map<Integer, ColumnNote> notes = new HashMap<>();
    for (Map.Entry<String, JsonNode> entry : StoredJson.parse(text).properties()) {
      JsonNode json = entry.getValue();
      String first = json.path("first").asText();
      notes.put(
          Integer.valueOf(entry.getKey()),
          new ColumnNote(
              json.has("key")
                  ? new SourceKey(json.path("key").asText(), json.path("repeat").asInt())
                  : null,
              json.path("untyped").asBoolean(),
              first.equals("day")
                  ? ValueKinds.DAY_FIRST
                  : first.equals("month") ? ValueKinds.MONTH_FIRST : 0,
              json.path("widened").asBoolean(),
              json.path("inferred_float").asBoolean(),
              json.optional("always")
                  .map(always -> always.asBoolean() ? Presence.ALWAYS : Presence.SOMETIMES)
                  .orElse(Presence.UNKNOWN)));
    }
    return notes;
  }
}
