package io.lading.ledger.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.util.RawValue;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileStatus;
import io.lading.ledger.ingestion.Ingestion;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Searches files by status and path, with their history. An index on parts of paths would slow down
 * every load. Instead, one call examines a bounded number of files, and its page says where the
 * next call continues.
 */
public final class FileSearch {
  private static final int WINDOW = 2000;

  /**
   * What a file must meet.
   *
   * @param run with one, the files come in the order of their ids rather than of their paths
   * @param prefix how its whole path begins
   * @param text part of its path
   */
  public record Filter(
      Optional<FileStatus> status, Optional<Long> run, String prefix, String text) {}

  /**
   * An index to walk. A status is spelled out in it, because a plan that is kept could not use a
   * partial index otherwise.
   *
   * @param keys the query that gives its keys, in order
   * @param file the condition for the key {@code c.key} and its file {@code f}
   */
  private record IndexWalk(String keys, String file) {}

  private static final String PAGE =
      """
      SELECT c.key, to_json(f)
      FROM (%s LIMIT %s) c, LATERAL (
          %s FROM processed_files f
          WHERE %s AND f.ingestion_id = :ingestion AND f.status = coalesce(:status, f.status)
          OFFSET 0) f
      ORDER BY c.key DESC LIMIT :rows
      """;

  private final LedgerDatabase database;

  public FileSearch(LedgerDatabase database) {
    this.database = database;
  }

  /** The last paths first, which in a dated layout are the newest. A page may be short or empty. */
  public ReportPage find(Ingestion ingestion, Filter filter, Optional<String> before, int limit) {
    Map<String, @Nullable Object> values = new HashMap<>();
    values.put("ingestion", ingestion.id());
    values.put("status", filter.status().map(FileStatus::name).orElse(null));
    values.put("run", filter.run().orElse(null));
    values.put("prefix", filter.prefix());
    values.put("beyond", filter.prefix() + Character.toString(Character.MAX_CODE_POINT));
    values.put("text", filter.text());
    values.put("before", before.orElse(null));
    values.put("rows", limit + 1);
    IndexWalk walk = filter.run().isPresent() ? ofRun(filter.status()) : byPath(filter.status());
    String page =
        PAGE.formatted(
            walk.keys(), WINDOW, CommandReports.FILE + CommandReports.HISTORY, walk.file());
    String last = "SELECT key FROM (%s OFFSET %s LIMIT 1) c".formatted(walk.keys(), WINDOW - 1);
    return database.statements(
        handle -> {
          List<Map.Entry<String, String>> rows =
              handle
                  .createQuery(page)
                  .bindMap(values)
                  .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
                  .list();
          return new ReportPage(
              // They are only passed on, so they are not parsed.
              rows.stream()
                  .limit(limit)
                  .<JsonNode>map(
                      row -> JsonNodeFactory.instance.rawValueNode(new RawValue(row.getValue())))
                  .toList(),
              rows.size() > limit
                  ? Optional.of(rows.get(limit - 1).getKey())
                  : handle.createQuery(last).bindMap(values).mapTo(String.class).findOne());
        });
  }

  private static IndexWalk ofRun(Optional<FileStatus> status) {
    return new IndexWalk(
        """
        SELECT file_id AS key FROM run_files
        WHERE run_id = :run AND EXISTS (SELECT FROM runs WHERE id = :run AND ingestion_id = :ingestion)
          AND file_id < coalesce(CAST(:before AS bigint), 9223372036854775807) AND outcome %s
        ORDER BY file_id DESC
        """
            .formatted(
                status
                    .map(wanted -> wanted.isSettled() ? "= '" + wanted + "'" : "IS NULL")
                    .orElse("IS DISTINCT FROM 'UNCHANGED'")),
        "f.id = c.key AND strpos(f.file_path, :text) > 0 AND starts_with(f.file_path, :prefix)");
  }

  private static IndexWalk byPath(Optional<FileStatus> status) {
    String files =
        "SELECT file_path FROM processed_files WHERE ingestion_id = :ingestion"
            + status
                .filter(wanted -> wanted != FileStatus.SUCCESS)
                .map(" AND status = '%s'"::formatted)
                .orElse("");
    // The statistics know of no file in flight, and would walk all paths in search of some.
    String fence = status.orElse(FileStatus.SUCCESS).isSettled() ? "" : " OFFSET 0";
    return new IndexWalk(
        """
        SELECT file_path AS key FROM (%s) f
        WHERE file_path >= :prefix AND file_path < least(CAST(:before AS text) COLLATE "C", :beyond)
        ORDER BY file_path DESC
        """
            .formatted(files + fence),
        "strpos(c.key, :text) > 0 AND f.file_path = c.key");
  }
}
