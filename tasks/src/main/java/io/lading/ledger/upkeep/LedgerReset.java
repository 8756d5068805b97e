package io.lading.ledger.upkeep;

import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileRequeuer;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.file.LedgerFile;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.RunStore;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The ledger's side of {@code reset}. */
public final class LedgerReset {
  // Only the ledger knows which of these files made which dump. Forgotten, they would all load as
  // one.
  private static final String KEPT =
      """
      NOT f.file_path = ANY(:gone) AND EXISTS (
          SELECT FROM deliveries d WHERE d.id = f.delivery_id AND (d.grouped_by_run OR d.replaces = 'PARTITIONS'))
      """;

  private static final List<String> FORGET =
      List.of(
          RunStore.FAIL + "true",
          // Their later stages then give up, and do not report a success.
          "UPDATE runs SET reconciled_at = NULL, alive_until = NULL WHERE ingestion_id = :ingestion AND (ended_at = now() OR ended_at > alive_until)",
          "DELETE FROM run_files WHERE run_id IN (SELECT id FROM runs WHERE ingestion_id = :ingestion)",
          "DELETE FROM file_history WHERE file_id IN (SELECT id FROM processed_files WHERE ingestion_id = :ingestion)",
          "DELETE FROM processed_files f WHERE ingestion_id = :ingestion AND NOT (" + KEPT + ")",
          FileTransition.REQUEUE.update(
              """
              published_etag = NULL, published_stamp = NULL, published_digest = NULL, published_delivery_id = NULL,
              records_ingested = 0, records_rejected = 0, records_in_table = NULL, rows_removed = false, removal = NULL,
              dropped = false, displaced = false, companion = false, refined_with = NULL, reload = false, repairing = false,
              unload_pending = false, schema_version_id = NULL, after_load = NULL, warnings = '[]', line_counts = NULL, processed_at = NULL,
              """
                  + FileRequeuer.START_OVER
                  + "WHERE ingestion_id = :ingestion"),
          "DELETE FROM deliveries d WHERE ingestion_id = :ingestion AND NOT EXISTS (SELECT FROM processed_files WHERE delivery_id = d.id)",
          "UPDATE deliveries SET status = 'PENDING', in_table = false, published_at = NULL, snapshot_id = NULL WHERE ingestion_id = :ingestion",
          "DELETE FROM control_files WHERE ingestion_id = :ingestion",
          "DELETE FROM schema_versions WHERE ingestion_id = :ingestion",
          // A new version with an old number is another one, and is to raise its own alert.
          "UPDATE alerts SET subject = subject || ' before reset ' || id WHERE ingestion_id = :ingestion AND event IN ('schema_change', 'missing_column') AND subject !~ 'reset'",
          """
          UPDATE ingestions SET lost_loads_until = NULL, former_sources = '{}', files_known = (SELECT count(*) FROM processed_files WHERE ingestion_id = :ingestion)
          WHERE id = :ingestion
          """);

  private final LedgerDatabase database;

  public LedgerReset(LedgerDatabase database) {
    this.database = database;
  }

  public Stream<LedgerFile> files(Ingestion ingestion) {
    return LedgerFile.all(database, ingestion.id(), "true");
  }

  /** Stops the ingestion's runs until {@link #finish}. */
  public void begin(Ingestion ingestion) {
    database.locked(
        ingestion.id(),
        handle ->
            handle.execute("UPDATE ingestions SET resetting = true WHERE id = ?", ingestion.id()));
  }

  /**
   * Forgets the ingestion's files and schema decisions. False if the ledger is no longer at the
   * position.
   *
   * @param table has a commit that took out all of the rows, and shuts out every publisher
   * @param gone the files that have left the source
   */
  public boolean finish(
      Ingestion ingestion, CommitPosition position, CommitPosition table, Collection<String> gone) {
    Map<String, Object> values =
        Map.of(
            "ingestion",
            ingestion.id(),
            "gone",
            gone.toArray(String[]::new),
            "why",
            "The ingestion was reset meanwhile. The next run starts afresh.");
    return database.locked(
        ingestion.id(),
        handle -> {
          if (!WorkInFlight.isStillAt(handle, ingestion, position)) {
            return false;
          }
          WorkInFlight.cancel(handle, ingestion, table);
          FORGET.forEach(sql -> handle.createUpdate(sql).bindMap(values).execute());
          return true;
        });
  }
}
