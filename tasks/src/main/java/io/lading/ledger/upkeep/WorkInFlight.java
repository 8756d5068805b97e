package io.lading.ledger.upkeep;

import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.ingestion.Ingestion;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** Gives up an ingestion's claims, staged batches and open intent, for a repair or a reset. */
final class WorkInFlight {
  // A restored ledger does not know what became of them, so maintenance must leave their data
  // files.
  private static final List<String> CANCEL =
      List.of(
          "UPDATE intents SET state = 'VOID', may_be_published = true, plan = NULL, closed_at = now() WHERE ingestion_id = ? AND state = 'OPEN'",
          "UPDATE batches SET state = 'REVOKED', may_be_published = true, closed_at = now() WHERE ingestion_id = ? AND state IN ('CLAIMED', 'STAGED')",
          FileTransition.CANCEL.update(
              "batch_token = NULL, sent_back = true WHERE ingestion_id = ? AND status IN ('PROCESSING', 'STAGED')"),
          "DELETE FROM intent_rows WHERE intent_id IN (SELECT id FROM intents WHERE ingestion_id = ?)",
          "DELETE FROM intent_removals WHERE intent_id IN (SELECT id FROM intents WHERE ingestion_id = ?)",
          "UPDATE deliveries SET intent_id = NULL WHERE ingestion_id = ? AND intent_id IS NOT NULL",
          "DELETE FROM schema_drafts WHERE ingestion_id = ?",
          "UPDATE schema_versions SET status = 'OBSOLETE' WHERE ingestion_id = ? AND status = 'APPROVED'");

  private WorkInFlight() {}

  /** Whether no commit has been settled since the ledger was at this position. */
  static boolean isStillAt(Handle handle, Ingestion ingestion, CommitPosition position) {
    return handle
        .select(
            "SELECT commit_number = ? FROM ingestions WHERE id = ?",
            position.number(),
            ingestion.id())
        .mapTo(Boolean.class)
        .one();
  }

  /**
   * @param table has a commit that shuts out every publisher, and the ledger goes on from that
   */
  static void cancel(Handle handle, Ingestion ingestion, CommitPosition table) {
    CANCEL.forEach(sql -> handle.execute(sql, ingestion.id()));
    handle.execute(
        """
        UPDATE ingestions SET table_uuid = ?, commit_number = ?, commit_id = ?, schema_epoch = schema_epoch + 1,
                              last_full_listing_at = NULL, resetting = false
        WHERE id = ?
        """,
        table.tableUuid().orElseThrow(),
        table.number(),
        table.id(),
        ingestion.id());
  }
}
