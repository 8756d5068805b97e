package io.lading.ledger.listing;

import io.lading.QuantityFormat;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.delivery.DeliveryReconciler;
import io.lading.ledger.delivery.DeliveryScheduler;
import io.lading.ledger.delivery.ListedDeliveries;
import io.lading.ledger.file.FileHistory;
import io.lading.ledger.file.FileRemovals;
import io.lading.ledger.file.FileRequeuer;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStatements;
import io.lading.spec.source.SourceSpec;
import java.time.Duration;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * Compares a run's listing with the ledger. It queues the files that are new or changed, and those
 * that failed or were skipped for a reason that may have passed.
 */
public final class ListingReconciler {
  /** Below this many files, the planner's old statistics do no harm. */
  private static final int WORTH_ANALYZING = 200;

  /**
   * What a listing has that the ledger lacks. Each kind that it has costs further passes over it.
   */
  public record ListingDifference(boolean newFiles, boolean changedFiles) {}

  /**
   * What the source has shown beyond its listing.
   *
   * @param sameBytes whether some file was uploaded again unchanged
   * @param deleted the paths of the files whose rows {@code source.on_delete} removes
   */
  public record SourceFindings(
      ListingDifference difference,
      ListedDeliveries deliveries,
      boolean sameBytes,
      List<String> deleted) {}

  private final LedgerDatabase database;

  public ListingReconciler(LedgerDatabase database) {
    this.database = database;
  }

  /**
   * The first look at a run's listing. It needs no lock: queueing nothing now is the same as having
   * queued nothing at this moment.
   */
  public ListingDifference compare(Run run) {
    return database.transaction(
        handle -> {
          RunStatements sql = statements(handle, run);
          long listed =
              sql.query("SELECT files_listed FROM runs WHERE id = :run").mapTo(Long.class).one();
          analyze(handle, listed, "listings (run_id, file_path)");
          return sql.query(
                  """
                  SELECT bool_or(f.file_etag IS NULL), bool_or(f.file_etag <> l.file_etag)
                  FROM listings l LEFT JOIN processed_files f ON f.ingestion_id = :ingestion AND f.file_path = l.file_path
                  WHERE l.run_id = :run
                  """)
              .map((row, context) -> new ListingDifference(row.getBoolean(1), row.getBoolean(2)))
              .one();
        });
  }

  /** Queues the files, and records them as the run's work. A second call does nothing. */
  public void reconcile(Run run, SourceFindings findings) {
    long ingestionId = run.ingestion().id();
    try {
      database.locked(
          ingestionId,
          handle -> {
            RunStatements sql = statements(handle, run);
            boolean due = sql.exists("SELECT FROM runs WHERE id = :run AND reconciled_at IS NULL");
            if (due) {
              reconcile(sql, findings);
            }
            return due;
          });
    } catch (DeletedFileStore.TooManyDeleted refused) {
      database.locked(
          ingestionId,
          handle -> {
            DeletedFileStore.awaitConfirmation(handle, ingestionId, refused);
            return refused;
          });
      throw refused;
    }
  }

  /** Statements over the run's listing, in a transaction that is set up for its size. */
  static RunStatements statements(Handle handle, Run run) {
    SourceSpec source = run.ingestion().spec().source();
    // Comparing a listing of some hundred thousand files should not spill to disk.
    handle.execute("SET LOCAL work_mem = '32MB'");
    // The plans need only rough counts.
    handle.execute("SET LOCAL default_statistics_target = 10");
    return new RunStatements(handle, run)
        .with("dateOnly", run.dateOnly())
        .with("ignoreChanges", source.onChange() == SourceSpec.OnChange.IGNORE)
        .with("appendChanges", source.onChange() == SourceSpec.OnChange.APPEND)
        .with("maxSize", source.maxFileSize())
        .with("maxSizeText", QuantityFormat.formatSize(source.maxFileSize()))
        .with("maxAge", source.maxFileAge().map(Duration::toMillis).orElse(-1L));
  }

