package io.lading.ledger.upkeep;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.RunStore;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * Finds what maintenance may delete, and deletes old history. A file's own row is never deleted
 * here, because the file would then be loaded again.
 */
public final class LedgerCleanup {
  private static final String OLD = " < now() - :age * interval '1 ms'";
  private static final String OLD_RUNS =
      "(SELECT id FROM runs WHERE ingestion_id = :ingestion AND coalesce(ended_at, started_at)"
          + OLD
          + ")";
  private static final List<String> OLD_DETAIL =
      List.of(
          "run_files WHERE run_id IN " + OLD_RUNS,
          "listings WHERE run_id IN " + OLD_RUNS,
          "listed_control_files WHERE run_id IN " + OLD_RUNS,
          "batches WHERE ingestion_id = :ingestion AND closed_at" + OLD,
          "intents WHERE ingestion_id = :ingestion AND closed_at" + OLD,
          "file_history WHERE file_id IN (SELECT id FROM processed_files WHERE ingestion_id = :ingestion) AND recorded_at"
              + OLD);

  private final LedgerDatabase database;

  public LedgerCleanup(LedgerDatabase database) {
    this.database = database;
  }

  /**
   * The tokens whose data files no commit has published, or ever will: those of revoked and refined
   * batches, and of void intents. A published file is left to snapshot expiry, because another
   * table may share the folder. A token that the ledger does not know is not among them.
   */
  public Set<UUID> unpublishedTokens(Ingestion ingestion) {
    return database.transaction(
        handle ->
            handle
                .createQuery(
                    """
                    SELECT token FROM batches
                    WHERE ingestion_id = :ingestion
                      AND (state = 'REVOKED' AND NOT may_be_published
                           OR state = 'PUBLISHED' AND intent_id IN (SELECT id FROM intents WHERE steps IS NOT NULL))
                    UNION ALL
                    SELECT id FROM intents WHERE ingestion_id = :ingestion AND state = 'VOID' AND NOT may_be_published
                    """)
                .bind("ingestion", ingestion.id())
                .mapTo(UUID.class)
                .set());
  }

  /**
   * By token, the snapshot of each commit. Other attempts at that commit wrote files with the same
   * token.
   */
  public Map<UUID, Long> committedTokens(Ingestion ingestion) {
    return database.transaction(
        handle ->
            handle
                .select(
                    "SELECT id, snapshot_id FROM intents WHERE ingestion_id = ? AND state = 'COMMITTED'",
                    ingestion.id())
                .map((row, context) -> Map.entry(row.getObject(1, UUID.class), row.getLong(2)))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
  }

  /** The number of rows that {@link #removeDetail} would remove. */
  public long countDetail(Ingestion ingestion, Duration age) {
    return database.transaction(
        handle ->
            OLD_DETAIL.stream()
                .mapToLong(
                    rows ->
                        handle
                            .createQuery("SELECT count(*) FROM " + rows)
                            .bindMap(values(ingestion, age))
                            .mapTo(Long.class)
                            .one())
                .sum());
  }

  private static Map<String, Object> values(Ingestion ingestion, Duration age) {
    return Map.of("ingestion", ingestion.id(), "age", age.toMillis());
  }

  /**
   * Removes the detail that is older than this, and gives the number of rows. Runs keep their
   * totals.
   */
  public long removeDetail(Ingestion ingestion, Duration age) {
    Map<String, Object> values = values(ingestion, age);
    return database.locked(
        ingestion.id(),
        handle -> {
          // Without its files, an unfinished run would pass for an idle one.
          List<Long> unfinished =
              handle
                  .createQuery(RunStore.FAIL + "id IN " + OLD_RUNS + " RETURNING id")
                  .bindMap(values)
                  .bind("why", "It never ended.")
                  .mapTo(Long.class)
                  .list();
          handle
              .createUpdate(
                  """
                  UPDATE runs SET archived = true,
                                  ended_at = CASE WHEN id = ANY(:unfinished) THEN started_at ELSE ended_at END
                  WHERE id = ANY(:unfinished) OR NOT archived AND id IN
                  """
                      + OLD_RUNS)
              .bindMap(values)
              .bindArray("unfinished", Long.class, unfinished)
              .execute();
          return OLD_DETAIL.stream()
              .mapToLong(
                  rows -> handle.createUpdate("DELETE FROM " + rows).bindMap(values).execute())
              .sum();
        });
  }
}
