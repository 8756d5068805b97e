package io.lading.ledger.claim;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.ProcessIdentity;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.run.Run;
import io.lading.spec.IngestionSpec;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The queue of pending files. A worker claims files under a lease, renews the lease, and releases
 * the files that it does not finish.
 */
public final class ClaimQueue {
  /** Slices grow with the claim: small ones share out a few files, and large ones cost less. */
  private static final int FIRST_SLICE_FILES = 128;

  private static final int MOST_SLICE_FILES = 512;
  private static final long SLICE_BYTES = 16_000_000;
  static final String RELEASE =
      FileTransition.RELEASE.update(
          "batch_token = NULL WHERE batch_token = ? AND status = 'PROCESSING'");

  private final LedgerDatabase database;

  public ClaimQueue(LedgerDatabase database) {
    this.database = database;
  }

  /** A claim on no files yet. It is stored in the ledger when it gets its first. */
  public FileClaim begin(Run run) {
    Instant now =
        database.transaction(handle -> handle.select("SELECT now()").mapTo(Instant.class).one());
    return new FileClaim(UUID.randomUUID(), run, now);
  }

  /**
   * Adds a few of the run's pending files to the claim. None, if there are none or it was revoked.
   *
   * @param onlySentBack leaves the files that no shard has staged yet
   */
  public List<ClaimedFile> extend(FileClaim claim, boolean onlySentBack) {
    return extend(claim, onlySentBack, 0);
  }

  /** The same, for a claim that has so many files. */
  public List<ClaimedFile> extend(FileClaim claim, boolean onlySentBack, int filesSoFar) {
    int slice = Math.max(FIRST_SLICE_FILES, Math.min(filesSoFar / 2, MOST_SLICE_FILES));
    IngestionSpec spec = claim.run().ingestion().spec();
    return database.transaction(
        handle -> {
          Optional<BatchKey> known =
              handle
                  .select(
                      "SELECT delivery_id, refined_with, state = 'CLAIMED' FROM batches WHERE token = ? FOR UPDATE",
                      claim.token())
                  .map((row, context) -> BatchKey.of(row))
                  .findOne();
          // In a large ledger the statistics know of no pending file. Each claim would then read
          // and sort all of the run's, instead of taking the first few from the queue's index.
          handle.execute("SET LOCAL enable_sort = off");
          Map<String, Object> values =
              Map.of(
                  "run",
                  claim.run().id(),
                  "ingestion",
                  claim.ingestionId(),
                  "onlySentBack",
                  onlySentBack,
                  "apart",
                  spec.readsOwnTable());
          Optional<BatchKey> key =
              known.or(
                  () ->
                      handle
                          .createQuery(FIRST)
                          .bindMap(values)
                          .map((row, context) -> BatchKey.of(row))
                          .findOne());
          if (key.isEmpty() || !key.get().open()) {
            return List.of();
          }
          List<ClaimedFile> files =
              handle
                  .createQuery(
                      CLAIM.formatted(key.get().delivery() == null ? "IS NULL" : "= :delivery"))
                  .bindMap(values)
                  .bind("token", claim.token())
                  .bind("delivery", key.get().delivery())
                  .bind("refinedWith", key.get().refinedWith())
                  .bind("onChange", spec.source().onChange().name())
                  .bind("files", slice)
                  .bind("bytes", SLICE_BYTES)
                  .map((row, context) -> file(row))
                  .list();
          if (known.isEmpty() && !files.isEmpty()) {
            handle.execute(
                """
                INSERT INTO batches (token, ingestion_id, run_id, process, claimed_at, lease_expires_at, delivery_id, refined_with)
                VALUES (?, ?, ?, ?, ?, clock_timestamp() + ? * interval '1 ms', CAST(? AS bigint), CAST(? AS bigint))
                """,
                claim.token(),
                claim.ingestionId(),
                claim.run().id(),
                ProcessIdentity.SELF,
                claim.claimedAt().atOffset(ZoneOffset.UTC),
                spec.run().lease().toMillis(),
                key.get().delivery(),
                key.get().refinedWith());
          }
          return files;
        });
  }

  /**
   * What all files of a batch have in common. A batch is published whole, so it has files of one
   * delivery. If a query reads the table, it also has files of one earlier commit.
   */
  private record BatchKey(@Nullable Long delivery, @Nullable Long refinedWith, boolean open) {
    static BatchKey of(ResultSet row) throws SQLException {
      return new BatchKey(
          row.getObject(1, Long.class), row.getObject(2, Long.class), row.getBoolean(3));
    }
  }

