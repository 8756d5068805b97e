package io.lading.schema.convert;

import io.lading.format.batch.ValueColumn;
import io.lading.schema.column.TypedColumn;

/** Converts the values at one place in a file's records to the type of one field. */
interface FieldConverter {
  /** Values that do not fit are reported. A conflict leaves a value that must not be written. */
  TypedColumn convert(ValueColumn values);
}
