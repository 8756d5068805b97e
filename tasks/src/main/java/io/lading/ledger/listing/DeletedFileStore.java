package io.lading.ledger.listing;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.delivery.DeliverySql;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStatements;
import io.lading.spec.source.SourceSpec;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The ledger's side of {@code source.on_delete: remove}. */
public final class DeletedFileStore {
  /**
   * The files that have left the source hold most of the table's rows, and nobody has confirmed
   * that.
   */
  static final class TooManyDeleted extends LadingException {
    private final transient List<Long> files;

    private TooManyDeleted(
        Ingestion ingestion, List<Long> files, String example, long rows, long allRows) {
      super(
          "%s left %s, with %,d of the table's %s. One of them is %s. Nothing was changed. If the source is complete, confirm that their rows are to be removed, and run again: lading confirm-deletes %s"
              .formatted(
                  QuantityFormat.format(files.size(), "file")
                      + (files.size() == 1 ? " has" : " have"),
                  ingestion.spec().source().path(),
                  rows,
                  QuantityFormat.format(allRows, "row"),
                  ingestion.spec().source().path().relative(example),
                  ingestion.name()));
      this.files = files;
    }
  }

  private final LedgerDatabase database;

  public DeletedFileStore(LedgerDatabase database) {
    this.database = database;
  }

  /** The known files that the run's listing lacks. None, unless that is of the whole source. */
  public List<String> unlisted(Run run) {
    return database.transaction(
        handle ->
            new RunStatements(handle, run)
                .query(
                    """
                    SELECT file_path FROM processed_files f, runs r
                    WHERE r.id = :run AND r.listed_whole AND f.ingestion_id = :ingestion AND f.listed_at < r.listing_began_at
                      AND coalesce(f.removal, 'UNCONFIRMED') IN ('UNCONFIRMED', 'CONFIRMED')
                      AND f.after_load IS NULL AND NOT f.rows_removed
                      AND NOT EXISTS (SELECT FROM listings WHERE run_id = :run AND file_path = f.file_path)
                    """)
                .mapTo(String.class)
                .list());
  }

  /**
   * Confirms the files that stopped a run, and gives their number. The next whole listing removes
   * the rows of those that are still gone.
   */
  public long confirm(Ingestion ingestion) {
    return database.locked(
        ingestion.id(),
        handle ->
            (long)
                handle.execute(
                    "UPDATE processed_files SET removal = 'CONFIRMED' WHERE ingestion_id = ? AND removal = 'UNCONFIRMED'",
                    ingestion.id()));
  }

  /**
   * A file that is back keeps its rows, or is loaded again. So do all, if the spec has stopped
   * removing rows.
   */
  static void forgetReturned(RunStatements sql) {
    sql.with("keeps", sql.run().ingestion().spec().source().onDelete() == SourceSpec.OnDelete.KEEP)
        .update(
            """
            UPDATE processed_files f SET removal = NULL
            WHERE f.ingestion_id = :ingestion AND f.removal <> 'UNLOADED'
              AND (f.file_path IN (SELECT file_path FROM listings WHERE run_id = :run)
                   OR f.removal = 'UNCONFIRMED' OR :keeps AND f.removal IN ('CONFIRMED', 'DELETED') AND NOT f.rows_removed)
            """);
  }

  /**
   * Has the next commit remove the files' rows. While a scope has another delivery on its way, that
   * one removes them. A manifest's parts leave together or not at all.
   *
   * @throws TooManyDeleted which must undo the transaction
   */
  static void markDeleted(RunStatements sql, List<String> paths) {
    RunStatements gone = sql.with("paths", paths.toArray(String[]::new));
    gone.update(
        """
        UPDATE processed_files SET removal = CASE WHEN file_path = ANY(:paths) THEN 'DELETED' END
        WHERE ingestion_id = :ingestion AND removal = 'CONFIRMED' AND (SELECT listed_whole FROM runs WHERE id = :run)
        """);
    if (paths.isEmpty()) {
      return;
    }
    List<Long> files =
        gone.ids(
            """
                UPDATE processed_files f SET removal = 'DELETED'
                WHERE f.ingestion_id = :ingestion AND f.file_path = ANY(:paths) AND f.removal IS NULL AND f.after_load IS NULL
                  AND f.status NOT IN ('PROCESSING', 'STAGED') AND f.listed_at < (SELECT listing_began_at FROM runs WHERE id = :run)
                  AND NOT EXISTS (SELECT FROM deliveries own JOIN deliveries d USING (ingestion_id, scope)
                                  WHERE own.id = f.delivery_id AND own.replaces = 'SCOPE' AND %s)
                  AND NOT EXISTS (SELECT FROM deliveries own JOIN listings l ON l.run_id = :run AND l.file_path = ANY(own.parts)
                                  WHERE own.id = f.delivery_id)
                RETURNING id
                """
                .formatted(DeliverySql.OPEN));
    sql.withIds("files", files)
        .query(
            """
            SELECT * FROM (
                SELECT min(file_path) FILTER (WHERE id = ANY(:files)) AS example,
                       sum(coalesce(records_in_table, records_ingested)) FILTER (WHERE id = ANY(:files)) AS leaving,
                       sum(coalesce(records_in_table, records_ingested)) AS total
                FROM processed_files WHERE ingestion_id = :ingestion) counts
            WHERE leaving * 2 > total
            """)
        .map(
            (row, context) ->
                new TooManyDeleted(
                    sql.run().ingestion(),
                    files,
                    row.getString("example"),
                    row.getLong("leaving"),
                    row.getLong("total")))
        .findOne()
        .ifPresent(
            refusal -> {
              throw refusal;
            });
  }

  /** Remembers which files the user is asked about, so that a confirmation covers no others. */
  static void awaitConfirmation(Handle handle, long ingestionId, TooManyDeleted refused) {
    handle.execute(
        "UPDATE processed_files SET removal = NULL WHERE ingestion_id = ? AND removal = 'UNCONFIRMED'",
        ingestionId);
    handle
        .createUpdate(
            "UPDATE processed_files SET removal = 'UNCONFIRMED' WHERE id = ANY(:files) AND removal IS NULL")
        .bindArray("files", Long.class, refused.files)
        .execute();
  }
}
