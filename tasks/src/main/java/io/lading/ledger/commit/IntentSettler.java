package io.lading.ledger.commit;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.delivery.DeliveryPublication;
import io.lading.ledger.file.FileHistory;
import io.lading.ledger.file.FileRemovals;
import io.lading.ledger.file.FileRequeuer;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.spec.IngestionSpec;
import io.lading.spec.table.TableSpec;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Closes a commit intent. Either its files are marked as loaded, or its batches wait for the next
 * intent.
 */
public final class IntentSettler {
  private final LedgerDatabase database;

  public IntentSettler(LedgerDatabase database) {
    this.database = database;
  }

  /** The table has the intent's commit: its files are loaded. Anybody who saw that may say so. */
  public void settle(
      CommitIntent intent, long snapshotId, long bytesAdded, SchemaVersionStore.Applied schema) {
    database.locked(
        intent.ingestion().id(),
        handle -> {
          if (!IntentStore.isOpen(handle, intent)) {
            return false;
          }
          Consumer<String> execute =
              sql ->
                  handle
                      .createUpdate(sql)
                      .bindMap(IntentStore.values(intent))
                      .bind("snapshot", snapshotId)
                      .bind("bytes", bytesAdded)
                      .execute();
          execute.accept(
              """
              UPDATE runs SET snapshot_id = :snapshot, bytes_written = bytes_written + :bytes,
                  transforms = transforms || coalesce((SELECT steps FROM intents WHERE id = :intent), '[]')
              WHERE id IN (SELECT run_id FROM intents WHERE id = :intent AND EXISTS (SELECT FROM intent_removals WHERE intent_id = :intent)
                           UNION ALL
                           SELECT r.run_id FROM run_files r JOIN processed_files f ON f.id = r.file_id
                           WHERE r.outcome IS NULL AND f.batch_token IN
              """
                  + IntentStore.BATCHES
                  + ")");
          execute.accept(RefinementStore.APPLY);
          IngestionSpec spec = intent.ingestion().spec();
          if (spec.readsOwnTable()) {
            execute.accept(CompanionFiles.RELOAD_BAD_LOSERS);
            execute.accept(CompanionFiles.QUEUE_LATER_LOSERS);
          } else if (CompanionFiles.areRefinedTogether(spec)) {
            execute.accept(CompanionFiles.RELOAD_BAD_LOSERS);
            execute.accept(JOIN_MATES);
          }
          FileHistory.recording(handle, SETTLE)
              .bindMap(IntentStore.values(intent))
              .bind("keepsOrder", spec.readsOwnTable())
              .bind("merges", spec.table().mode() == TableSpec.Mode.MERGE)
              .mapTo(Long.class)
              .one();
          DeliveryPublication.recordCommitted(handle, intent.id(), snapshotId);
          settleRemovals(handle, intent);
          execute.accept(
              "UPDATE batches SET state = 'PUBLISHED', closed_at = now(), data_files = NULL, reject_files = NULL WHERE token IN "
                  + IntentStore.BATCHES);
          SchemaVersionStore.record(handle, intent.ingestion().id(), schema);
          close(handle, intent, "COMMITTED", intent.id().toString(), snapshotId);
          return true;
        });
  }

  // Files that could not be read again stay with the others.
  private static final String JOIN_MATES =
      """
      UPDATE processed_files SET refined_with = (SELECT commit_number FROM intents WHERE id = :intent)
      WHERE ingestion_id = :ingestion AND refined_with IN (SELECT refined_with FROM processed_files WHERE replaces AND batch_token IN %s)
      """
          .formatted(IntentStore.BATCHES);

  private static void settleRemovals(Handle handle, CommitIntent intent) {
    Map<String, Object> values = IntentStore.values(intent);
    if (handle
        .createQuery(IntentStore.REMOVED_IDS + " LIMIT 1")
        .bindMap(values)
        .mapTo(Long.class)
        .findOne()
        .isEmpty()) {
      return;
    }
    FileRemovals.recordRemoved(handle, IntentStore.REMOVED, values);
    // A file may have come back while its rows were being removed.
    handle
        .createUpdate(
            FileTransition.REQUEUE.update(
                FileRequeuer.START_OVER
                    + """
                    WHERE %s AND f.removal IS NULL AND NOT f.dropped AND NOT f.unload_pending
                      AND NOT EXISTS (SELECT FROM deliveries WHERE id = f.delivery_id AND replaces = 'SCOPE' AND NOT in_table)
                    """
                        .formatted(IntentStore.REMOVED)))
        .bindMap(values)
        .execute();
  }

