package io.lading.table;

import io.lading.schema.ColumnNote;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;

/** What a table's earlier schemas say about its present columns, by field id. */
public final class SchemaHistory {
  private final Schema current;
  private final String notes;

  /** The oldest first. */
  private final List<Schema> schemas;

  public SchemaHistory(Table table) {
    this(TableDefinitions.metadata(table));
  }

  SchemaHistory(TableMetadata table) {
    this.current = table.schema();
    this.notes = TableDefinitions.notes(table);
    this.schemas =
        table.schemas().stream().sorted(Comparator.comparingInt(Schema::schemaId)).toList();
  }

  /**
   * The names that renamed fields had, the latest first. A name that has since been given to
   * another field of the same struct is not among them.
   */
  public Map<Integer, List<String>> formerNames() {
    Map<Integer, List<String>> names = new TreeMap<>();
    Map<Integer, NestedField> now = TypeUtil.indexById(current.asStruct());
    for (Schema schema : schemas) {
      TypeUtil.indexById(schema.asStruct())
          .forEach(
              (id, then) -> {
                NestedField field = now.get(id);
                if (field != null
                    && !field.name().equals(then.name())
                    && !wasReused(id, then.name(), schema)) {
                  List<String> former = names.computeIfAbsent(id, unused -> new ArrayList<>());
                  former.remove(then.name());
                  former.add(0, then.name());
                }
              });
    }
    return names;
  }

  private boolean wasReused(int id, String name, Schema since) {
    Integer parent = TypeUtil.indexParents(current.asStruct()).get(id);
    for (Schema schema : schemas.subList(schemas.indexOf(since), schemas.size())) {
      Type struct = parent == null ? schema.asStruct() : schema.findType(parent);
      NestedField holder =
          struct != null && struct.isStructType()
              ? struct.asStructType().caseInsensitiveField(name)
              : null;
      if (holder != null && holder.fieldId() != id) {
        return true;
      }
    }
    return false;
  }

  /**
   * For each field that Lading has widened beyond Iceberg's promotions, the fields that it
   * replaced.
   */
  public Map<Integer, List<NestedField>> replacedFields() {
    Map<Integer, List<NestedField>> replaced = new HashMap<>();
    Set<Integer> widened = new HashSet<>();
    ColumnNote.read(notes)
        .forEach(
            (id, note) -> {
              if (note.widened()) {
                widened.add(id);
              }
            });
    if (widened.isEmpty()) {
      return replaced;
    }
    for (int i = 1; i < schemas.size(); i++) {
      Schema before = schemas.get(i - 1);
      Schema after = schemas.get(i);
      for (NestedField field : TypeUtil.indexById(after.asStruct()).values()) {
        NestedField old = before.findField(after.findColumnName(field.fieldId()));
        if (old != null
            && after.findField(old.fieldId()) == null
            && !old.type().equals(field.type())) {
          List<NestedField> line = new ArrayList<>(replaced.getOrDefault(old.fieldId(), List.of()));
          line.add(old);
          replaced.put(field.fieldId(), line);
        }
      }
    }
    // A user who drops a column and adds another of that name wants the old values gone.
    replaced
        .keySet()
        .removeIf(
            id -> {
              NestedField field = current.findField(id);
              return field == null
                  || Collections.disjoint(
                      TypeUtil.indexById(StructType.of(field)).keySet(), widened);
            });
    return replaced;
  }

  /** The columns that the table had before Lading first wrote to it. */
  public Schema first() {
    return schemas.get(0);
  }
}
