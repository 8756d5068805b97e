package io.lading.ledger.claim;

import io.lading.StoredJson;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.delivery.ManifestStore;
import io.lading.ledger.file.FileErrorType;
import io.lading.ledger.file.FileHistory;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.ledger.ingestion.SchemaVersionStore;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.IntFunction;
import org.jdbi.v3.core.Handle;

/**
 * The SQL that records what came of claimed files: staged, failed, skipped, held or queued again.
 * Each method does nothing unless the claim still holds the file.
 */
public final class FileOutcomeStore {
  /** How staging ended. */
  public enum StagingResult {
    STAGED,
    /** The schema moved on while the batch was written. The claim stands: write it again. */
    STALE,
    /** The claim was taken over, and its data files are garbage. */
    REVOKED
  }

  private final LedgerDatabase database;

  public FileOutcomeStore(LedgerDatabase database) {
    this.database = database;
  }

  /** Records the data files and marks their files staged. The claim's other files are released. */
  public StagingResult stage(
      FileClaim claim,
      int schemaEpoch,
      List<StagedFile> files,
      List<String> dataFiles,
      List<String> rejectFiles) {
    return database.sharingLock(
        claim.ingestionId(),
        handle -> {
          String state =
              handle
                  .select("SELECT state FROM batches WHERE token = ? FOR UPDATE", claim.token())
                  .mapTo(String.class)
                  .findOne()
                  // Maintenance deletes the record of a claim that ended long ago.
                  .orElse("REVOKED");
          if (state.equals("REVOKED")) {
            return StagingResult.REVOKED;
          } else if (!state.equals("CLAIMED")) {
            return StagingResult.STAGED;
          } else if (SchemaDraftStore.epoch(handle, claim.ingestionId()) != schemaEpoch) {
            return StagingResult.STALE;
          }
          long held =
              handle
                  .createQuery(
                      "SELECT count(*) FROM processed_files WHERE batch_token = :token AND id = ANY(:ids)")
                  .bind("token", claim.token())
                  .bindArray(
                      "ids", Long.class, files.stream().map(staged -> staged.file().id()).toList())
                  .mapTo(Long.class)
                  .one();
          if (held != files.size()) {
            throw new IllegalStateException(
                "A batch has rows of a file that its claim does not hold, or has them twice");
          }
          markStaged(handle, claim, files);
          handle.execute(ClaimQueue.RELEASE, claim.token());
          handle
              .createUpdate(
                  """
                  UPDATE batches
                  SET state = 'STAGED', staged_at = now(), schema_epoch = :epoch, data_files = :data, reject_files = :rejects
                  WHERE token = :token
                  """)
              .bind("token", claim.token())
              .bind("epoch", schemaEpoch)
              .bindArray("data", String.class, dataFiles)
              .bindArray("rejects", String.class, rejectFiles)
              .execute();
          return StagingResult.STAGED;
        });
  }

  private static void markStaged(Handle handle, FileClaim claim, List<StagedFile> files) {
    handle
        .createUpdate(
            FileTransition.STAGE.update(
                """
            records_read = s.records, rejects_read = s.rejects, bytes_read = s.bytes,
            processing_duration_ms = s.millis, warnings = CAST(s.warnings AS jsonb), claimed_digest = s.digest,
            line_counts = CAST(s.lines AS jsonb), error_type = NULL, error_message = NULL, suspect = false, deaths = 0,
            claimed_place = CASE WHEN reload AND NOT companion AND (claimed_etag = published_etag OR s.digest = published_digest)
                                 THEN coalesce(merged_at, published_stamp) END
            FROM unnest(:ids, :records, :rejects, :bytes, :millis, :warnings, :lines, :digests)
                 AS s (id, records, rejects, bytes, millis, warnings, lines, digest)
            WHERE f.id = s.id AND f.batch_token = :token
            """))
        .bind("token", claim.token())
        .bindArray("ids", Long.class, files.stream().map(staged -> staged.file().id()).toList())
        .bindArray(
            "digests",
            Long.class,
            files.stream().map(staged -> staged.digest().orElse(null)).toList())
        .bindArray(
            "lines",
            String.class,
            files.stream().map(staged -> staged.lineCounts().orElse(null)).toList())
        .bindArray("records", Long.class, files.stream().map(StagedFile::records).toList())
        .bindArray("rejects", Long.class, files.stream().map(StagedFile::rejects).toList())
        .bindArray("bytes", Long.class, files.stream().map(staged -> staged.file().size()).toList())
        .bindArray(
            "millis", Long.class, files.stream().map(staged -> staged.took().toMillis()).toList())
        .bindArray(
            "warnings",
            String.class,
            files.stream()
                .map(
                    staged ->
                        StoredJson.array(
                            staged.warnings().stream().map(LedgerDatabase::escapeNul).toList()))
                .toList())
        .execute();
  }

