package io.lading.table.upkeep;

import io.lading.table.SchemaHistory;
import io.lading.table.WarehouseException;
import io.lading.table.read.FieldValueFinder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;

/**
 * Finds the data files that have values under a field id that a widening has replaced, so that
 * readers see null there. A rollback brings such files back, and a writer with the old schema adds
 * them.
 */
public final class OutdatedDataFiles {
  /**
   * One such data file.
   *
   * @param schema the table's, with the fields that this file has its values in
   * @param column one of the widened columns, by its present name
   */
  public record OutdatedFile(FileScanTask task, Schema schema, String column) {}

  private final Table table;
  private final Map<Integer, List<NestedField>> replaced;

  public OutdatedDataFiles(Table table) {
    this.table = table;
    this.replaced = new SchemaHistory(table).replacedFields();
  }

  /** Those among the data files that came after the snapshot with this sequence number. */
  public List<OutdatedFile> addedAfter(long sequence) {
    return among(
        file -> Objects.requireNonNullElse(file.fileSequenceNumber(), Long.MAX_VALUE) > sequence);
  }

  List<OutdatedFile> among(Predicate<DataFile> wanted) {
    if (replaced.isEmpty()) {
      return List.of();
    }
    return WarehouseException.attempt(
        "read the table " + table.name(),
        () -> {
          List<OutdatedFile> found = new ArrayList<>();
          try (CloseableIterable<FileScanTask> tasks =
              table.newScan().includeColumnStats().planFiles()) {
            for (FileScanTask task : tasks) {
              if (wanted.test(task.file())) {
                inspect(task).ifPresent(found::add);
              }
            }
          }
          return found;
        });
  }

  private Optional<OutdatedFile> inspect(FileScanTask task) throws IOException {
    Map<Integer, Long> counts = Objects.requireNonNullElse(task.file().valueCounts(), Map.of());
    Map<Integer, NestedField> used = new TreeMap<>();
    for (Map.Entry<Integer, List<NestedField>> line : replaced.entrySet()) {
      for (NestedField old :
          counts.containsKey(line.getKey()) ? List.<NestedField>of() : line.getValue()) {
        Schema schema = with(Map.of(line.getKey(), old));
        if (schema.findField(old.fieldId()) != null
            && new FieldValueFinder(schema, Set.of(old.fieldId())).areIn(table, task)) {
          used.put(line.getKey(), old);
        }
      }
    }
    return used.keySet().stream()
        .findFirst()
        .map(id -> new OutdatedFile(task, with(used), table.schema().findColumnName(id)));
  }

  /**
   * The table's schema, with earlier fields in the place and under the names of some of its own.
   */
  private Schema with(Map<Integer, NestedField> earlier) {
    return new Schema(with(table.schema().asStruct(), earlier).asStructType().fields());
  }

  private static Type with(Type type, Map<Integer, NestedField> earlier) {
    if (type instanceof Types.ListType list) {
      return Types.ListType.ofOptional(list.elementId(), with(list.elementType(), earlier));
    } else if (type instanceof Types.MapType map) {
      return Types.MapType.ofOptional(
          map.keyId(), map.valueId(), map.keyType(), with(map.valueType(), earlier));
    } else if (type instanceof StructType struct) {
      return StructType.of(
          struct.fields().stream()
              .map(
                  field ->
                      earlier.containsKey(field.fieldId())
                          ? NestedField.from(earlier.get(field.fieldId()))
                              .withName(field.name())
                              .asOptional()
                              .build()
                          : NestedField.from(field)
                              .ofType(with(field.type(), earlier))
                              .asOptional()
                              .build())
              .toList());
    }
    return type;
  }
}
