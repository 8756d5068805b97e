package io.lading.schema.convert;

import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.schema.column.TypedColumn;
import io.lading.schema.value.ValueKinds;
import java.util.Arrays;
import java.util.List;

/** Converts a column of objects to a struct. */
final class StructFieldConverter extends NestedFieldConverter {
  private final MemberConverter members;

  /** With too many keys to tell apart, the objects are maps, which a struct cannot hold. */
  private final boolean holdsObjects;

  StructFieldConverter(FieldConverters all, TargetField target) {
    super(all, target);
    this.members =
        new MemberConverter(
            all,
            target.path(),
            target.field().fieldId(),
            target.type().asStructType(),
            target.shape());
    this.holdsObjects = !ValueKinds.any(target.shape().kinds(), ValueKinds.MAP);
  }

  @Override
  public TypedColumn convert(ValueColumn values) {
    List<TypedColumn> fields = List.of();
    if (holdsObjects) {
      TypedColumn[] converted = members.convert(values);
      members.checkRequired(values, converted);
      fields = Arrays.asList(converted);
    }
    long[] indexes = new long[values.size()];
    for (int i = 0; i < indexes.length; i++) {
      indexes[i] = i;
    }
    byte[] tags = values.tags();
    return containers(
        values, index -> holdsObjects && tags[index] == ValueTag.OBJECT, indexes, fields);
  }
}
