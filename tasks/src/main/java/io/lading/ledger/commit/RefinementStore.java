package io.lading.ledger.commit;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileHistory;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.spec.IngestionSpec;
import io.lading.spec.table.TableSpec;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;

/**
 * For an intent whose rows go through Spark: finds its files, and records how many rows each gains
 * and loses.
 */
public final class RefinementStore {
  /**
   * An intent's files.
   *
   * @param absentMates files that should have been refined with them, and could not be read again
   * @param unreadLosers files that could not be read again, and had rows dropped that might now be
   *     wanted
   * @param ranks for an overwrite: by path, the order of the intent's deliveries, and of those in
   *     the table that are no older. A file that is not here is older than all of them.
   * @param places for a merge, the files that keep their place in its order
   */
  public record IntentFiles(
      Set<String> paths,
      Set<String> absentMates,
      List<String> unreadLosers,
      Map<String, Integer> ranks,
      Places places) {}

  /**
   * A file that is read again unchanged is merged as of the time when it was first merged.
   *
   * @param arriving that time, by path, for the intent's files of this kind
   * @param published the same for the files whose rows or deletions cannot show it. Empty if none
   *     arrives.
   */
  public record Places(Map<String, Instant> arriving, Map<String, Instant> published) {}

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

  public IntentFiles intentFiles(CommitIntent intent) {
    IngestionSpec spec = intent.ingestion().spec();
    return database.locked(
        intent.ingestion().id(),
        handle -> {
          Function<String, Query> query =
              sql -> handle.createQuery(sql).bindMap(IntentStore.values(intent));
          return new IntentFiles(
              query.apply("SELECT file_path" + OF_INTENT).mapTo(String.class).set(),
              spec.comparesRows() && !spec.readsOwnTable()
                  ? query.apply(ABSENT_MATES).mapTo(String.class).set()
                  : Set.of(),
              CompanionFiles.areRefinedTogether(spec)
                  ? query.apply(CompanionFiles.UNREAD_LOSERS).mapTo(String.class).list()
                  : List.of(),
              spec.table().mode().overwrites()
                  ? query
                      .apply(RANKS)
                      .map((row, context) -> Map.entry(row.getString(1), row.getInt(2)))
                      .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue))
                  : Map.of(),
              places(spec.table(), query));
        });
  }

  private static Places places(TableSpec table, Function<String, Query> query) {
    Map<String, Instant> arriving =
        table.mode() == TableSpec.Mode.MERGE
            ? times(
                query.apply(
                    "SELECT file_path, claimed_place"
                        + OF_INTENT
                        + " AND claimed_place IS NOT NULL"))
            : Map.of();
    if (arriving.isEmpty()) {
      return new Places(Map.of(), Map.of());
    }
    return new Places(
        arriving,
        times(
            query
                .apply(
                    """
                    SELECT file_path, merged_at FROM processed_files WHERE ingestion_id = :ingestion AND kept_place
                    UNION
                    SELECT file_path, merged_at FROM processed_files
                    WHERE :deletes AND ingestion_id = :ingestion AND merged_at >= :earliest
                    """)
                .bind("deletes", table.deleteWhen().isPresent() && table.orderBy().isEmpty())
                .bind("earliest", Collections.min(arriving.values()).atOffset(ZoneOffset.UTC))));
  }

  private static Map<String, Instant> times(Query query) {
    return query
        .map(
            (row, context) ->
                Map.entry(row.getString(1), row.getObject(2, OffsetDateTime.class).toInstant()))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  private static final String ABSENT_MATES =
      """
      WITH changed AS (SELECT CASE WHEN replaces THEN refined_with END AS refined_with, delivery_id %s)
      SELECT file_path FROM processed_files f
      WHERE %s AND coalesce(f.records_in_table, f.records_ingested) > 0 AND NOT %s AND f.id NOT IN (SELECT id %1$s)
      """
          .formatted(OF_INTENT, CompanionFiles.MATE, IntentStore.REMOVED);

  // Rows rank with the delivery that they came with, unless their file is a part of one that
  // arrives now.
  private static final String RANKS =
      """
      WITH ranked AS (
          SELECT id, intent_id IS NOT DISTINCT FROM :intent AS arrives, dense_rank() OVER (ORDER BY rank) AS place
          FROM deliveries
          WHERE ingestion_id = :ingestion AND rank >= (SELECT min(rank) FROM deliveries WHERE intent_id = :intent))
      SELECT DISTINCT ON (file_path) file_path, place FROM (
          SELECT f.file_path, d.place, 1 AS precedence
          FROM batches b JOIN ranked d ON d.id = b.delivery_id JOIN processed_files f ON f.batch_token = b.token
          WHERE b.token IN %s
          UNION ALL
          SELECT f.file_path, d.place, 2 FROM ranked d JOIN processed_files f ON f.delivery_id = d.id WHERE d.arrives AND NOT f.dropped
          UNION ALL
          SELECT f.file_path, d.place, 3 FROM ranked d JOIN processed_files f ON f.published_delivery_id = d.id
          WHERE NOT f.dropped AND NOT f.rows_removed) files
      ORDER BY file_path, precedence
      """
          .formatted(IntentStore.BATCHES);

  /**
   * Records what the commit is going to do. False if the intent is no longer this owner's, who must
   * then not try it.
   *
   * @param steps a JSON array, for the run's record
   */
  public boolean arm(
      CommitIntent intent,
      String steps,
      List<RowCountChange> tallies,
      List<String> deletedKeyFiles) {
    return database.locked(
        intent.ingestion().id(),
        handle -> {
          String sql =
              "UPDATE intents SET armed = true, steps = CAST(? AS jsonb), deleted_key_files = ? WHERE id = ? AND owner = ? AND state = 'OPEN'";
          if (handle.execute(
                  sql, steps, deletedKeyFiles.toArray(String[]::new), intent.id(), intent.owner())
              == 0) {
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
      WHERE t.intent_id = :intent AND i.table_uuid = (SELECT table_uuid FROM ingestions WHERE id = :ingestion)
        AND f.ingestion_id = i.id AND f.file_path = t.file_path
      """;

  static void forget(Handle handle, CommitIntent intent) {
    handle.execute("DELETE FROM intent_rows WHERE intent_id = ?", intent.id());
  }

  /**
   * Fails staged files that the transforms fail on, and has the rest of their batches read again.
   *
   * @param reasons by path
   * @return how many files have failed. One that has changed meanwhile is only read again.
   */
  public long failFiles(Ingestion ingestion, Map<String, String> reasons) {
    return database.locked(
        ingestion.id(),
        handle -> {
          List<String> paths =
              handle
                  .createQuery(
                      """
        SELECT file_path FROM processed_files
        WHERE ingestion_id = :ingestion AND file_path = ANY(:paths) AND status = 'STAGED' AND generation = claimed_generation AND NOT companion
        """)
                  .bind("ingestion", ingestion.id())
                  .bindArray("paths", String.class, reasons.keySet())
                  .mapTo(String.class)
                  .list();
          Map<String, Object> values =
              Map.of(
                  "ingestion",
                  ingestion.id(),
                  "paths",
                  paths.toArray(String[]::new),
                  "reasons",
                  paths.stream()
                      .map(reasons::get)
                      .map(LedgerDatabase::escapeNul)
                      .toArray(String[]::new));
          SchemaDraftStore.sendBack(
              handle,
              ingestion.id(),
              "SELECT batch_token FROM processed_files WHERE ingestion_id = :ingestion AND file_path = ANY(:paths)",
              values);
          return FileHistory.recording(
                  handle,
                  FileTransition.FAIL_QUEUED.update(
                      "sent_back = false, processed_at = now(), error_type = 'TRANSFORM_FAILED', error_message = bad.reason || "
                          + FileHistory.ROWS_KEPT
                          + """
            FROM unnest(:paths, :reasons) AS bad (path, reason)
            WHERE f.ingestion_id = :ingestion AND f.file_path = bad.path AND f.status = 'PENDING'
            """))
              .bindMap(values)
              .mapTo(Long.class)
              .one();
        });
  }
}
