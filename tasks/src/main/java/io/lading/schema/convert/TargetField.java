package io.lading.schema.convert;

import io.lading.schema.infer.RecordShape;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.NestedField;

/**
 * A field of the table that a file has values for.
 *
 * @param path as messages name it
 * @param shape what the file has there
 */
record TargetField(String path, NestedField field, RecordShape shape) {
  Type type() {
    return field.type();
  }

  /** The element of a list, or the value of a map. */
  TargetField inner() {
    return type().isListType()
        ? new TargetField(path + ".element", type().asListType().fields().get(0), shape.inner())
        : new TargetField(path + ".value", type().asMapType().fields().get(1), shape.values());
  }
}