  private static final String FREE =
      """
      FROM processed_files f
      WHERE f.ingestion_id = :ingestion AND f.status = 'PENDING'
        AND (f.sent_back OR NOT :onlySentBack)
        AND (f.not_before IS NULL OR f.not_before <= now())
        AND EXISTS (SELECT FROM run_files r
                    WHERE r.run_id = :run AND r.file_id = f.id AND r.outcome IS NULL OFFSET 0)
      """;

  // Files that were sent back come last, so that the schema covers the other files by then.
  private static final String FIRST =
      "SELECT f.delivery_id, CASE WHEN :apart THEN f.refined_with END, true "
          + FREE
          + "ORDER BY f.sent_back, f.id LIMIT 1 FOR UPDATE SKIP LOCKED";

  private static final String CLAIM =
      """
      WITH free AS (
          SELECT f.id, f.sent_back, f.file_size_bytes
          %s AND f.delivery_id %%s
            AND (NOT :apart OR f.refined_with IS NOT DISTINCT FROM CAST(:refinedWith AS bigint))
          ORDER BY f.sent_back, f.id
          LIMIT :files
          FOR UPDATE SKIP LOCKED
      ), slice AS (
          SELECT id, sum(file_size_bytes) OVER (ORDER BY sent_back, id) - file_size_bytes AS bytes_before
          FROM free
      ), claimed AS (%s RETURNING f.*)
      SELECT c.id, c.file_path, c.file_size_bytes, c.file_modified_at, c.file_etag, c.retry_count, c.suspect, c.delivery_id,
             coalesce(NOT c.reload AND NOT c.rows_removed AND (c.published_etag = c.file_etag
                      OR c.published_etag IS NOT NULL AND :onChange = 'IGNORE'), false) AS already_loaded,
             coalesce(v.action IN ('accept', 'merge', 'rescue'), false) AS approved, coalesce(v.action = 'rescue', false) AS rescued
      FROM claimed c LEFT JOIN schema_versions v ON v.id = c.schema_version_id
      ORDER BY c.id
      """
          .formatted(
              FREE,
              FileTransition.CLAIM.update(
                  """
                  batch_token = :token, run_id = :run, processing_started_at = now(),
                  claimed_generation = generation, claimed_etag = file_etag,
                  replaces = published_etag IS NOT NULL AND (reload OR rows_removed OR :onChange = 'REPLACE'
                      OR EXISTS (SELECT FROM deliveries WHERE id = f.delivery_id AND replaces <> 'NOTHING'))
                  FROM slice WHERE f.id = slice.id AND slice.bytes_before < :bytes
                  """));

  private static ClaimedFile file(ResultSet row) throws SQLException {
    return new ClaimedFile(
        row.getLong("id"),
        row.getString("file_path"),
        row.getLong("file_size_bytes"),
        row.getObject("file_modified_at", OffsetDateTime.class).toInstant(),
        row.getString("file_etag"),
        row.getInt("retry_count"),
        row.getBoolean("already_loaded"),
        row.getBoolean("suspect"),
        row.getBoolean("approved"),
        row.getBoolean("rescued"),
        Optional.ofNullable(row.getObject("delivery_id", Long.class)));
  }

  /** Extends the lease, and says whether the claim still stands. */
  public boolean renew(FileClaim claim) {
    return database.transaction(
        handle ->
            handle.execute(
                    """
                    UPDATE batches SET lease_expires_at = clock_timestamp() + ? * interval '1 ms'
                    WHERE token = ? AND state = 'CLAIMED'
                    """,
                    claim.run().ingestion().spec().run().lease().toMillis(),
                    claim.token())
                == 1);
  }

  /** Says which file the process is about to read all alone, so that its death can be blamed. */
  public void recordSuspect(FileClaim claim, Optional<ClaimedFile> file) {
    database.transaction(
        handle -> {
          handle.execute("SET LOCAL synchronous_commit = off");
          return handle.execute(
              "UPDATE batches SET suspect_id = CAST(? AS bigint) WHERE token = ?",
              file.map(ClaimedFile::id).orElse(null),
              claim.token());
        });
  }

  /**
   * Gives up a claim unless it was staged, and says whether its data files are garbage now. Its
   * files are pending again, with nothing held against them.
   */
  public boolean release(FileClaim claim) {
    return database.locked(
        claim.ingestionId(),
        handle -> {
          int revoked =
              handle.execute(
                  "UPDATE batches SET state = 'REVOKED', closed_at = now() WHERE token = ? AND staged_at IS NULL",
                  claim.token());
          handle.execute(RELEASE, claim.token());
          return revoked == 1;
        });
  }
}