  private static void reconcile(RunStatements sql, SourceFindings findings) {
    Handle handle = sql.handle();
    DeliveryReconciler deliveries = new DeliveryReconciler(sql, findings.deliveries());
    deliveries.beforeQueueing();
    DeletedFileStore.forgetReturned(sql);
    queue(
        sql,
        findings.difference(),
        findings.sameBytes()
            || findings.deliveries().layout().isPresent()
            || sql.run().ingestion().spec().source().afterLoad().isPresent());
    LostLoads.placeListedFiles(sql, findings.deliveries());
    deliveries.afterQueueing();
    excludeTooEarly(sql);
    // Files that are only going to be skipped do not count towards max_files_per_run.
    int skipped = sql.update(COVER.formatted("AND f.status = 'PENDING' AND " + UNWANTED));
    analyze(handle, skipped, "run_files (run_id, file_id, outcome)");
    FileHistory.recording(handle, FILTER).bindMap(sql.values()).mapTo(Long.class).one();
    long maxFiles =
        sql.run().ingestion().spec().source().maxFilesPerRun().orElse(Integer.MAX_VALUE);
    long parts = new DeliveryScheduler(sql).startRun(maxFiles);
    DeletedFileStore.markDeleted(sql, findings.deleted());
    FileRemovals.settleEmpty(
        handle, sql.run().ingestion().id(), sql.run().ingestion().spec().table());
    int covered =
        sql.with("maxFiles", Math.max(0, maxFiles - parts))
            .update(
                COVER.formatted(
                    "AND f.delivery_id IS NULL AND f.removal IS NULL ORDER BY f.processed_at NULLS FIRST, f.file_modified_at, f.id LIMIT :maxFiles"));
    analyze(handle, covered + parts, "run_files (run_id, file_id, outcome)");
    finish(sql);
  }

  private static void queue(
      RunStatements sql, ListingDifference difference, boolean mayHaveReuploads) {
    // It costs another pass over the listing, which most runs need not make.
    if (mayHaveReuploads) {
      sql.update(ReuploadStore.ACCEPT);
    }
    int arrived =
        (difference.changedFiles() ? sql.update(QUEUE_CHANGED) : 0)
            + (difference.newFiles() ? sql.update(QUEUE_NEW) : 0);
    if (arrived > 0) {
      sql.update("UPDATE ingestions SET last_new_file_at = now() WHERE id = :ingestion");
    }
    analyze(
        sql.handle(),
        (long) arrived + sql.update(QUEUE_READABLE),
        "processed_files (id, ingestion_id, status, sent_back, delivery_id)");
  }

  /**
   * Files may have been queued before {@code source.modified_after} was set. A delivery is taken
   * whole.
   */
  private static void excludeTooEarly(RunStatements sql) {
    if (sql.run().ingestion().sourceState().modifiedAfter().isPresent()) {
      FileHistory.recordUncounted(
          sql.handle(),
          FileTransition.SET_ASIDE,
          "error_type = 'EXCLUDED', error_message = 'It was queued, but is older than source.modified_after.'",
          """
          f.ingestion_id = :ingestion AND f.status = 'PENDING' AND f.delivery_id IS NULL AND NOT f.reload
            AND f.file_modified_at < (SELECT modified_after FROM ingestions WHERE id = :ingestion)
          """,
          sql.values());
    }
  }

  private static void finish(RunStatements sql) {
    Handle handle = sql.handle();
    Run run = sql.run();
    SchemaVersionStore.markUnusedObsolete(handle, run.ingestion().id());
    EventNoticeStore.reconciled(handle, run);
    ArchivedFileStore.countAsSkipped(sql);
    sql.update("DELETE FROM listings WHERE run_id = :run");
    sql.update("DELETE FROM listed_control_files WHERE run_id = :run");
    sql.update(
        """
        WITH run AS (UPDATE runs SET reconciled_at = now() WHERE id = :run RETURNING *)
        UPDATE ingestions i SET last_full_listing_at = greatest(last_full_listing_at, run.listing_began_at)
        FROM run WHERE i.id = :ingestion AND run.listed_whole
        """);
  }

  private static void analyze(Handle handle, long newRows, String table) {
    if (newRows >= WORTH_ANALYZING) {
      handle.execute("ANALYZE (SKIP_LOCKED) " + table);
    }
  }

