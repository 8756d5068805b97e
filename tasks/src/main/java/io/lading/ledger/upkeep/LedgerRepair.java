package io.lading.ledger.upkeep;

import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileRequeuer;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.ingestion.Ingestion;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Compares the ledger's row counts with the table's, and brings the ledger in line with the table.
 */
public final class LedgerRepair {
  private static final String SAME_FILE = "f.ingestion_id = :ingestion AND f.file_path = d.path";

  private static final List<String> ADOPT =
      List.of(
          """
          INSERT INTO processed_files (ingestion_id, file_path, file_size_bytes, file_modified_at, file_etag, listed_at)
          SELECT :ingestion, path, 0, now(), '', '-infinity' FROM differences ON CONFLICT DO NOTHING
          """,
          // An empty ETag stands for a version that the ledger does not know.
          """
          UPDATE processed_files f
          SET merged_at = coalesce(f.merged_at, f.published_stamp), published_stamp = d.stamp, displaced = false,
              records_ingested = greatest(f.records_ingested, d.in_table), records_in_table = d.in_table,
              records_rejected = d.rejects_in_table, rows_removed = false, repairing = true,
              published_etag = CASE WHEN d.remedy = 'APPEND' THEN NULL WHEN d.lost_load THEN '' ELSE coalesce(f.published_etag, '') END,
              published_digest = CASE WHEN NOT d.lost_load THEN f.published_digest END
          FROM differences d WHERE
          """
              + SAME_FILE,
          FileTransition.REQUEUE.update(
              "reload = d.remedy = 'RELOAD', companion = false, "
                  + FileRequeuer.START_OVER
                  + " FROM differences d WHERE d.remedy IN ('RELOAD', 'APPEND') AND "
                  + SAME_FILE),
          // The next run takes out any rows that an older delivery has beside them.
          "UPDATE deliveries SET status = 'PENDING' WHERE ingestion_id = :ingestion AND in_table AND replaces = 'SCOPE'",
          // If the newest delivery has left the source, an older one is better than none.
          """
          UPDATE deliveries SET status = 'PENDING', in_table = false
          WHERE ingestion_id = :ingestion AND (in_table OR status = 'SUPERSEDED') AND (SELECT bool_or(emptied) FROM differences)
          """,
          """
          UPDATE ingestions SET lost_loads_until = greatest(lost_loads_until, (SELECT max(stamp) FROM differences WHERE lost_load))
          WHERE id = :ingestion
          """);

  private final LedgerDatabase database;

  public LedgerRepair(LedgerDatabase database) {
    this.database = database;
  }

  /**
   * Empty if the ledger is no longer at the position at which the rows were counted. It holds up no
   * run.
   */
  public Optional<LedgerComparison> compare(
      Ingestion ingestion, CommitPosition position, LedgerComparison.RowCounter rowCounter) {
    AtomicReference<LedgerComparison> result = new AtomicReference<>();
    database.stream(
        handle -> {
          LedgerComparison.countRows(handle, rowCounter);
          LedgerComparison comparison = LedgerComparison.of(handle, ingestion);
          if (WorkInFlight.isStillAt(handle, ingestion, position)) {
            result.set(comparison);
          }
        });
    return Optional.ofNullable(result.get());
  }

  /**
   * Takes the table's word for what it holds, applies each differing file's remedy, and gives up
   * all work in flight. Empty as for {@link #compare}.
   *
   * @param table has a commit that shuts out every publisher
   */
  public Optional<LedgerComparison> adopt(
      Ingestion ingestion,
      CommitPosition position,
      LedgerComparison.RowCounter rowCounter,
      CommitPosition table) {
    AtomicReference<LedgerComparison> result = new AtomicReference<>();
    database.stream(
        handle -> {
          LedgerComparison.countRows(handle, rowCounter);
          database.lockInStream(handle, ingestion.id());
          if (WorkInFlight.isStillAt(handle, ingestion, position)) {
            result.set(LedgerComparison.of(handle, ingestion));
            WorkInFlight.cancel(handle, ingestion, table);
            ADOPT.forEach(
                sql -> handle.createUpdate(sql).bind("ingestion", ingestion.id()).execute());
          }
        });
    return Optional.ofNullable(result.get());
  }
}
