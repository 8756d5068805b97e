package io.lading.schema.infer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import io.lading.schema.ColumnNote.Presence;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Which top-level keys every record had, and which expected columns some file lacked entirely. */
public final class KeyPresence {
  /** The identities of the keys. Null until there has been a record. */
  private @Nullable Set<String> everywhere;

  /**
   * Whether some file had no header or schema. A key that comes back may then go again at any time.
   */
  private boolean keysAreOptional;

  /** For each column, the first file by path that lacked it. */
  private final Map<String, String> missing = new TreeMap<>();

  /**
   * A column's presence once these records are in the table.
   *
   * @param identities those of the keys that go into the column
   */
  public Presence after(Presence before, List<String> identities) {
    if (everywhere == null || (before == Presence.SOMETIMES && keysAreOptional)) {
      return before;
    }
    return identities.stream().anyMatch(everywhere::contains)
        ? Presence.ALWAYS
        : Presence.SOMETIMES;
  }

  public Map<String, String> missing() {
    return Collections.unmodifiableMap(missing);
  }

  /** Takes in a record's keys, and says whether that changed anything. */
  boolean observe(Set<String> identities) {
    if (everywhere == null) {
      everywhere = new HashSet<>(identities);
      return true;
    }
    return everywhere.retainAll(identities);
  }

  void setKeysOptional() {
    keysAreOptional = true;
  }

  boolean addMissing(String column, String file) {
    String known = missing.get(column);
    boolean earlier = known == null || file.compareTo(known) < 0;
    if (earlier) {
      missing.put(column, file);
    }
    return earlier;
  }

  boolean add(KeyPresence other) {
    boolean changed = other.keysAreOptional && !keysAreOptional;
    keysAreOptional |= other.keysAreOptional;
    changed |= other.everywhere != null && observe(other.everywhere);
    for (Map.Entry<String, String> entry : other.missing.entrySet()) {
      changed |= addMissing(entry.getKey(), entry.getValue());
    }
    return changed;
  }

  void write(ObjectNode json) {
    json.put("optional", keysAreOptional);
    if (everywhere != null) {
      everywhere.stream().sorted().forEach(json.putArray("everywhere")::add);
    }
    missing.forEach((column, file) -> json.withObjectProperty("missing").put(column, file));
  }

  void read(JsonNode json) {
    keysAreOptional = json.path("optional").asBoolean();
    if (json.has("everywhere")) {
      everywhere = new HashSet<>(StoredJson.texts(json.path("everywhere")));
    }
    json.path("missing")
        .properties()
        .forEach(entry -> missing.put(entry.getKey(), entry.getValue().asText()));
  }
}
