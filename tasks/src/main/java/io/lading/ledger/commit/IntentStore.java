package io.lading.ledger.commit;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.ProcessIdentity;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionStore;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStatements;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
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
                           EXISTS (SELECT FROM intents WHERE ingestion_id = i.id AND state = 'OPEN'), resetting
                    FROM ingestions i WHERE id = ?
                    """,
                    ingestion.id())
                .map(
                    (row, context) ->
                        new CommitPosition(
                            Optional.ofNullable(row.getString(1)),
                            row.getLong(2),
                            row.getString(3),
                            row.getBoolean(4),
                            row.getBoolean(5)))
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

  /**
   * Brings the run's deliveries up to date, and says whether there is anything to publish or an
   * intent to end. It may give the run more files to read.
   */
  public boolean hasWork(Run run) {
    return database.locked(
        run.ingestion().id(),
        handle -> {
          RunStatements sql = new RunStatements(handle, run);
          return !IntentSelection.of(sql, true).isEmpty()
              || sql.exists(
                  "SELECT FROM intents WHERE ingestion_id = :ingestion AND state = 'OPEN'");
        });
  }

  /** Takes over an abandoned intent, and opens none. */
  public PublishTurn takeOver(Ingestion ingestion, UUID owner) {
    return begin(ingestion, owner, handle -> false);
  }

  /**
   * Takes over an abandoned intent, or else opens one for what can be published.
   *
   * @param atEnd whether the run has read its files
   */
  public PublishTurn begin(Run run, boolean atEnd, UUID owner, Planner planner) {
    return begin(
        run.ingestion(),
        owner,
        handle -> open(new RunStatements(handle, run), atEnd, owner, planner));
  }

  private PublishTurn begin(Ingestion ingestion, UUID owner, Predicate<Handle> open) {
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
          if (free.isEmpty() && !open.test(handle)) {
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

  private static boolean open(RunStatements sql, boolean atEnd, UUID owner, Planner planner) {
    Handle handle = sql.handle();
    Ingestion ingestion = sql.run().ingestion();
    SchemaDraftStore.sendBackStale(handle, ingestion.id());
    int epoch = SchemaDraftStore.epoch(handle, ingestion.id());
    IntentSelection selection = IntentSelection.of(sql, atEnd);
    if (selection.isEmpty()) {
      return false;
    }
    Optional<String> plan =
        planner.plan(
            new SchemaDraftStore.DraftEditor(handle, ingestion),
            SchemaVersionStore.approved(handle, ingestion.id()));
    // Planning may find that the table has changed, and send the batches back.
    if (plan.isEmpty() || SchemaDraftStore.epoch(handle, ingestion.id()) != epoch) {
      return false;
    }
    UUID id = UUID.randomUUID();
    selection.giveTo(id, sql);
    handle.execute(
        """
        INSERT INTO intents (id, ingestion_id, commit_number, owner, process, lease_expires_at, plan, armed, run_id, spec_revision)
        SELECT ?, id, commit_number + 1, ?, '', now(), ?, ?, ?, spec_revision FROM ingestions WHERE id = ?
        """,
        id,
        owner,
        plan.get(),
        !ingestion.spec().refines(),
        sql.run().id(),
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

  /**
   * Whether the spec has stopped taking or reading the intent's files as it did when they were
   * staged.
   */
  public boolean isOfFormerSpec(CommitIntent intent) {
    return database.transaction(
        handle ->
            handle
                .select(
                    "SELECT EXISTS (SELECT FROM intents n JOIN ingestions i ON i.id = n.ingestion_id WHERE n.id = ? AND n.spec_revision <> i.spec_revision)",
                    intent.id())
                .mapTo(Boolean.class)
                .one());
  }

  /** The open intents of the other ingestions that load the same table. */
  public List<CommitIntent> openOnSameTable(Ingestion ingestion) {
    return database.transaction(
        handle ->
            handle
                .select(
                    """
                    SELECT n.id, n.ingestion_id, n.commit_number, n.owner, n.plan
                    FROM ingestions own JOIN ingestions other ON other.table_uuid = own.table_uuid AND other.id <> own.id
                    JOIN intents n ON n.ingestion_id = other.id AND n.state = 'OPEN' WHERE own.id = ?
                    """,
                    ingestion.id())
                .map(
                    (row, context) ->
                        new CommitIntent(
                            row.getObject(1, UUID.class),
                            IngestionStore.withId(handle, row.getLong(2)),
                            row.getLong(3),
                            row.getObject(4, UUID.class),
                            row.getString(5)))
                .list());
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
          Function<String, Set<String>> paths =
              files ->
                  handle
                      .createQuery("SELECT file_path FROM processed_files f WHERE " + files)
                      .bindMap(values(intent))
                      .mapTo(String.class)
                      .set();
          String replaced = "replaces AND batch_token IN " + BATCHES;
          return Optional.of(
              new CommitIntent.Contents(
                  batches,
                  paths.apply(replaced),
                  paths.apply(REMOVED),
                  paths.apply(
                      "records_rejected > 0 AND f.id IN (SELECT id FROM processed_files WHERE %s UNION ALL %s)"
                          .formatted(replaced, REMOVED_IDS)),
                  handle
                      .select(
                          "SELECT unnest(deleted_key_files) FROM intents WHERE id = ?", intent.id())
                      .mapTo(String.class)
                      .list()));
        });
  }

  static final String REMOVED_IDS = "SELECT file_id FROM intent_removals WHERE intent_id = :intent";
  static final String REMOVED = "f.id IN (" + REMOVED_IDS + ")";

  static final String BATCHES =
      "(SELECT token FROM batches WHERE ingestion_id = :ingestion AND state = 'STAGED' AND intent_id = :intent)";

  static Map<String, Object> values(CommitIntent intent) {
    return Map.of(
        "ingestion",
        intent.ingestion().id(),
        "intent",
        intent.id(),
        "byCommit",
        CompanionFiles.areRefinedTogether(intent.ingestion().spec()));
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
