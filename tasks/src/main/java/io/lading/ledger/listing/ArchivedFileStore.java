package io.lading.ledger.listing;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStatements;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/**
 * Keeps a run from reading the files that are still in cold storage, while it counts them as
 * skipped. Only a failed read makes a file {@code ARCHIVED}, because some stores can read objects
 * of any storage class. Until the run is reconciled, such a file has the outcome {@code ARCHIVED}
 * in {@code run_files}.
 *
 * <p>The planner's statistics may predate every archived file. It would then compare each of them
 * with every listed file, so the statements here leave it no such choice.
 */
public final class ArchivedFileStore {
  /** Whether the store has told {@code :run} that the file {@code f} is still in cold storage. */
  static final String STILL_ARCHIVED =
      "EXISTS (SELECT FROM run_files WHERE run_id = :run AND file_id = f.id AND outcome = 'ARCHIVED')";

  private static final String ARCHIVED =
      "f.ingestion_id = :ingestion AND f.status = 'SKIPPED' AND f.error_type = 'ARCHIVED'";

  private final LedgerDatabase database;

  public ArchivedFileStore(LedgerDatabase database) {
    this.database = database;
  }

  /** The paths of the files that were in cold storage when they were last read. */
  public Set<String> paths(Ingestion ingestion) {
    return database.transaction(
        handle ->
            handle
                .createQuery("SELECT file_path FROM processed_files f WHERE " + ARCHIVED)
                .bind("ingestion", ingestion.id())
                .mapTo(String.class)
                .set());
  }

  /** The archived files that the run has listed unchanged, with no sign that they are still so. */
  public List<FileVersion> possiblyRestored(Run run) {
    return database.transaction(
        handle -> {
          handle.execute("SET LOCAL enable_nestloop = off");
          return ListingReconciler.statements(handle, run)
              .query(
                  """
                    SELECT l.* FROM processed_files f JOIN listings l USING (file_path, file_etag)
                    WHERE l.run_id = :run AND %s AND NOT %s
                    """
                      .formatted(ARCHIVED, STILL_ARCHIVED))
              .map((row, context) -> FileVersion.of(row))
              .list();
        });
  }

  public void recordStillArchived(Run run, Collection<FileVersion> files) {
    database.transaction(handle -> recordStillArchived(handle, run, files));
  }

  static int recordStillArchived(Handle handle, Run run, Collection<FileVersion> files) {
    return new RunStatements(handle, run)
        .with(
            "paths",
            files.stream()
                .map(file -> LedgerDatabase.escapeNul(file.path()))
                .toArray(String[]::new))
        .update(
            """
            INSERT INTO run_files (run_id, file_id, outcome)
            SELECT DISTINCT :run, id, 'ARCHIVED'
            FROM unnest(:paths) path,
                 LATERAL (SELECT * FROM processed_files
                          WHERE ingestion_id = :ingestion AND file_path = path COLLATE "C" OFFSET 0) f
            WHERE %s
            ON CONFLICT (run_id, file_id) DO UPDATE SET outcome = 'ARCHIVED'
            """
                .formatted(ARCHIVED));
  }

  /** For a run that lists again. */
  static void forget(Handle handle, Run run) {
    handle.execute("DELETE FROM run_files WHERE run_id = ? AND outcome = 'ARCHIVED'", run.id());
  }

  /**
   * Counts the files as skipped, once the deliveries are scheduled. A part does not count if the
   * run would not have read it: its delivery is incomplete, or a newer one takes its place.
   */
  static void countAsSkipped(RunStatements sql) {
    sql.update(
        """
        UPDATE run_files r SET outcome = 'SKIPPED'
        WHERE run_id = :run AND outcome = 'ARCHIVED' AND (
            SELECT %s AND (f.delivery_id IS NULL OR (
                SELECT d.status IN ('FAILED', 'LOADED') AND NOT EXISTS (
                    SELECT FROM deliveries newer
                    WHERE newer.ingestion_id = :ingestion AND newer.scope = d.scope
                      AND newer.rank > d.rank AND newer.status = 'PENDING')
                FROM deliveries d WHERE d.id = f.delivery_id))
            FROM processed_files f WHERE f.id = r.file_id)
        """
            .formatted(ARCHIVED));
    forget(sql.handle(), sql.run());
  }
}
