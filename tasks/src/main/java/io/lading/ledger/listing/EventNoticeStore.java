package io.lading.ledger.listing;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileErrorType;
import io.lading.ledger.file.LongPaths;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.spec.source.QueueUrl;
import java.util.Collection;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * Stores the paths that a queue's events have named. A path stays until a listing that began after
 * its latest event has been reconciled, or has found no file there.
 */
public final class EventNoticeStore {
  private static final String SEEN_BY_RUN =
      """
      DELETE FROM notices n USING runs r
      WHERE r.id = :run AND n.ingestion_id = r.ingestion_id AND n.noticed_at < r.listing_began_at AND
      """;

  private final LedgerDatabase database;

  public EventNoticeStore(LedgerDatabase database) {
    this.database = database;
  }

  /**
   * Gives each path to every ingestion of this queue whose source has it, so they may share it.
   * Events name the bucket behind an access point, and its alias does not say which that is. So a
   * source behind an alias takes the key of any bucket's event, and looks whether it has that file.
   */
  public void add(QueueUrl queue, Collection<String> paths) {
    database.transaction(
        handle ->
            handle
                .createUpdate(
                    """
                    WITH readers AS MATERIALIZED (
                        SELECT id, source_path,
                               substring(source_path || '/' FROM '^s3://[^/]+-(?:s3alias|-op-s3|-ol-s3|-xa-s3)/') AS alias
                        FROM ingestions
                        WHERE spec -> 'source' ->> 'queue' = :queue AND deleted_at IS NULL)
                    INSERT INTO notices
                    SELECT id, path, clock_timestamp()
                    FROM (SELECT DISTINCT id, source_path,
                                 coalesce(alias || regexp_replace(named, '^s3://[^/]*/', ''), named) AS path
                          FROM readers, unnest(:paths) named) spelled
                    WHERE starts_with(path || '/', source_path || '/') AND octet_length(path) <= :longest
                    ORDER BY 1, 2
                    ON CONFLICT (ingestion_id, file_path) DO UPDATE SET noticed_at = excluded.noticed_at
                    """)
                .bind("queue", queue.toString())
                .bind("longest", LongPaths.LONGEST_PATH)
                .bindArray(
                    "paths", String.class, paths.stream().map(LedgerDatabase::escapeNul).toList())
                .execute());
  }

  /** The paths to look at: those named, and the files that every run tries again. */
  public List<String> waiting(Ingestion ingestion, int limit) {
    return database.transaction(
        handle ->
            handle
                .createQuery(
                    """
                    SELECT file_path FROM notices WHERE ingestion_id = :ingestion
                    UNION
                    SELECT file_path FROM processed_files
                    WHERE ingestion_id = :ingestion AND status IN ('SKIPPED', 'FAILED')
                      AND error_type IN %s
                    LIMIT :limit
                    """
                        .formatted(FileErrorType.sqlList(FileErrorType.AutomaticRetry.EVERY_RUN)))
                .bind("ingestion", ingestion.id())
                .bind("limit", limit)
                .mapTo(String.class)
                .list());
  }

  /** The run has looked at these paths. Those that are not in its listing hold nothing to load. */
  public void dismissUnlisted(Run run, Collection<String> paths) {
    database.transaction(
        handle ->
            handle
                .createUpdate(
                    SEEN_BY_RUN
                        + """
                        n.file_path IN (SELECT unnest(:paths) COLLATE "C"
                                        EXCEPT SELECT file_path FROM listings WHERE run_id = :run)
                        """)
                .bind("run", run.id())
                .bindArray("paths", String.class, paths)
                .execute());
  }

  /** Belongs in the transaction that queues the listing's files. */
  static void reconciled(Handle handle, Run run) {
    handle
        .createUpdate(
            SEEN_BY_RUN
                + "(r.listed_whole OR n.file_path IN (SELECT file_path FROM listings WHERE run_id = :run))")
        .bind("run", run.id())
        .execute();
  }
}
