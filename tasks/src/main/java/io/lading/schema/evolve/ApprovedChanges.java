package io.lading.schema.evolve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import io.lading.schema.ColumnNote;
import io.lading.schema.TableColumns;
import io.lading.schema.infer.TypeInference;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.iceberg.Schema;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;

/** The approved changes to published columns that wait for the next commit. */
final class ApprovedChanges {
  private final Map<String, Type> widened = new TreeMap<>();
  private final Map<Integer, String> retired = new TreeMap<>();
  private final Set<String> replaced = new TreeSet<>();
  private final Set<String> relaxed = new TreeSet<>();
  private final Set<String> admitted = new TreeSet<>();

  /** The widenings that nobody approved. */
  private final Set<String> automatic = new TreeSet<>();

  /** The columns whose old values turned out not to fit such a widening. */
  private final Set<String> needApproval = new TreeSet<>();

  private boolean rescues;

  /**
   * Whether some held files were approved with {@code rescue}, so that the table needs its column.
   */
  boolean rescues() {
    return rescues;
  }

  void rescue() {
    rescues = true;
  }

  Optional<Type> widenedType(String path) {
    return Optional.ofNullable(widened.get(path));
  }

  /** The name under which a column keeps its old values, once a new one has taken its place. */
  Optional<String> retiredName(int fieldId) {
    return Optional.ofNullable(retired.get(fieldId));
  }

  boolean isReplaced(String path) {
    return replaced.contains(path);
  }

  boolean isRelaxed(String path) {
    return relaxed.contains(path);
  }

  boolean admits(String parent, String key) {
    return admitted.contains(StoredJson.array(List.of(parent, key)));
  }

  void widen(String path, Type type) {
    widened.merge(path, type, ApprovedChanges::join);
  }

  /** No value has been written as the double yet, so a decimal can take its place. */
  private static Type join(Type one, Type other) {
    if (one instanceof Types.DoubleType && other instanceof Types.DecimalType) {
      return TypeInference.join(TypeInference.WIDE_DECIMAL, other);
    }
    return one instanceof Types.DecimalType && other instanceof Types.DoubleType
        ? join(other, one)
        : TypeInference.join(one, other);
  }

  Set<String> automatic() {
    return Set.copyOf(automatic);
  }

  boolean needsApproval(String path) {
    return needApproval.contains(path);
  }

  void setAutomatic(String path, boolean unapproved) {
    if (unapproved) {
      automatic.add(path);
    } else {
      automatic.remove(path);
    }
  }

  void widenInstead(String path, Type type) {
    widened.put(path, type);
  }

  /** Takes back an automatic widening, so that the files that need it are held. */
  void withdraw(String path) {
    widened.remove(path);
    automatic.remove(path);
    needApproval.add(path);
  }

  void replace(String path) {
    widened.remove(path);
    replaced.add(path);
  }

  void retire(int fieldId, String name) {
    retired.putIfAbsent(fieldId, name);
  }

  void relax(String path) {
    relaxed.add(path);
  }

  void admit(String parent, String key) {
    admitted.add(StoredJson.array(List.of(parent, key)));
  }

  /** Forgets what the table has taken in, and what its partition specs now forbid. */
  void forgetApplied(TableColumns table) {
    Schema schema = table.schema();
    Map<Integer, ColumnNote> notes = ColumnNote.read(table.notes());
    widened
        .entrySet()
        .removeIf(
            entry -> {
              NestedField field = schema.findField(entry.getKey());
              return field != null
                  && field.type().equals(entry.getValue())
                  && !notes.getOrDefault(field.fieldId(), ColumnNote.NONE).untyped();
            });
    widened
        .entrySet()
        .removeIf(
            entry -> {
              NestedField field = schema.findField(entry.getKey());
              return field != null
                  && table.isPartitionSource(field)
                  && !TypeInference.promotes(field.type(), entry.getValue());
            });
    automatic.retainAll(widened.keySet());
    rescues &= schema.findField(TableColumns.RESCUED) == null;
    retired
        .entrySet()
        .removeIf(
            entry -> {
              NestedField field = schema.findField(entry.getKey());
              return field == null
                  || field.name().equals(entry.getValue())
                  || table.isPartitionSource(field);
            });
    replaced.removeIf(
        path ->
            schema.findField(path) != null
                && !retired.containsKey(schema.findField(path).fieldId()));
    relaxed.removeIf(path -> schema.findField(path) == null || schema.findField(path).isOptional());
  }

  JsonNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    widened.forEach((path, type) -> json.withObjectProperty("widened").put(path, type.toString()));
    retired.forEach((id, name) -> json.withObjectProperty("retired").put(id.toString(), name));
    replaced.forEach(json.putArray("replaced")::add);
    relaxed.forEach(json.putArray("relaxed")::add);
    admitted.forEach(json.putArray("admitted")::add);
    automatic.forEach(json.putArray("automatic")::add);
    needApproval.forEach(json.putArray("need_approval")::add);
    return json.put("rescues", rescues);
  }

  void read(JsonNode json) {
    rescues = json.path("rescues").asBoolean();
    json.path("widened")
        .properties()
        .forEach(
            entry ->
                widened.put(entry.getKey(), Types.fromPrimitiveString(entry.getValue().asText())));
    json.path("retired")
        .properties()
        .forEach(entry -> retired.put(Integer.valueOf(entry.getKey()), entry.getValue().asText()));
    replaced.addAll(StoredJson.texts(json.path("replaced")));
    relaxed.addAll(StoredJson.texts(json.path("relaxed")));
    automatic.addAll(StoredJson.texts(json.path("automatic")));
    needApproval.addAll(StoredJson.texts(json.path("need_approval")));
    admitted.addAll(StoredJson.texts(json.path("admitted")));
  }
}
