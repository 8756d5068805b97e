package io.lading.refine;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.lading.schema.TableColumns;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.apache.iceberg.util.DateTimeUtil;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * Orders a merge's rows by when their files were first merged, so that a file that is read again
 * unchanged does not undo later files. A place is a time in microseconds.
 *
 * @param arriving the places of the staged files that keep theirs. The others come after all rows.
 * @param published the places of the files whose rows have a later {@code _ingested_at}, or that
 *     may have deleted keys
 */
public record MergePlaces(Map<String, Instant> arriving, Map<String, Instant> published) {
  private static final long LAST = Long.MAX_VALUE;

  /** Whether any staged file keeps its place. */
  boolean matter() {
    return !arriving.isEmpty();
  }

  Column ofStagedRow() {
    return coalesce(lookUp(arriving), lit(LAST));
  }

  /** Another writer's row is newer than any file that has had its key. */
  Column ofTableRow() {
    return functions.least(
        lookUp(published), functions.unix_micros(col(TableColumns.INGESTED_AT)), lit(LAST - 1));
  }

  /** Null if it is before that of every staged file. */
  Column ofDeletion() {
    return lookUp(published);
  }

  /**
   * Whether what another file left at this place is newer than the staged row. Among the files of
   * one commit, the later path is.
   */
  Column outlastsStagedRow(Column place, Column file) {
    Column own = col(TableColumns.SOURCE_FILE);
    Column later = place.gt(ofStagedRow()).or(place.equalTo(ofStagedRow()).and(file.gt(own)));
    return coalesce(later.and(functions.not(file.eqNullSafe(own))), lit(false));
  }

  private static Column lookUp(Map<String, Instant> times) {
    HashMap<String, Long> portable = new HashMap<>();
    times.forEach((path, time) -> portable.put(path, DateTimeUtil.microsFromInstant(time)));
    return functions
        .udf((UDF1<String, @Nullable Long>) portable::get, DataTypes.LongType)
        .apply(col(TableColumns.SOURCE_FILE));
  }
}
