package io.lading.ledger.listing;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStatements;
import java.util.Collection;
import java.util.List;

/**
 * Finds loaded files that may have been uploaded again with the same bytes, and records those that
 * were.
 */
public final class ReuploadStore {
  /** A listed version with another ETag, and the checksum of the published one. */
  public record PossibleReupload(FileVersion file, long publishedDigest) {}

  // A time counts only for deliveries, which ask whether each part was uploaded again, and for
  // after_load.
  static final String ACCEPT =
      """
      UPDATE processed_files f
      SET file_etag = l.file_etag, file_modified_at = l.file_modified_at, listed_at = r.listing_began_at,
          after_load = CASE WHEN f.after_load IS NOT NULL THEN 'BEGUN' END
      FROM listings l, runs r
      WHERE l.run_id = :run AND r.id = :run AND f.ingestion_id = :ingestion AND f.file_path = l.file_path
        AND f.listed_at < r.listing_began_at
        AND CASE WHEN f.file_etag <> l.file_etag THEN (f.status = 'SUCCESS' OR f.removal = 'UNLOADED') AND f.published_etag = l.file_etag
                 ELSE (f.delivery_id IS NOT NULL OR f.after_load IS NOT NULL)
                      AND abs(extract(epoch FROM l.file_modified_at - f.file_modified_at)) >= 1 END
      """;

  private final LedgerDatabase database;

  public ReuploadStore(LedgerDatabase database) {
    this.database = database;
  }

  /** A file of another size has other bytes, unless a bad version came between. */
  public List<PossibleReupload> candidates(Run run) {
    return database.transaction(
        handle ->
            ListingReconciler.statements(handle, run)
                .query(
                    """
                    SELECT l.*, f.published_digest
                    FROM listings l JOIN processed_files f ON f.ingestion_id = :ingestion AND f.file_path = l.file_path
                    WHERE l.run_id = :run AND l.file_etag <> f.file_etag AND l.file_etag <> f.published_etag
                      AND f.published_digest IS NOT NULL AND NOT (f.reload AND NOT f.companion)
                      AND coalesce(f.removal, 'CONFIRMED') IN ('UNCONFIRMED', 'CONFIRMED', 'UNLOADED')
                      AND (l.file_size_bytes = f.file_size_bytes OR f.file_etag <> f.published_etag)
                    """)
                .map(
                    (row, context) ->
                        new PossibleReupload(FileVersion.of(row), row.getLong("published_digest")))
                .list());
  }

  /** The listed files that have the name of one that after_load took away, and other bytes. */
  public List<String> reusedNames(Run run) {
    return database.transaction(
        handle ->
            new RunStatements(handle, run)
                .query(
                    """
                    SELECT file_path FROM listings l JOIN processed_files f USING (file_path)
                    WHERE l.run_id = :run AND f.ingestion_id = :ingestion AND f.after_load = 'DONE' AND f.delivery_id IS NULL
                      AND l.file_etag NOT IN (f.file_etag, f.published_etag) ORDER BY file_path
                    """)
                .mapTo(String.class)
                .list());
  }

  /** The table has the rows of these versions already. */
  public void recordSameBytes(Ingestion ingestion, Collection<PossibleReupload> files) {
    database.locked(
        ingestion.id(),
        handle ->
            handle
                .createUpdate(
                    """
                    UPDATE processed_files f SET published_etag = same.etag
                    FROM unnest(:paths, :etags, :digests) AS same (path, etag, digest)
                    WHERE f.ingestion_id = :ingestion AND f.file_path = same.path AND f.published_digest = same.digest
                    """)
                .bind("ingestion", ingestion.id())
                .bindArray(
                    "paths", String.class, files.stream().map(same -> same.file().path()).toList())
                .bindArray(
                    "etags", String.class, files.stream().map(same -> same.file().etag()).toList())
                .bindArray(
                    "digests",
                    Long.class,
                    files.stream().map(PossibleReupload::publishedDigest).toList())
                .execute());
  }
}
