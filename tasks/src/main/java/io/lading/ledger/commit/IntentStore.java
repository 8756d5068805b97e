package io.lading.ledger.commit;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.ProcessIdentity;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.ledger.run.Run;
import io.lading.spec.table.TableSpec;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiPredicate;
import org.jdbi.v3.core.Handle;

/** Opens commit intents, one at a time for each ingestion, and says what an intent contains. */
public final class IntentStore {
  /** What a publisher finds when it asks for its turn. */
  public sealed interface PublishTurn {
    /** Nothing is staged. */
    record Idle() implements PublishTurn {}

    /** Another publisher is at work. */
    record Busy() implements PublishTurn {}

    /** An intent to carry out: a new one, or one that somebody left open. */
    record Granted(CommitIntent intent) implements PublishTurn {}
  }

  /** Says what to commit, or nothing if this is no time to. It runs with the ingestion locked. */
  public interface Planner {
    Optional<String> plan(
        SchemaDraftStore.DraftEditor draft, List<SchemaVersionStore.Approved> approved);
  }

  private final LedgerDatabase database;

  public IntentStore(LedgerDatabase database) {
    this.database = database;
  }

  public CommitPosition position(Ingestion ingestion) {
    return database.transaction(
        handle ->
            handle
                .select(
                    """
                    SELECT table_uuid, commit_number, commit_id,
                           EXISTS (SELECT FROM intents WHERE ingestion_id = i.id AND state = 'OPEN')
                    FROM ingestions i WHERE id = ?
                    """,
                    ingestion.id())
                .map(
                    (row, context) ->
                        new CommitPosition(
                            Optional.ofNullable(row.getString(1)),
                            row.getLong(2),
                            row.getString(3),
                            row.getBoolean(4)))
                .one());
  }

  /** Remembers which table this is, unless it remembers another already. */
  public void rememberTable(Ingestion ingestion, String uuid) {
    database.transaction(
        handle ->
            handle.execute(
                "UPDATE ingestions SET table_uuid = ? WHERE id = ? AND table_uuid IS NULL",
                uuid,
                ingestion.id()));
  }

  /** Whether a batch has been waiting to be published for longer than this. */
  public boolean isOverdue(Ingestion ingestion, Duration wait) {
    return database.transaction(
        handle ->
            handle
                .select(
                    """
                    SELECT EXISTS (SELECT FROM batches WHERE ingestion_id = ? AND state = 'STAGED'
                                   AND claimed_at <= now() - ? * interval '1 ms')
                    """,
                    ingestion.id(),
                    wait.toMillis())
                .mapTo(Boolean.class)
                .one());
  }

  /** Takes over an abandoned intent, or else opens one for everything that is staged. */
  public PublishTurn begin(Ingestion ingestion, UUID owner, Planner planner) {
    return begin(
        ingestion,
        owner,
        planner,
        (handle, id) -> handle.execute(TAKE_BATCHES, id, ingestion.id()) > 0);
  }

  /**
   * Takes over an abandoned intent, or else opens one for the run's set once all of that is staged.
   */
  public PublishTurn begin(Run run, FilesSharingPartitions sharing, UUID owner, Planner planner) {
    return begin(
        run.ingestion(), owner, planner, (handle, id) -> new Sets(handle, run).take(id, sharing));
  }

  private PublishTurn begin(
      Ingestion ingestion, UUID owner, Planner planner, BiPredicate<Handle, UUID> takeBatches) {
    return database.locked(
        ingestion.id(),
        handle -> {
          Optional<Boolean> free =
              handle
                  .select(
                      "SELECT owner = ? OR lease_expires_at < clock_timestamp(), process FROM intents WHERE ingestion_id = ? AND state = 'OPEN'",
                      owner,
                      ingestion.id())
                  .map(
                      (row, context) ->
                          row.getBoolean(1) || ProcessIdentity.isKnownDead(row.getString(2)))
                  .findOne();
          if (free.isPresent() && !free.get()) {
            return new PublishTurn.Busy();
          }
          if (free.isEmpty() && !open(handle, ingestion, owner, planner, takeBatches)) {
            return new PublishTurn.Idle();
          }
          return new PublishTurn.Granted(
              handle
                  .select(
                      """
                      UPDATE intents SET owner = ?, process = ?, lease_expires_at = clock_timestamp() + ? * interval '1 ms'
                      WHERE ingestion_id = ? AND state = 'OPEN' RETURNING id, commit_number, plan
                      """,
                      owner,
                      ProcessIdentity.SELF,
                      ingestion.spec().run().lease().toMillis(),
                      ingestion.id())
                  .map(
                      (row, context) ->
                          new CommitIntent(
                              row.getObject(1, UUID.class),
                              ingestion,
                              row.getLong(2),
                              owner,
                              row.getString(3)))
                  .one());
        });
  }

