package io.lading.table.read;

import java.io.IOException;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Finds the data files that have values in some fields.
 *
 * @param schema has those fields
 */
public record FieldValueFinder(Schema schema, Set<Integer> fieldIds) implements Serializable {
  /** Judges by the data file's counts alone. */
  public boolean mayBeIn(FileScanTask task) {
    Map<Integer, Long> values = Objects.requireNonNullElse(task.file().valueCounts(), Map.of());
    Map<Integer, Long> nulls = Objects.requireNonNullElse(task.file().nullValueCounts(), Map.of());
    return !fieldIds.stream()
        .allMatch(id -> values.containsKey(id) && Objects.equals(values.get(id), nulls.get(id)));
  }

  public boolean areIn(Table table, FileScanTask task) throws IOException {
    if (!mayBeIn(task)) {
      return false;
    }
    Schema projection =
        new Schema(
            schema.columns().stream()
                .filter(
                    column ->
                        !Collections.disjoint(
                            TypeUtil.indexById(StructType.of(column)).keySet(), fieldIds))
                .toList());
    return TableRowReader.anyRow(table, task, projection, row -> holds(row, projection.asStruct()));
  }

  private boolean holds(@Nullable Object value, Type type) {
    if (value instanceof Record record) {
      return type.asStructType().fields().stream()
          .anyMatch(
              field -> {
                Object inner = record.getField(field.name());
                return fieldIds.contains(field.fieldId())
                    ? inner != null
                    : holds(inner, field.type());
              });
    } else if (value instanceof List<?> list) {
      return list.stream().anyMatch(item -> holds(item, type.asListType().elementType()));
    }
    return value instanceof Map<?, ?> map
        && map.values().stream().anyMatch(item -> holds(item, type.asMapType().valueType()));
  }
}