  // The staged version is published whatever happened since. If another is wanted by now, the
  // file is queued again, and that one will replace it.
  private static final String SETTLE =
      FileTransition.PUBLISH.update(
          """
      sent_back = generation <> claimed_generation,
      reload = reload AND generation <> claimed_generation,
      records_ingested = records_read + CASE WHEN replaces THEN 0 ELSE records_ingested END,
      records_rejected = rejects_read + CASE WHEN replaces THEN 0 ELSE records_rejected END,
      published_etag = claimed_etag,
      published_stamp = CASE WHEN i.steps IS NOT NULL THEN published_stamp
                                 ELSE greatest(CASE WHEN records_read > 0 THEN b.claimed_at END,
                                               CASE WHEN NOT replaces THEN published_stamp END) END,
      records_in_table = CASE WHEN i.steps IS NOT NULL THEN records_in_table
                                  WHEN NOT replaces THEN records_in_table + records_read END,
      refined_with = CASE WHEN :keepsOrder THEN coalesce(f.refined_with, i.commit_number) WHEN :byCommit THEN i.commit_number END,
      published_delivery_id = b.delivery_id, published_digest = claimed_digest, rows_removed = false, unload_pending = false, after_load = NULL,
      merged_at = CASE WHEN :merges THEN coalesce(claimed_place, (
          SELECT min(claimed_at) FROM batches WHERE ingestion_id = :ingestion AND state IN ('CLAIMED', 'STAGED'))) END,
      kept_place = :merges AND claimed_place IS NOT NULL, repairing = repairing AND generation <> claimed_generation,
      companion = false, batch_token = NULL, processed_at = now()
      FROM batches b JOIN intents i ON i.id = b.intent_id
      WHERE b.ingestion_id = :ingestion AND b.state = 'STAGED' AND b.intent_id = :intent
        AND f.batch_token = b.token
      """);

  /**
   * The table has an empty commit under the intent's number, so the intent can never land. Its
   * batches wait for the next one, but for those whose data files are lost.
   */
  public void closeAsVoid(CommitIntent intent, String commitId, Set<UUID> lost) {
    database.locked(
        intent.ingestion().id(),
        handle -> {
          if (!IntentStore.isOpen(handle, intent)) {
            return false;
          }
          freeBatches(handle, intent, lost);
          close(handle, intent, "VOID", commitId, null);
          return true;
        });
  }

  /**
   * Closes an intent that nobody has tried to commit, and leaves its number unused and its batches
   * staged. False if it is too late for that.
   *
   * @param lost the batches whose data files are gone, which are read again
   */
  public boolean withdraw(CommitIntent intent, Set<UUID> lost) {
    return database.locked(
        intent.ingestion().id(),
        handle -> {
          String sql =
              "UPDATE intents SET state = 'VOID', plan = NULL, closed_at = now() WHERE id = ? AND owner = ? AND state = 'OPEN' AND NOT armed";
          boolean withdrawn = handle.execute(sql, intent.id(), intent.owner()) == 1;
          if (withdrawn) {
            freeBatches(handle, intent, lost);
          }
          return withdrawn;
        });
  }

  private static void freeBatches(Handle handle, CommitIntent intent, Set<UUID> lost) {
    handle
        .createUpdate(
            "UPDATE batches SET intent_id = NULL, schema_epoch = CASE WHEN token = ANY(:lost) THEN 0 ELSE schema_epoch END WHERE token IN "
                + IntentStore.BATCHES)
        .bindMap(IntentStore.values(intent))
        .bindArray("lost", UUID.class, lost)
        .execute();
    handle.execute("UPDATE deliveries SET intent_id = NULL WHERE intent_id = ?", intent.id());
    handle.execute("DELETE FROM intent_removals WHERE intent_id = ?", intent.id());
    SchemaDraftStore.sendBackStale(handle, intent.ingestion().id());
  }

  private static void close(
      Handle handle,
      CommitIntent intent,
      String state,
      String commitId,
      @Nullable Long snapshotId) {
    RefinementStore.forget(handle, intent);
    handle.execute("DELETE FROM intent_removals WHERE intent_id = ?", intent.id());
    handle.execute(
        "UPDATE intents SET state = ?, snapshot_id = CAST(? AS bigint), plan = NULL, deleted_key_files = '{}', closed_at = now() WHERE id = ?",
        state,
        snapshotId,
        intent.id());
    handle.execute(
        "UPDATE ingestions SET commit_number = ?, commit_id = ? WHERE id = ?",
        intent.number(),
        commitId,
        intent.ingestion().id());
  }
}
