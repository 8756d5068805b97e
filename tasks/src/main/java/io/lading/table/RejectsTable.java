package io.lading.table;

import io.lading.schema.TableColumns;
import io.lading.schema.Tuple;
import java.time.Instant;
import java.util.List;
import org.apache.iceberg.Schema;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.TimestampType;
import org.apache.iceberg.util.DateTimeUtil;

/** The table that keeps the records that could not be parsed. */
public final class RejectsTable {
  private static final Schema SCHEMA =
      new Schema(
          NestedField.optional(1, TableColumns.SOURCE_FILE, Types.StringType.get()),
          NestedField.optional(2, "line", Types.LongType.get()),
          NestedField.optional(3, "raw", Types.StringType.get()),
          NestedField.optional(4, "reason", Types.StringType.get()),
          NestedField.optional(5, TableColumns.INGESTED_AT, TimestampType.withZone()));

  public static final TableColumns COLUMNS =
      new TableColumns(SCHEMA, "{}", List.of(), SCHEMA.highestFieldId());

  private RejectsTable() {}

  public static Tuple row(String file, Instant ingestedAt, long line, String raw, String reason) {
    return new Tuple(
        new Object[] {file, line, raw, reason, DateTimeUtil.microsFromInstant(ingestedAt)});
  }
}
