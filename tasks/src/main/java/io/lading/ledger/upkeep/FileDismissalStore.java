package io.lading.ledger.upkeep;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileHistory;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.file.LedgerFile;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.spec.source.PathGlob;
import java.util.List;
import java.util.Map;

/**
 * Gives up on files that did not load, so that they no longer count against the ingestion's health.
 */
public final class FileDismissalStore {
  private static final String TROUBLED =
      "f.status = 'FAILED' OR f.status = 'SKIPPED' AND f.error_type IN ('TOO_LARGE', 'ARCHIVED', 'SCHEMA_CONFLICT', 'INCOMPLETE')";

  // The cause stays in the message, for whoever asks later why the file is missing.
  private static final String DISMISS =
      FileTransition.DISMISS.update(
          """
          error_type = 'DISMISSED', processed_at = now(), claimed_etag = NULL, schema_version_id = NULL,
          error_message = 'It was dismissed, and loads again when it changes or is reloaded. Before that: ' || error_message
          WHERE f.id = ANY(:files) AND f.error_type <> 'INCOMPLETE' AND (%s)
          """
              .formatted(TROUBLED));

  // A delivery is published whole, so it cannot go on without the file.
  private static final String GIVE_UP_DELIVERIES =
      """
      UPDATE deliveries d SET status = CASE WHEN in_table THEN 'LOADED' ELSE 'SKIPPED' END
      WHERE d.status = 'FAILED' AND d.id IN (SELECT delivery_id FROM processed_files WHERE id = ANY(:files))
        AND NOT EXISTS (SELECT FROM processed_files f WHERE f.delivery_id = d.id AND f.error_type <> 'INCOMPLETE' AND (%s))
      RETURNING id
      """
          .formatted(TROUBLED);

  /** How many files were dismissed, and how many deliveries were given up with them. */
  public record Dismissal(long files, long deliveries) {}

  private final LedgerDatabase database;

  public FileDismissalStore(LedgerDatabase database) {
    this.database = database;
  }

  public Dismissal dismiss(Ingestion ingestion, PathGlob glob) {
    Long[] files =
        LedgerFile.inChunks(
                database,
                ingestion.id(),
                TROUBLED,
                file -> ingestion.spec().source().matches(glob, file.path()))
            .flatMap(List::stream)
            .toArray(Long[]::new);
    return database.locked(
        ingestion.id(),
        handle -> {
          long dismissed =
              FileHistory.recording(handle, DISMISS).bind("files", files).mapTo(Long.class).one();
          Long[] deliveries =
              handle
                  .createQuery(GIVE_UP_DELIVERIES)
                  .bind("files", files)
                  .mapTo(Long.class)
                  .list()
                  .toArray(Long[]::new);
          FileHistory.recordUncounted(
              handle,
              FileTransition.SET_ASIDE,
              "error_type = 'SUPERSEDED', error_message = 'Its delivery was given up, because a file that it needs was dismissed or rejected.'",
              "f.delivery_id = ANY(:ids) AND f.error_type = 'INCOMPLETE'",
              Map.of("ids", deliveries));
          SchemaVersionStore.markUnusedObsolete(handle, ingestion.id());
          return new Dismissal(dismissed, deliveries.length);
        });
  }
}
