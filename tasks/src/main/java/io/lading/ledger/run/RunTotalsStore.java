package io.lading.ledger.run;

import io.lading.ledger.db.LedgerDatabase;
import java.util.List;
import java.util.Optional;

/** Counts a run's files, and records its final status. */
public final class RunTotalsStore {
  private static final int ERRORS_KEPT = 20;

  /** A run's id follows. */
  static final String TOTALS =
      """
      SELECT count(*) FILTER (WHERE outcome = 'SUCCESS'),
             count(*) FILTER (WHERE outcome = 'FAILED'),
             count(*) FILTER (WHERE outcome IN ('SKIPPED', 'PERMANENTLY_SKIPPED')),
             coalesce(sum(records_ingested), 0), coalesce(sum(records_rejected), 0),
             coalesce(sum(bytes_read), 0)
      FROM run_files WHERE run_id =
      """;

  private final LedgerDatabase database;

  public RunTotalsStore(LedgerDatabase database) {
    this.database = database;
  }

  public RunBacklog backlog(Run run) {
    return database.transaction(
        handle ->
            handle
                .select(
                    """
                    SELECT count(*) FILTER (WHERE status = 'PENDING'),
                           count(*) FILTER (WHERE status = 'PENDING' AND sent_back),
                           count(*) FILTER (WHERE status = 'PROCESSING'),
                           count(*) FILTER (WHERE status = 'STAGED'),
                           coalesce(sum(file_size_bytes) FILTER (WHERE status <> 'STAGED'), 0)
                    FROM run_files r JOIN processed_files f ON f.id = r.file_id
                    WHERE r.run_id = ? AND r.outcome IS NULL AND f.ingestion_id = ? AND f.status <> 'SUCCESS'
                    """,
                    run.id(),
                    run.ingestion().id())
                .map(
                    (row, context) ->
                        new RunBacklog(
                            row.getLong(1),
                            row.getLong(2),
                            row.getLong(3),
                            row.getLong(4),
                            row.getLong(5)))
                .one());
  }

  public RunTotals totals(Run run) {
    return database.transaction(
        handle ->
            handle
                .select(TOTALS + "?", run.id())
                .map(
                    (row, context) ->
                        new RunTotals(
                            row.getLong(1),
                            row.getLong(2),
                            row.getLong(3),
                            row.getLong(4),
                            row.getLong(5),
                            row.getLong(6)))
                .one());
  }

  /** Records the verdict. The run's own errors are followed by those of its first few files. */
  public void finish(
      Run run,
      String status,
      RunTotals totals,
      List<String> errors,
      Optional<String> metadataLocation) {
    database.transaction(
        handle ->
            handle
                .createUpdate(
                    """
                    UPDATE runs
                    SET status = :status,
                        ended_at = CASE WHEN status = :status THEN ended_at ELSE now() END,
                        alive_until = NULL,
                        files_processed = :processed, files_failed = :failed, files_skipped = :skipped,
                        records_ingested = :records, records_rejected = :rejects, bytes_read = :bytes,
                        metadata_location = :location,
                        files_unsettled = (SELECT count(*) FROM run_files WHERE run_id = :run AND outcome IS NULL),
                        errors = CAST(:errors AS text[]) || ARRAY(
                            SELECT f.file_path
                                   || CASE WHEN f.error_message LIKE 'line %' THEN ', ' ELSE ': ' END
                                   || f.error_message COLLATE "default"
                            FROM run_files r JOIN processed_files f ON f.id = r.file_id
                            WHERE r.run_id = :run AND r.outcome IN ('FAILED', 'SKIPPED', 'PERMANENTLY_SKIPPED')
                              AND f.error_message IS NOT NULL
                            ORDER BY f.id LIMIT :kept)
                    WHERE id = :run
                    """)
                .bindMethods(totals)
                .bind("run", run.id())
                .bind("status", status)
                .bind("location", metadataLocation.orElse(null))
                .bindArray(
                    "errors", String.class, errors.stream().map(LedgerDatabase::escapeNul).toList())
                .bind("kept", ERRORS_KEPT)
                .execute());
  }
}
