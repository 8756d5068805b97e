package io.lading.table.parquet;

import io.lading.schema.column.TypedColumn;
import java.util.List;
import java.util.function.Function;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/** Writes one field of a schema, by working out its levels and passing them down to its leaves. */
final class FieldWriter {
  private final NestedField field;
  private final List<FieldWriter> children;
  private final @Nullable LeafColumnWriter leaf;

  /**
   * @param leaves is asked for each leaf in the order of Parquet's columns
   */
  FieldWriter(NestedField field, Function<NestedField, LeafColumnWriter> leaves) {
    boolean nested = field.type().isNestedType();
    this.field = field;
    this.leaf = nested ? null : leaves.apply(field);
    this.children =
        nested
            ? field.type().asNestedType().fields().stream()
                .map(child -> new FieldWriter(child, leaves))
                .toList()
            : List.of();
  }

  /**
   * @param owners has the owners of the field's values, for so many rows
   */
  void write(ColumnLevels owners, TypedColumn column, int rows) {
    ColumnLevels values = owners.toValuesOf(column, field.isOptional());
    if (leaf != null) {
      leaf.write(values, column, rows);
      return;
    }
    ColumnLevels inner =
        field.type().isStructType() ? values.toFieldsOf(column) : values.toEntriesOf(column);
    for (int i = 0; i < children.size(); i++) {
      children.get(i).write(inner, column.child(i), rows);
    }
  }
}
