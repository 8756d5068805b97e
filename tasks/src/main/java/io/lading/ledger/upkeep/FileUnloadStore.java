package io.lading.ledger.upkeep;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileRemovals;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.file.LedgerFile;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.ledger.ingestion.SchemaVersionStore;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The ledger's side of {@code unload}. */
public final class FileUnloadStore {
  /** An unload that was interrupted has left its files marked, and they still count. */
  private static final String LOADABLE = "NOT (f.removal IS NOT NULL AND f.rows_removed)";

  private final LedgerDatabase database;

  public FileUnloadStore(LedgerDatabase database) {
    this.database = database;
  }

  /** The files that have rows in the table, or may get some. */
  public Stream<LedgerFile> candidates(Ingestion ingestion) {
    return LedgerFile.all(database, ingestion.id(), LOADABLE);
  }

  /**
   * Has the next commit take out the files' rows, and stops all work on them. False, with nothing
   * done, while a commit is open, since that may be publishing one of them.
   */
  public boolean mark(Ingestion ingestion, List<Long> files) {
    Map<String, Object> values =
        Map.of("ingestion", ingestion.id(), "files", files.toArray(Long[]::new));
    return database.locked(
        ingestion.id(),
        handle -> {
          if (handle
              .select(
                  "SELECT id FROM intents WHERE ingestion_id = ? AND state = 'OPEN'",
                  ingestion.id())
              .mapTo(UUID.class)
              .findOne()
              .isPresent()) {
            return false;
          }
          Consumer<String> execute = sql -> handle.createUpdate(sql).bindMap(values).execute();
          // With their rows locked, no worker can claim the files before their runs have let go of
          // them.
          execute.accept(
              """
              UPDATE processed_files f
              SET removal = 'UNLOADED', reload = false, repairing = false, companion = false,
                  published_digest = CASE WHEN published_etag = file_etag THEN published_digest END
              WHERE f.id = ANY(:files) AND
              """
                  + LOADABLE);
          execute.accept(
              "UPDATE run_files SET outcome = 'SET_ASIDE' WHERE outcome IS NULL AND file_id = ANY(:files)");
          String batches = "SELECT batch_token FROM processed_files WHERE id = ANY(:files)";
          execute.accept(
              "WITH revoked AS (UPDATE batches SET state = 'REVOKED', closed_at = now() WHERE state = 'CLAIMED' AND token IN (%s) RETURNING token) "
                      .formatted(batches)
                  + FileTransition.RELEASE.update(
                      "batch_token = NULL, sent_back = true WHERE batch_token IN (TABLE revoked)"));
          SchemaDraftStore.sendBack(handle, ingestion.id(), batches, values);
          // Otherwise their deliveries would go on waiting for them.
          handle
              .createUpdate(
                  FileTransition.UNLOAD.update(
                      """
    error_type = 'UNLOADED', error_message = 'It is being unloaded. The next commit takes out its rows.'
    WHERE f.id = ANY(:files) AND f.status IN ('PENDING', 'FAILED', 'SKIPPED') AND NOT f.rows_removed
    """))
              .bindMap(values)
              .execute();
          FileRemovals.settleEmpty(handle, ingestion.id(), ingestion.spec().table());
          // These have no rows left, because a newer delivery took their place.
          FileRemovals.recordRemoved(handle, "f.id = ANY(:files) AND f.rows_removed", values);
          SchemaVersionStore.markUnusedObsolete(handle, ingestion.id());
          return true;
        });
  }
}