  private static boolean open(
      Handle handle,
      Ingestion ingestion,
      UUID owner,
      Planner planner,
      BiPredicate<Handle, UUID> takeBatches) {
    String staged = " WHERE ingestion_id = ? AND state = 'STAGED'";
    SchemaDraftStore.sendBackStale(handle, ingestion.id());
    if (handle
            .select("SELECT count(*) FROM batches" + staged, ingestion.id())
            .mapTo(Long.class)
            .one()
        == 0) {
      return false;
    }
    Optional<String> plan =
        planner.plan(
            new SchemaDraftStore.DraftEditor(handle, ingestion),
            SchemaVersionStore.approved(handle, ingestion.id()));
    UUID id = UUID.randomUUID();
    if (plan.isEmpty() || !takeBatches.test(handle, id)) {
      return false;
    }
    handle.execute(
        """
        INSERT INTO intents (id, ingestion_id, commit_number, owner, process, lease_expires_at, plan, armed)
        SELECT ?, id, commit_number + 1, ?, '', now(), ?, ? FROM ingestions WHERE id = ?
        """,
        id,
        owner,
        plan.get(),
        !ingestion.spec().refines(),
        ingestion.id());
    return true;
  }

  /**
   * Extends the lease, or ends it with a zero, and says whether the intent is still this owner's.
   */
  public boolean renew(CommitIntent intent, Duration lease) {
    return database.transaction(
        handle ->
            handle.execute(
                    """
                    UPDATE intents SET lease_expires_at = clock_timestamp() + ? * interval '1 ms'
                    WHERE id = ? AND owner = ? AND state = 'OPEN'
                    """,
                    lease.toMillis(),
                    intent.id(),
                    intent.owner())
                == 1);
  }

  /** What the intent publishes. Empty once somebody has closed it. */
  public Optional<CommitIntent.Contents> contents(CommitIntent intent) {
    return database.locked(
        intent.ingestion().id(),
        handle -> {
          if (!isOpen(handle, intent)) {
            return Optional.empty();
          }
          List<CommitIntent.StagedBatch> batches =
              handle
                  .createQuery(
                      "SELECT token, data_files, reject_files FROM batches WHERE token IN "
                          + BATCHES
                          + " ORDER BY claimed_at")
                  .bindMap(values(intent))
                  .map(
                      (row, context) ->
                          new CommitIntent.StagedBatch(
                              row.getObject(1, UUID.class), texts(row, 2), texts(row, 3)))
                  .list();
          String replaced =
              "SELECT file_path FROM processed_files WHERE replaces AND batch_token IN " + BATCHES;
          return Optional.of(
              new CommitIntent.Contents(
                  batches,
                  handle.createQuery(replaced).bindMap(values(intent)).mapTo(String.class).set(),
                  handle
                      .createQuery(replaced + " AND records_rejected > 0")
                      .bindMap(values(intent))
                      .mapTo(String.class)
                      .set()));
        });
  }

  // A publisher holds its data files and replaced paths in memory, so a huge run takes several.
  private static final String TAKE_BATCHES =
      """
      UPDATE batches SET intent_id = ?
      WHERE token IN (
          SELECT token FROM (
              SELECT token, sum(weight) OVER (ORDER BY claimed_at, token) - weight AS weight_before
              FROM batches b, LATERAL (
                  SELECT 20 * cardinality(data_files) + count(*) AS weight
                  FROM processed_files WHERE batch_token = b.token AND replaces) w
              WHERE ingestion_id = ? AND state = 'STAGED') staged
          WHERE weight_before < 200000)
      """;

  static final String BATCHES =
      "(SELECT token FROM batches WHERE ingestion_id = :ingestion AND state = 'STAGED' AND intent_id = :intent)";

  static Map<String, Object> values(CommitIntent intent) {
    return Map.of(
        "ingestion",
        intent.ingestion().id(),
        "intent",
        intent.id(),
        "byPartition",
        intent.ingestion().spec().table().mode() == TableSpec.Mode.OVERWRITE_PARTITIONS);
  }

  private static List<String> texts(ResultSet row, int column) throws SQLException {
    return List.of((String[]) row.getArray(column).getArray());
  }

  static boolean isOpen(Handle handle, CommitIntent intent) {
    return handle
            .select("SELECT count(*) FROM intents WHERE id = ? AND state = 'OPEN'", intent.id())
            .mapTo(Long.class)
            .one()
        == 1;
  }
}
