package io.lading.ledger.claim;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileHistory;
import io.lading.ledger.ingestion.SchemaVersionStore;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.IntFunction;
import org.jdbi.v3.core.Handle;

/**
 * Records why a claimed file is not going to be staged. Each does nothing unless the claim still
 * holds the file, and a file that was overwritten meanwhile is queued again instead.
 */
public final class FileOutcomeStore {
  private final LedgerDatabase database;

  public FileOutcomeStore(LedgerDatabase database) {
    this.database = database;
  }

  public void fail(FileClaim claim, ClaimedFile file, String type, String message) {
    database.locked(
        claim.ingestionId(), handle -> end(handle, claim, file, "FAILED", type, message));
  }

  public void skip(FileClaim claim, ClaimedFile file, String type, String message) {
    database.locked(
        claim.ingestionId(), handle -> end(handle, claim, file, "SKIPPED", type, message));
  }

  /**
   * Skips the file until the user decides on its schema change.
   *
   * @param conflicts equal for files that can share one decision
   * @param message the error, given the version that waits
   */
  public void hold(
      FileClaim claim,
      ClaimedFile file,
      String conflicts,
      List<String> changes,
      IntFunction<String> message) {
    database.locked(
        claim.ingestionId(),
        handle -> {
          int held =
              handle.execute(
                  "UPDATE processed_files SET schema_version_id = NULL WHERE id = ? AND batch_token = ?",
                  file.id(),
                  claim.token());
          if (held == 0) {
            return 0L;
          }
          int version =
              SchemaVersionStore.holdFile(
                  handle, claim.ingestionId(), file.id(), file.path(), conflicts, changes);
          return end(handle, claim, file, "SKIPPED", "SCHEMA_CONFLICT", message.apply(version));
        });
  }

  private static long end(
      Handle handle,
      FileClaim claim,
      ClaimedFile file,
      String status,
      String type,
      String message) {
    return FileHistory.recording(
            handle,
            """
            UPDATE processed_files f
            SET status = CASE WHEN generation = claimed_generation THEN :status ELSE 'PENDING' END,
                batch_token = NULL, processed_at = now(), bytes_read = 0, warnings = '[]', suspect = false,
                processing_duration_ms = 1000 * extract(epoch FROM now() - processing_started_at),
                error_type = :type, error_message = :message ||
            """
                + FileHistory.ROWS_KEPT
                + "WHERE id = :file AND batch_token = :token")
        .bind("file", file.id())
        .bind("token", claim.token())
        .bind("status", status)
        .bind("type", type)
        .bind("message", LedgerDatabase.escapeNul(message))
        .mapTo(Long.class)
        .one();
  }

  /** The table has this file already, so there is nothing to read. */
  public void markAlreadyLoaded(FileClaim claim, ClaimedFile file) {
    database.locked(
        claim.ingestionId(),
        handle ->
            FileHistory.recording(
                    handle,
                    """
                    UPDATE processed_files f
                    SET status = CASE WHEN generation = claimed_generation THEN 'SUCCESS' ELSE 'PENDING' END,
                        batch_token = NULL, records_read = 0, rejects_read = 0, bytes_read = 0,
                        error_type = NULL, error_message = NULL
                    WHERE id = :file AND batch_token = :token
                    """)
                .bind("file", file.id())
                .bind("token", claim.token())
                .mapTo(Long.class)
                .one());
  }

  /** Lets the others go on without a companion that is gone. False if the file is no companion. */
  public boolean dropMissingCompanion(FileClaim claim, ClaimedFile file) {
    return database.locked(
        claim.ingestionId(),
        handle ->
            handle.execute(
                    FileHistory.unchanged("NULL", "id = ? AND batch_token = ? AND companion"),
                    file.id(),
                    claim.token())
                > 0);
  }

  /** Queues the file again after a while, and counts the attempt. */
  public void retryLater(
      FileClaim claim, ClaimedFile file, Duration delay, String type, String message) {
    database.locked(
        claim.ingestionId(),
        handle ->
            handle.execute(
                """
                WITH postponed AS (
                    UPDATE processed_files
                    SET status = 'PENDING', batch_token = NULL, retry_count = retry_count + 1,
                        not_before = now() + ? * interval '1 ms', error_type = ?, error_message = ?
                    WHERE id = ? AND batch_token = ? RETURNING *)
                INSERT INTO file_history (file_id, run_id, file_etag, status, records_ingested, error_type, error_message)
                SELECT id, run_id, claimed_etag, 'FAILED', 0, error_type, error_message FROM postponed
                """,
                delay.toMillis(),
                type,
                LedgerDatabase.escapeNul(message),
                file.id(),
                claim.token()));
  }

  /** The store has another version than the claimed one: queues that. */
  public void requeueNewVersion(
      FileClaim claim, ClaimedFile file, long size, Instant modified, String etag) {
    database.locked(
        claim.ingestionId(),
        handle ->
            handle.execute(
                """
                UPDATE processed_files
                SET status = 'PENDING', batch_token = NULL, generation = generation + 1, listed_at = now(),
                    file_size_bytes = ?, file_modified_at = ?, file_etag = ?, schema_version_id = NULL, companion = false,
                    retry_count = retry_count + 1
                WHERE id = ? AND batch_token = ?
                """,
                size,
                modified.atOffset(ZoneOffset.UTC),
                etag,
                file.id(),
                claim.token()));
  }
}