  // Only the wanted version changes, and only if the listing is newer. A file that is being
  // read or is staged keeps its status: settling it finds the mismatch and queues it again.
  private static final String QUEUE_CHANGED =
      FileTransition.REQUEUE.update(
          """
      file_etag = l.file_etag, file_size_bytes = l.file_size_bytes,
      file_modified_at = l.file_modified_at, listed_at = r.listing_began_at,
      schema_version_id = NULL, companion = false, removal = nullif(f.removal, 'UNLOADED'),
      unload_pending = f.unload_pending OR f.removal IS NOT DISTINCT FROM 'UNLOADED' AND NOT f.rows_removed,
      reload = f.reload AND NOT (f.repairing AND :appendChanges) OR f.removal IS NOT DISTINCT FROM 'UNLOADED' AND NOT f.rows_removed,
      """
              + FileRequeuer.START_OVER
              + """
          FROM listings l, runs r
          WHERE l.run_id = :run AND r.id = :run
            AND f.ingestion_id = :ingestion AND f.file_path = l.file_path
            AND f.file_etag <> l.file_etag AND f.listed_at < r.listing_began_at
            AND NOT (:ignoreChanges AND f.published_etag IS NOT NULL AND NOT f.reload AND NOT f.rows_removed)
          """);

  private static final String TOO_OLD =
      "(:maxAge >= 0 AND NOT f.reload AND f.file_modified_at < now() - :maxAge * interval '1 ms')";

  private static final String UNWANTED = "(f.file_size_bytes > :maxSize OR " + TOO_OLD + ")";

  private static final String QUEUE_READABLE =
      FileRequeuer.retryListed(
              "f.error_type = 'TOO_LARGE' AND f.file_size_bytes <= :maxSize"
                  + " OR f.error_type = 'TOO_OLD' AND NOT "
                  + TOO_OLD)
          + "AND (%s OR NOT %s)".formatted(UNWANTED, ArchivedFileStore.STILL_ARCHIVED);

  private static final String QUEUE_NEW =
      """
      INSERT INTO processed_files
          (ingestion_id, run_id, file_path, file_size_bytes, file_modified_at, file_etag, listed_at)
      SELECT :ingestion, :run, l.file_path, l.file_size_bytes, l.file_modified_at, l.file_etag,
             r.listing_began_at
      FROM listings l, runs r
      WHERE l.run_id = :run AND r.id = :run
        AND NOT EXISTS (SELECT FROM processed_files f
                        WHERE f.ingestion_id = :ingestion AND f.file_path = l.file_path)
      ORDER BY l.file_path
      ON CONFLICT DO NOTHING
      """;

  private static final String COVER =
      """
      INSERT INTO run_files (run_id, file_id)
      SELECT :run, f.id
      FROM processed_files f
      WHERE f.ingestion_id = :ingestion AND f.status IN ('PENDING', 'PROCESSING', 'STAGED')
        AND (NOT :dateOnly OR f.file_path IN (SELECT file_path FROM listings WHERE run_id = :run))
      %s
      ON CONFLICT (run_id, file_id) DO UPDATE SET outcome = NULL
      """;

  private static final String FILTER =
      FileTransition.SKIP_QUEUED.update(
          """
      run_id = :run, processed_at = now(), bytes_read = 0, claimed_etag = NULL,
      error_type = CASE WHEN f.file_size_bytes > :maxSize THEN 'TOO_LARGE' ELSE 'TOO_OLD' END,
      error_message = CASE WHEN f.file_size_bytes > :maxSize
              THEN format('It has %s bytes, and source.max_file_size is %s. Raise that to load it.',
                          f.file_size_bytes, :maxSizeText)
              ELSE 'It is older than source.max_file_age. Raise that to load it.' END ||
      """
              + FileHistory.ROWS_KEPT
              + """
          WHERE f.ingestion_id = :ingestion AND f.status = 'PENDING'
            AND f.id IN (SELECT file_id FROM run_files WHERE run_id = :run)
            AND
          """
              + UNWANTED);
}
