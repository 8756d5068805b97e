package io.lading.ledger.file;

import io.lading.ledger.db.LedgerDatabase;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;

/**
 * Queues files again. Failed files are queued for {@code retry}, after a change of spec, and by the
 * next run if their error was transient. Loaded files are queued for {@code reload}.
 */
public final class FileRequeuer {
  /** The assignments, apart from the status, for a file that is to be read from the start. */
  public static final String START_OVER =
      """
      generation = f.generation + 1, retry_count = 0, deaths = 0, not_before = NULL,
      sent_back = f.sent_back AND f.status IN ('PENDING', 'PROCESSING', 'STAGED'),
      error_type = NULL, error_message = NULL
      """;

  private static final String RETRY =
      FileTransition.RETRY.update(
          START_OVER
              + "WHERE ingestion_id = ? AND (status = 'FAILED' OR status = 'SKIPPED' AND error_type IN ('SCHEMA_CONFLICT', 'INCOMPLETE'))");

  private final LedgerDatabase database;

  public FileRequeuer(LedgerDatabase database) {
    this.database = database;
  }

  /** Queues the files that failed, were held or waited for one that did, and gives their number. */
  public long retry(long ingestionId) {
    return database.locked(ingestionId, handle -> failed(handle, ingestionId));
  }

  /** The same for one file. */
  public long retry(long ingestionId, String path) {
    return database.locked(
        ingestionId, handle -> handle.execute(RETRY + " AND file_path = ?", ingestionId, path));
  }

  public static long failed(Handle handle, long ingestionId) {
    return handle.execute(RETRY, ingestionId);
  }

  /**
   * SQL that queues the files in the listing of {@code :run} whose error may have passed.
   *
   * @param orElse a condition for further failed or skipped files to queue
   */
  public static String retryListed(String orElse) {
    return FileTransition.RETRY.update(
        START_OVER
            + """
            WHERE f.ingestion_id = :ingestion AND f.status IN ('SKIPPED', 'FAILED')
              AND (f.error_type IN %s OR %s)
              AND f.file_path IN (SELECT file_path FROM listings WHERE run_id = :run)
            """
                .formatted(
                    FileErrorType.sqlList(FileErrorType.AutomaticRetry.WHEN_LISTED), orElse));
  }

  /** Queues files so that their rows are replaced, and gives their number. */
  public long reload(long ingestionId, Predicate<LedgerFile> selection) {
    String reloadable =
        "error_type IS DISTINCT FROM 'REJECTED' AND coalesce(removal, 'UNLOADED') = 'UNLOADED'";
    return LedgerFile.inChunks(database, ingestionId, reloadable, selection)
        .mapToLong(
            ids ->
                database.locked(
                    ingestionId,
                    handle ->
                        handle
                            .createUpdate(
                                FileTransition.REQUEUE.update(
                                    "reload = true, repairing = false, companion = false, removal = NULL, "
                                        + START_OVER
                                        + "WHERE id = ANY(:ids) AND "
                                        + reloadable))
                            .bindArray("ids", Long.class, ids)
                            .execute()))
        .sum();
  }
}
