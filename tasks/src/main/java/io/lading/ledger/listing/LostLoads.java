package io.lading.ledger.listing;

import io.lading.delivery.OverwriteLayout;
import io.lading.ledger.delivery.ListedDeliveries;
import io.lading.ledger.file.FileRemovals;
import io.lading.ledger.run.RunStatements;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.TableSpec;

/**
 * Follows a repair that found loads which the ledger had lost. Nothing records which versions those
 * read, so the files' times decide which of them came before the last of these loads.
 */
final class LostLoads {
  private static final String OLDER =
      """
      f.ingestion_id = :ingestion AND f.status = 'PENDING' AND f.published_etag IS DISTINCT FROM f.file_etag
        AND f.file_path IN (SELECT file_path FROM listings WHERE run_id = :run)
        AND f.file_modified_at < (SELECT lost_loads_until FROM ingestions WHERE id = :ingestion)
      """;

  private LostLoads() {}

  /** Comes after the run's files are queued, and before they are given their deliveries. */
  static void placeListedFiles(RunStatements sql, ListedDeliveries listed) {
    if (!sql.exists(
        "SELECT FROM ingestions WHERE id = :ingestion AND lost_loads_until IS NOT NULL")) {
      return;
    }
    IngestionSpec spec = sql.run().ingestion().spec();
    boolean dumpsGoByRun =
        listed.layout().filter(OverwriteLayout.class::isInstance).isPresent()
            && spec.source().dateLayout().isEmpty()
            && spec.source().deliveries().marker().isEmpty();
    if (spec.table().mode() == TableSpec.Mode.MERGE) {
      sql.update(
          "UPDATE processed_files f SET published_etag = file_etag, merged_at = file_modified_at, reload = true WHERE "
              + OLDER);
    } else if (dumpsGoByRun || spec.source().onChange() == SourceSpec.OnChange.APPEND) {
      // Reading these again would mix dumps, or lose or double the rows of a version.
      sql.update(
          "UPDATE processed_files f SET published_etag = file_etag, reload = false WHERE repairing AND published_etag = '' AND file_modified_at <= published_stamp AND "
              + OLDER);
    }
    if (dumpsGoByRun) {
      setAsideEarlierDumps(sql);
    }
    sql.update(
        "UPDATE ingestions SET lost_loads_until = NULL WHERE id = :ingestion AND (SELECT listed_whole FROM runs WHERE id = :run)");
  }

  private static void setAsideEarlierDumps(RunStatements sql) {
    RunStatements these =
        sql.withIds(
            "files",
            sql.ids(
                "UPDATE processed_files f SET removal = 'UNLOADED' WHERE published_etag IS NULL AND "
                    + OLDER
                    + " RETURNING id"));
    FileRemovals.recordRemoved(sql.handle(), "f.id = ANY(:files)", these.values());
    these.update(
        """
        UPDATE processed_files
        SET error_message = 'It is older than the last load before the repair, and the table has none of its rows, so it counts as an earlier dump. It loads when it changes or is reloaded.'
        WHERE id = ANY(:files)
        """);
  }
}