  public void fail(FileClaim claim, ClaimedFile file, FileErrorType type, String message) {
    database.locked(
        claim.ingestionId(),
        handle -> end(handle, claim, file, FileTransition.FAIL_CLAIMED, type, message));
  }

  public void skip(FileClaim claim, ClaimedFile file, FileErrorType type, String message) {
    database.locked(
        claim.ingestionId(),
        handle -> end(handle, claim, file, FileTransition.SKIP_CLAIMED, type, message));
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
          return end(
              handle,
              claim,
              file,
              FileTransition.SKIP_CLAIMED,
              FileErrorType.SCHEMA_CONFLICT,
              message.apply(version));
        });
  }

  private static long end(
      Handle handle,
      FileClaim claim,
      ClaimedFile file,
      FileTransition transition,
      FileErrorType type,
      String message) {
    return FileHistory.recording(
            handle,
            transition.update(
                """
            batch_token = NULL, processed_at = now(), bytes_read = 0, warnings = '[]', line_counts = NULL, suspect = false,
            processing_duration_ms = 1000 * extract(epoch FROM now() - processing_started_at),
            error_type = :type, error_message = :message ||
            """
                    + FileHistory.ROWS_KEPT
                    + "WHERE id = :file AND batch_token = :token"))
        .bind("file", file.id())
        .bind("token", claim.token())
        .bind("type", type.name())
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
                    FileTransition.FIND_LOADED.update(
                        """
                    batch_token = NULL, records_read = 0, rejects_read = 0, bytes_read = 0,
                    error_type = NULL, error_message = NULL, repairing = false
                    WHERE id = :file AND batch_token = :token
                    """))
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
                    FileHistory.restoreCompanions("id = ? AND batch_token = ?"),
                    file.id(),
                    claim.token())
                > 0);
  }

  /** Queues the file again after a while, and counts the attempt. */
  public void retryLater(
      FileClaim claim, ClaimedFile file, Duration delay, FileErrorType type, String message) {
    database.locked(
        claim.ingestionId(),
        handle ->
            handle.execute(
                """
                WITH postponed AS (%s RETURNING *)
                INSERT INTO file_history (file_id, run_id, file_etag, status, records_ingested, error_type, error_message)
                SELECT id, run_id, claimed_etag, 'FAILED', 0, error_type, error_message FROM postponed
                """
                    .formatted(
                        FileTransition.RELEASE.update(
                            """
    batch_token = NULL, retry_count = retry_count + 1,
    not_before = now() + ? * interval '1 ms', error_type = ?, error_message = ?
    WHERE id = ? AND batch_token = ?
    """)),
                delay.toMillis(),
                type.name(),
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
                    ManifestStore.overtake(
                        "SELECT delivery_id FROM processed_files WHERE id = ? AND batch_token = ?"),
                    file.id(),
                    claim.token())
                + handle.execute(
                    FileTransition.RELEASE.update(
                        """
                batch_token = NULL, generation = generation + 1, listed_at = now(),
                file_size_bytes = ?, file_modified_at = ?, file_etag = ?, schema_version_id = NULL, companion = false,
                retry_count = retry_count + 1
                WHERE id = ? AND batch_token = ?
                """),
                    size,
                    modified.atOffset(ZoneOffset.UTC),
                    etag,
                    file.id(),
                    claim.token()));
  }
}
