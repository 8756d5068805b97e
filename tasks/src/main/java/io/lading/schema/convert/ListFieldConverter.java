package io.lading.schema.convert;

import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.schema.column.TypedColumn;
import java.util.List;

/** Converts a column to a list. */
final class ListFieldConverter extends NestedFieldConverter {
  private final TargetField element;
  private final FieldConverter elements;

  ListFieldConverter(FieldConverters all, TargetField target) {
    super(all, target);
    this.element = target.inner();
    this.elements = all.of(element);
  }

  @Override
  public TypedColumn convert(ValueColumn values) {
    byte[] tags = values.tags();
    return containers(
        values,
        index -> tags[index] == ValueTag.LIST,
        values.words(),
        List.of(entryValues(values.lists(), element, elements)));
  }
}
