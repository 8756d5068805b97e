package io.lading.ledger.commit;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.run.Run;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/**
 * For an intent whose rows go through Spark: finds its files, and records how many rows each gains
 * and loses.
 */
public final class RefinementStore {
  /**
   * An intent's files.
   *
   * @param companions those that are read again only for the others' sake
   * @param later other files, of a later set, that have rows in the table
   */
  public record IntentFiles(Set<String> paths, Set<String> companions, Set<String> later) {}

  /**
   * What a commit does to one file's rows in the table.
   *
   * @param cleared whether all of its earlier rows leave, however many the ledger knows of
   * @param stamp the latest {@code _ingested_at} of those that arrive
   */
  public record RowCountChange(
      String path, long arrived, long departed, boolean cleared, Optional<Instant> stamp) {}

  private static final String OF_INTENT =
      " FROM processed_files WHERE batch_token IN " + IntentStore.BATCHES;

  private final LedgerDatabase database;

  public RefinementStore(LedgerDatabase database) {
    this.database = database;
  }

  /** The run's files that are staged to replace their own rows. */
  public Set<String> changed(Run run) {
    return database.transaction(handle -> new Sets(handle, run).changed());
  }

  public IntentFiles intentFiles(CommitIntent intent) {
    return database.locked(
        intent.ingestion().id(),
        handle -> {
          Function<String, Set<String>> paths =
              from ->
                  handle
                      .createQuery("SELECT file_path" + from)
                      .bind("ingestion", intent.ingestion().id())
                      .bind("intent", intent.id())
                      .mapTo(String.class)
                      .set();
          String set = "(SELECT max(set_id)" + OF_INTENT + ")";
          return new IntentFiles(
              paths.apply(OF_INTENT),
              paths.apply(OF_INTENT + " AND companion"),
              paths.apply(
                  " FROM processed_files WHERE ingestion_id = :ingestion AND records_in_table > 0 AND published_set > "
                      + set));
        });
  }

  /**
   * Records what the commit is going to do. False if the intent is no longer this owner's, who must
   * then not try it.
   *
   * @param steps a JSON array, for the run's record
   */
  public boolean arm(CommitIntent intent, String steps, List<RowCountChange> tallies) {
    return database.locked(
        intent.ingestion().id(),
        handle -> {
          String sql =
              "UPDATE intents SET armed = true, steps = CAST(? AS jsonb) WHERE id = ? AND owner = ? AND state = 'OPEN'";
          if (handle.execute(sql, steps, intent.id(), intent.owner()) == 0) {
            return false;
          }
          forget(handle, intent);
          handle
              .createUpdate(
                  "INSERT INTO intent_rows SELECT :intent, * FROM unnest(:paths, :arrived, :departed, :cleared, CAST(:stamps AS timestamptz[]))")
              .bind("intent", intent.id())
              .bindArray(
                  "paths",
                  String.class,
                  tallies.stream().map(change -> LedgerDatabase.escapeNul(change.path())).toList())
              .bindArray(
                  "arrived", Long.class, tallies.stream().map(RowCountChange::arrived).toList())
              .bindArray(
                  "departed", Long.class, tallies.stream().map(RowCountChange::departed).toList())
              .bindArray(
                  "cleared", Boolean.class, tallies.stream().map(RowCountChange::cleared).toList())
              .bindArray(
                  "stamps",
                  String.class,
                  tallies.stream()
                      .map(change -> change.stamp().map(Instant::toString).orElse(null))
                      .toList())
              .execute();
          return true;
        });
  }

  // A merge or an overwrite also displaces the rows of other ingestions that feed the table.
  static final String APPLY =
      """
      UPDATE processed_files f
      SET records_in_table = t.arrived + CASE WHEN t.cleared THEN 0
                                              ELSE coalesce(f.records_in_table, f.records_ingested) - t.departed END,
          published_stamp = CASE WHEN t.arrived > 0 THEN t.stamp
                                 WHEN t.cleared OR coalesce(f.records_in_table, f.records_ingested) = t.departed THEN NULL
                                 ELSE f.published_stamp END,
          displaced = t.arrived = 0 AND (f.displaced OR t.departed > 0)
      FROM intent_rows t, ingestions i
      WHERE t.intent_id = :intent AND i.table_name = (SELECT table_name FROM ingestions WHERE id = :ingestion)
        AND f.ingestion_id = i.id AND f.file_path = t.file_path
      """;

  static void forget(Handle handle, CommitIntent intent) {
    handle.execute("DELETE FROM intent_rows WHERE intent_id = ?", intent.id());
  }
}
