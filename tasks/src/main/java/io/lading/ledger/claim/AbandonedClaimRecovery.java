package io.lading.ledger.claim;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.ProcessIdentity;
import io.lading.ledger.file.FileHistory;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.ingestion.Ingestion;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jdbi.v3.core.Handle;

/**
 * Takes files back from dead and frozen workers, and fails a file that keeps killing its workers.
 */
public final class AbandonedClaimRecovery {
  private final LedgerDatabase database;

  public AbandonedClaimRecovery(LedgerDatabase database) {
    this.database = database;
  }

  /** The claims that {@link #takeBackAbandoned} would revoke. */
  public List<UUID> tokens(Ingestion ingestion) {
    return database.transaction(handle -> abandoned(handle, ingestion, ""));
  }

  /** Revokes the claims of dead and frozen workers, and gives the number of files taken back. */
  public long takeBackAbandoned(Ingestion ingestion) {
    if (tokens(ingestion).isEmpty()) {
      return 0;
    }
    return database.locked(
        ingestion.id(),
        handle -> {
          List<UUID> tokens = abandoned(handle, ingestion, " FOR UPDATE");
          handle
              .createUpdate(
                  "UPDATE batches SET state = 'REVOKED', closed_at = now(), abandoned = true WHERE token = ANY(:tokens)")
              .bindArray("tokens", UUID.class, tokens)
              .execute();
          long files =
              handle
                  .createUpdate(
                      FileTransition.RELEASE.update(
                          """
                      batch_token = NULL, suspect = true,
                      deaths = deaths + CASE WHEN f.id = b.suspect_id THEN 1 ELSE 0 END
                      FROM batches b WHERE b.token = ANY(:tokens) AND f.batch_token = b.token
                      """))
                  .bindArray("tokens", UUID.class, tokens)
                  .execute();
          failFilesThatKillWorkers(handle, ingestion);
          return files;
        });
  }

  private static List<UUID> abandoned(Handle handle, Ingestion ingestion, String lock) {
    return handle
        .select(
            "SELECT token, process, lease_expires_at < clock_timestamp() FROM batches WHERE ingestion_id = ? AND state = 'CLAIMED'"
                + lock,
            ingestion.id())
        .map(
            (row, context) ->
                Map.entry(
                    row.getObject(1, UUID.class),
                    row.getBoolean(3) || ProcessIdentity.isKnownDead(row.getString(2))))
        .filter(Map.Entry::getValue)
        .map(Map.Entry::getKey)
        .list();
  }

  // The first death only makes suspects, so with max_retries: 3 the third one fails the file.
  private static void failFilesThatKillWorkers(Handle handle, Ingestion ingestion) {
    FileHistory.recording(
            handle,
            FileTransition.FAIL_QUEUED.update(
                """
            processed_at = now(), error_type = 'WORKER_DIED', retry_count = deaths,
            error_message = format('%s workers died while reading this file alone, most likely out of memory. '
                    || 'Give the shards more, then run: lading retry %s', deaths, :name) ||
            """
                    + FileHistory.ROWS_KEPT
                    + "WHERE ingestion_id = :ingestion AND status = 'PENDING' AND deaths >= :deaths"))
        .bind("ingestion", ingestion.id())
        .bind("name", ingestion.name())
        .bind("deaths", Math.max(2, ingestion.spec().run().maxRetries() - 1))
        .mapTo(Long.class)
        .one();
  }
}
