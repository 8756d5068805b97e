package io.lading.ledger.run;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import java.util.List;
import java.util.stream.Stream;

/**
 * The ledger's side of continuous loading: whether a run may have work, and forgetting one that had
 * none.
 */
public final class WatchedRunStore {
  public static final String TRIGGER = "watch";

  /**
   * What a watcher compares from round to round.
   *
   * @param work changes whenever the files, removals or events that wait for a run do. Empty if
   *     there are none.
   */
  public record LedgerState(long commitNumber, String work) {}

  private final LedgerDatabase database;

  public WatchedRunStore(LedgerDatabase database) {
    this.database = database;
  }

  /** It reads no row of a loaded file. */
  public LedgerState state(Ingestion ingestion) {
    return database.statements(
        handle ->
            handle
                .select(
                    """
        SELECT commit_number, concat(
          (SELECT 'files ' || count(*) || ' ' || sum(id * generation) FROM processed_files
           WHERE ingestion_id = i.id AND status IN ('PENDING', 'PROCESSING', 'STAGED')),
          (SELECT ' removals ' || sum(id) FROM processed_files
           WHERE ingestion_id = i.id AND removal <> 'UNCONFIRMED' AND NOT rows_removed),
          (SELECT ' events ' || count(*) || ' ' || max(noticed_at) FROM notices WHERE ingestion_id = i.id))
        FROM ingestions i WHERE id = ?
        """,
                    ingestion.id())
                .map((row, context) -> new LedgerState(row.getLong(1), row.getString(2)))
                .one());
  }

  /**
   * Deletes a run that has changed nothing and tells nothing new: it finished, as the one before it
   * did, or it could not, like the watcher's run before it.
   *
   * @param problems why it has failed. They replace those of the earlier run.
   */
  public boolean forgetIfIdle(Run run, boolean finished, List<String> problems) {
    return database.locked(
        run.ingestion().id(),
        handle -> {
          RunStatements sql =
              new RunStatements(handle, run)
                  .with("finished", finished)
                  .with("trigger", TRIGGER)
                  .with(
                      "problems",
                      problems.stream().map(LedgerDatabase::escapeNul).toArray(String[]::new));
          String last =
              "(SELECT id FROM runs WHERE ingestion_id = :ingestion AND ended_at IS NOT NULL ORDER BY ended_at DESC LIMIT 1)";
          // Only a run that has finished has a metadata location.
          boolean worthKeeping =
              sql.exists(
                  """
          SELECT FROM runs r JOIN ingestions i ON i.id = r.ingestion_id LEFT JOIN runs last ON last.id = %s
          WHERE r.id = :run AND (r.snapshot_id IS NOT NULL OR i.last_new_file_at >= r.started_at
            OR EXISTS (SELECT FROM run_files WHERE run_id = r.id AND outcome IS NOT NULL)
            OR CASE WHEN :finished THEN last.id IS NOT NULL AND last.metadata_location IS NULL
                 ELSE last.trigger IS DISTINCT FROM :trigger OR last.metadata_location IS NOT NULL END)
          """
                      .formatted(last));
          if (!worthKeeping) {
            sql.update("UPDATE runs SET errors = :problems WHERE NOT :finished AND id = " + last);
            Stream.of("run_files", "listings", "listed_control_files")
                .forEach(table -> sql.update("DELETE FROM " + table + " WHERE run_id = :run"));
            sql.update("DELETE FROM runs WHERE id = :run");
          }
          return !worthKeeping;
        });
  }
}
