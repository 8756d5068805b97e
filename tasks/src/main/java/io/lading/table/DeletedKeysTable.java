package io.lading.table;

import io.lading.schema.TableColumns;
import org.apache.iceberg.Schema;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;

/**
 * The table in which a merge remembers the keys that {@code table.delete_when} has deleted, so that
 * an older change cannot bring a row back. Values are text, so it outlasts a change of their types.
 */
public final class DeletedKeysTable {
  public static final String KEYS = "key_values";
  public static final String ORDER = "order_value";

  static final Schema SCHEMA =
      new Schema(
          NestedField.optional(1, TableColumns.SOURCE_FILE, Types.StringType.get()),
          NestedField.optional(2, KEYS, Types.ListType.ofOptional(4, Types.StringType.get())),
          NestedField.optional(3, ORDER, Types.StringType.get()));

  private DeletedKeysTable() {}
}
