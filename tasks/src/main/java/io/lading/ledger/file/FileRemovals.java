package io.lading.ledger.file;

import io.lading.spec.table.TableSpec;
import java.util.Map;
import org.jdbi.v3.core.Handle;

/**
 * SQL for files whose rows leave the table with nothing in their place: those of a replaced
 * delivery, and those that have left the source, are not data or were unloaded.
 */
public final class FileRemovals {
  /** Of {@code processed_files f}: the table or its rejects table has rows of it. */
  public static final String HAS_ROWS =
      "(coalesce(f.records_in_table, f.records_ingested) > 0 OR f.records_rejected > 0)";

  /** Of {@code processed_files f}: the table is to have none of its rows. */
  public static final String UNWANTED = "f.removal IN ('DELETED', 'EXCLUDED', 'UNLOADED')";

  /** Of {@code processed_files f}: the next commit is to take its rows out. */
  public static final String DUE = "(" + UNWANTED + " OR f.unload_pending) AND NOT f.rows_removed";

  private FileRemovals() {}

  /**
   * Records that the table has no rows of some files any more.
   *
   * @param which a condition on {@code processed_files f}, which this does not falsify
   */
  public static void recordRemoved(Handle handle, String which, Map<String, Object> values) {
    handle
        .createUpdate(
            """
            UPDATE processed_files f
            SET merged_at = coalesce(merged_at, published_stamp), rows_removed = true, records_in_table = 0, records_rejected = 0, published_stamp = NULL, displaced = false
            WHERE
            """
                + which)
        .bindMap(values)
        .execute();
    FileHistory.recordUncounted(
        handle,
        FileTransition.REMOVE,
        """
        error_type = f.removal, error_message = CASE f.removal
            WHEN 'DELETED' THEN 'It has left the source, so the table has none of its rows. It loads if it comes back.'
            ELSE 'It is not data, so the table has none of its rows.' END
        """,
        "f.removal IN ('DELETED', 'EXCLUDED') AND f.status IN ('PENDING', 'SUCCESS', 'FAILED', 'SKIPPED') AND "
            + which,
        values);
    FileHistory.recordUncounted(
        handle,
        FileTransition.UNLOAD,
        """
        error_type = 'UNLOADED', schema_version_id = NULL,
        error_message = 'It was unloaded, so the table has none of its rows. It loads again when it changes or is reloaded.'
        """,
        "f.removal = 'UNLOADED' AND f.status NOT IN ('PROCESSING', 'STAGED') AND " + which,
        values);
  }

  /** Settles at once the ingestion's removals that need no commit. */
  public static void settleEmpty(Handle handle, long ingestionId, TableSpec table) {
    // The table of deleted keys may have rows of a file that the table has none of.
    String needsCommit =
        table.deleteWhen().isPresent() ? "(records_ingested + records_rejected > 0)" : HAS_ROWS;
    Long[] ids =
        handle
            .select(
                "SELECT id FROM processed_files f WHERE ingestion_id = ? AND status NOT IN ('PROCESSING', 'STAGED') AND "
                    + DUE
                    + " AND NOT "
                    + needsCommit,
                ingestionId)
            .mapTo(Long.class)
            .list()
            .toArray(Long[]::new);
    if (ids.length > 0) {
      recordRemoved(handle, "f.id = ANY(:ids)", Map.of("ids", ids));
    }
  }
}
