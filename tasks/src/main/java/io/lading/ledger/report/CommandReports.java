package io.lading.ledger.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The queries for {@code status}, {@code runs}, {@code files} and {@code schema list}. Each row is
 * a JSON object whose fields are public columns of the ledger.
 */
public final class CommandReports {
  static final String RUN =
      """
      SELECT r.id, r.status, r.files_processed, r.files_failed, r.files_skipped, r.records_ingested,
             r.records_rejected, r.bytes_read,
             round(CAST(extract(epoch FROM coalesce(r.ended_at, now()) - r.started_at) AS numeric), 3) AS duration_seconds,
             r.snapshot_id, r.metadata_location, r.errors, r.ingestion_id, r.run_key, r.attempt, r.trigger,
             r.run_date, r.started_at, r.ended_at, r.files_listed, r.shards, r.transforms,
             r.preset, r.files_left_out, r.notes, r.warnings,
        r.bytes_written, r.cpu_seconds, r.requests
      FROM runs r
      """;

  static final String SCHEMA_VERSION =
      """
      SELECT v.id, v.version, v.status, v.action, v.changes, v.files,
             (SELECT count(*) FROM processed_files f WHERE f.ingestion_id = v.ingestion_id
              AND f.status = 'SKIPPED' AND f.schema_version_id = v.id) AS files_waiting,
             v.created_at, v.decided_at, v.applied_at, v.table_schema,
             CAST(coalesce(v.conflicts, '[]') AS json) AS conflicts
      FROM schema_versions v
      """;

  static final String FILE =
      """
      SELECT ingestion_id, run_id, file_path, file_size_bytes, file_modified_at, file_etag, status,
             discovered_at, processing_started_at, processed_at, records_ingested, records_rejected,
             bytes_read, processing_duration_ms, error_type, error_message, retry_count, warnings, line_counts,
             coalesce(records_in_table, records_ingested) AS records_in_table
      """;

  static final String HISTORY =
      """
      , (SELECT coalesce(json_agg(h ORDER BY h.recorded_at), '[]') FROM (
             SELECT recorded_at, run_id, file_etag, status, records_ingested, error_type, error_message
             FROM file_history WHERE file_id = f.id) h) AS history
      """;

  /**
   * Which of an ingestion's files to report.
   *
   * @param path text that the path must contain
   */
  public record FileFilter(Optional<String> status, Optional<String> path, boolean withHistory) {}

  /** Of an ingestion's row. It takes {@link #json}. */
  static final String HAS_LABELS =
      """
      NOT EXISTS (SELECT FROM json_each_text(CAST(? AS json)) label
                  WHERE spec -> 'labels' ->> label.key IS DISTINCT FROM label.value)
      """;

  private final LedgerDatabase database;
  private final JsonRowQueries rows;

  public CommandReports(LedgerDatabase database) {
    this.database = database;
    this.rows = new JsonRowQueries(database);
  }

  public JsonNode run(long id) {
    return rows.list(RUN + "WHERE r.id = ?", id).get(0);
  }

  /** The newest first. */
  public List<JsonNode> runs(Ingestion ingestion, int limit) {
    return rows.list(
        RUN + "WHERE r.ingestion_id = ? ORDER BY r.id DESC LIMIT ?", ingestion.id(), limit);
  }

  /** The warnings of a run's files, each once, with the number of files and one of their paths. */
  public List<JsonNode> warnings(long runId, int limit) {
    return rows.list(
        """
        SELECT w.warning, count(*) AS files, min(f.file_path) AS file_path
        FROM run_files r JOIN processed_files f ON f.id = r.file_id,
             jsonb_array_elements_text(f.warnings) AS w (warning)
        WHERE r.run_id = ? AND r.outcome = 'SUCCESS' AND f.warnings <> '[]'
        GROUP BY w.warning ORDER BY count(*) DESC, w.warning LIMIT ?
        """,
        runId,
        limit);
  }

  /** Every ingestion that has these labels, with its counts and its last run. */
  public List<JsonNode> status(Map<String, String> labels) {
    return rows.list(
        """
            SELECT i.id, i.name, i.table_name, i.source_path, coalesce(i.spec -> 'labels', '{}') AS labels,
                   i.tenant, i.owner, i.paused, i.preset, f.*, h.deliveries_waiting, h.deliveries_overdue, h.deliveries_failed, h.delta_problem,
          (SELECT count(*) FROM schema_versions v
                    WHERE v.ingestion_id = i.id AND v.status = 'PENDING') AS pending_schema_versions,
                   (SELECT to_json(last) FROM (
            """
            + RUN
            + """
                        WHERE r.ingestion_id = i.id ORDER BY r.id DESC LIMIT 1) last) AS last_run
                FROM ingestions i JOIN ingestion_health h ON h.ingestion_id = i.id, LATERAL (
                    SELECT count(*) FILTER (WHERE status = 'SUCCESS') AS files_loaded,
                           count(*) FILTER (WHERE status IN ('PENDING', 'PROCESSING', 'STAGED')) AS files_pending,
                           count(*) FILTER (WHERE status = 'FAILED') AS files_failed,
                           count(*) FILTER (WHERE status IN ('SKIPPED', 'PERMANENTLY_SKIPPED')) AS files_skipped,
                           coalesce(sum(records_ingested), 0) AS records_ingested,
                           coalesce(sum(coalesce(records_in_table, records_ingested)), 0) AS records_in_table
                    FROM processed_files WHERE ingestion_id = i.id) f
                WHERE i.deleted_at IS NULL AND
                """
            + HAS_LABELS
            + "ORDER BY i.name",
        json(labels));
  }

  static String json(Map<String, String> labels) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    labels.forEach(json::put);
    return json.toString();
  }

  public List<JsonNode> schemaVersions(Ingestion ingestion) {
    return rows.list(
        SCHEMA_VERSION + "WHERE v.ingestion_id = ? ORDER BY v.version", ingestion.id());
  }

  /** In the order of their paths, without holding them all. */
  public void files(Ingestion ingestion, FileFilter filter, Consumer<JsonNode> files) {
    String sql =
        FILE
            + (filter.withHistory() ? HISTORY : "")
            + """
            FROM processed_files f
            WHERE ingestion_id = ? AND status = coalesce(?, status) AND strpos(file_path, ?) > 0
            ORDER BY file_path
            """;
    database.stream(
        handle ->
            JsonRowQueries.query(
                    handle,
                    sql,
                    ingestion.id(),
                    filter.status().orElse(null),
                    filter.path().orElse(""))
                .forEach(json -> files.accept(StoredJson.parse(json))));
  }
}
