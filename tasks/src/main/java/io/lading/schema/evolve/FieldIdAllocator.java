package io.lading.schema.evolve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import java.util.TreeMap;

/**
 * Gives field ids to columns that are not published yet. The same column with the same type always
 * gets the same id, so the data files of different shards agree.
 */
final class FieldIdAllocator {
  private final Map<String, Integer> given = new TreeMap<>();
  private int last;

  int of(String path, String type) {
    return given.computeIfAbsent(type + " at " + path, unused -> ++last);
  }

  /** The table has used the ids up to this one, for our columns or for somebody else's. */
  void usedUpTo(int lastId) {
    given.values().removeIf(id -> id <= lastId);
    last = Math.max(last, lastId);
  }

  JsonNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("last", last);
    given.forEach(json.putObject("given")::put);
    return json;
  }

  void read(JsonNode json) {
    last = json.path("last").asInt();
    json.path("given")
        .properties()
        .forEach(entry -> given.put(entry.getKey(), entry.getValue().asInt()));
  }
}
