package io.lading.ledger.relocate;

import io.lading.ledger.db.LedgerDatabase;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;

/** Fits a ledger to the new place of its home and its warehouse. */
public final class RelocationStore {
  private final LedgerDatabase database;

  public RelocationStore(LedgerDatabase database) {
    this.database = database;
  }

  /** Deleted ones too, since they go on where they stopped if they are made again. */
  public List<String> ingestionNames() {
    return database.transaction(
        handle ->
            handle.select("SELECT name FROM ingestions ORDER BY name").mapTo(String.class).list());
  }

  /** When the first ingestion was made. */
  public Optional<Instant> firstUse() {
    return database.transaction(
        handle ->
            handle.select("SELECT min(created_at) FROM ingestions").mapTo(Instant.class).findOne());
  }

  /** The processes that a copy's ledger names may be alive, but they work for the original. */
  public void endLeases() {
    database.transaction(
        handle ->
            handle
                .createScript(
                    """
                    UPDATE batches SET lease_expires_at = now() WHERE state = 'CLAIMED';
                    UPDATE intents SET lease_expires_at = now() WHERE state = 'OPEN';
                    UPDATE runs SET alive_until = now()
                    WHERE ended_at IS NULL AND (process IS NOT NULL OR alive_until IS NOT NULL);
                    """)
                .execute());
  }

  /**
   * Changes every path into the warehouse.
   *
   * @param stagedFile takes and gives the description of a staged data file
   */
  public void moveWarehouse(UnaryOperator<String> location, UnaryOperator<String> stagedFile) {
    database.stream(
        handle -> {
          moveStaged(handle, "batches", "token", "data_files", stagedFile);
          moveStaged(handle, "batches", "token", "reject_files", stagedFile);
          moveStaged(handle, "intents", "id", "deleted_key_files", stagedFile);
          PreparedBatch runs =
              handle.prepareBatch("UPDATE runs SET metadata_location = ? WHERE id = ?");
          handle
              .select("SELECT id, metadata_location FROM runs WHERE metadata_location IS NOT NULL")
              .map((row, context) -> Map.entry(row.getLong(1), row.getString(2)))
              .forEach(run -> runs.add(location.apply(run.getValue()), run.getKey()));
          runs.execute();
        });
  }

  private static void moveStaged(
      Handle handle, String table, String key, String column, UnaryOperator<String> stagedFile) {
    handle
        .select(
            "SELECT %2$s, %3$s FROM %1$s WHERE cardinality(%3$s) > 0 FOR UPDATE"
                .formatted(table, key, column))
        .map(
            (row, context) ->
                Map.entry(row.getString(1), List.of((String[]) row.getArray(2).getArray())))
        .list()
        .forEach(
            row ->
                handle
                    .createUpdate(
                        "UPDATE %1$s SET %3$s = :files WHERE %2$s = CAST(:key AS uuid)"
                            .formatted(table, key, column))
                    .bind("key", row.getKey())
                    .bindArray(
                        "files", String.class, row.getValue().stream().map(stagedFile).toList())
                    .execute());
  }
}
