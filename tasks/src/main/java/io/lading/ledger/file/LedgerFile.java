package io.lading.ledger.file;

import io.lading.ledger.db.LedgerDatabase;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A file in the ledger, as a command sees it when it selects files.
 *
 * @param takenAway whether source.after_load has moved or deleted it
 * @param rows its rows in the table
 */
public record LedgerFile(long id, String path, Instant modified, boolean takenAway, long rows) {
  private static final int CHUNK = 10_000;

  /**
   * The ids of the selected files, read a chunk at a time in the order of their paths.
   *
   * @param which a condition on {@code processed_files f}
   */
  public static Stream<List<Long>> inChunks(
      LedgerDatabase database, long ingestionId, String which, Predicate<LedgerFile> selection) {
    return chunks(database, ingestionId, which)
        .map(chunk -> chunk.stream().filter(selection).map(LedgerFile::id).toList());
  }

  public static Stream<LedgerFile> all(LedgerDatabase database, long ingestionId, String which) {
    return chunks(database, ingestionId, which).flatMap(List::stream);
  }

  private static Stream<List<LedgerFile>> chunks(
      LedgerDatabase database, long ingestionId, String which) {
    return Stream.iterate(
        after(database, ingestionId, which, ""),
        chunk -> !chunk.isEmpty(),
        chunk -> after(database, ingestionId, which, chunk.get(chunk.size() - 1).path()));
  }

  private static List<LedgerFile> after(
      LedgerDatabase database, long ingestionId, String which, String path) {
    return database.transaction(
        handle ->
            handle
                .select(
                    """
                    SELECT id, file_path, file_modified_at, after_load IS NOT NULL, coalesce(records_in_table, records_ingested)
                    FROM processed_files f WHERE ingestion_id = ? AND file_path > ? AND (%s) ORDER BY file_path LIMIT ?
                    """
                        .formatted(which),
                    ingestionId,
                    path,
                    CHUNK)
                .map(
                    (row, context) ->
                        new LedgerFile(
                            row.getLong(1),
                            row.getString(2),
                            row.getObject(3, OffsetDateTime.class).toInstant(),
                            row.getBoolean(4),
                            row.getLong(5)))
                .list());
  }
}
