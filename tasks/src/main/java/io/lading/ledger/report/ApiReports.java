package io.lading.ledger.report;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.ledger.alert.AlertOutbox;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.ingestion.Ingestion;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The paged queries for the API and the metrics: health, runs and schema versions. None of them
 * scans the rows of loaded files.
 */
public final class ApiReports {
  private static final String INGESTION =
      """
      SELECT i.id, i.name, i.tenant, i.owner, i.paused, i.table_name, i.source_path, i.spec, i.created_at, i.updated_at,
             h.health, h.last_run_status, h.last_run_ended_at, h.last_loaded_at, h.last_new_file_at,
             h.files_loaded, h.files_pending, h.files_failed, h.files_skipped, h.pending_schema_versions,
             h.runs_24h, h.failed_runs_24h, h.files_loaded_24h, h.files_failed_24h, h.records_24h, h.bytes_24h,
             i.preset, h.deliveries_waiting, h.deliveries_overdue, h.deliveries_failed, h.delta_problem,
        (SELECT min(id) FROM runs WHERE ingestion_id = i.id AND ended_at IS NULL
                 AND (started_at > now() - interval '1 day' OR started_at > h.last_run_ended_at IS NOT FALSE)) AS open_run_id
      FROM ingestions i JOIN ingestion_health h ON h.ingestion_id = i.id
      """;

  private static final String WITH_PROGRESS =
      """
      SELECT run.*, (SELECT to_json(p) FROM (
                         SELECT stage, total, pending, processing, success, failed, skipped, percentage
                         FROM run_progress WHERE run_id = run.id) p) AS progress
      FROM (%s %s) run ORDER BY run.id DESC
      """;

  private final JsonRowQueries rows;

  public ApiReports(LedgerDatabase database) {
    this.rows = new JsonRowQueries(database);
  }

  /** Throws a {@link LedgerException} unless the database answers and is not read-only. */
  public void ping() {
    rows.list("SELECT 1 FROM ingestions WHERE false FOR KEY SHARE");
  }

  /** Those that have these labels, of one tenant or of all, in the order of their names. */
  public ReportPage ingestions(
      Optional<String> tenant, Map<String, String> labels, Optional<String> after, int limit) {
    return ReportPage.of(
        rows.list(
            INGESTION
                + "WHERE i.id IN (SELECT id FROM ingestions WHERE name > ? AND deleted_at IS NULL AND tenant = coalesce(?, tenant) AND "
                + CommandReports.HAS_LABELS
                + "ORDER BY name LIMIT ?) ORDER BY i.name",
            after.orElse(""),
            tenant.orElse(null),
            CommandReports.json(labels),
            limit + 1),
        limit,
        "name");
  }

  public Optional<JsonNode> ingestion(long id) {
    return rows.list(INGESTION + "WHERE i.id = ?", id).stream().findFirst();
  }

  /** The newest first. */
  public ReportPage runs(Ingestion ingestion, Optional<Long> before, int limit) {
    return ReportPage.of(
        rows.list(
            WITH_PROGRESS.formatted(
                CommandReports.RUN,
                "WHERE r.ingestion_id = ? AND r.id < ? ORDER BY r.id DESC LIMIT ?"),
            ingestion.id(),
            before.orElse(Long.MAX_VALUE),
            limit + 1),
        limit,
        "id");
  }

  /** Empty also if it is not of the tenant that is given. */
  public Optional<JsonNode> run(Optional<String> tenant, long id) {
    return rows
        .list(
            WITH_PROGRESS.formatted(
                CommandReports.RUN,
                "JOIN ingestions i ON i.id = r.ingestion_id WHERE r.id = ? AND i.tenant = coalesce(?, i.tenant)"),
            id,
            tenant.orElse(null))
        .stream()
        .findFirst();
  }

  /** The newest first. */
  public ReportPage schemaVersions(Ingestion ingestion, Optional<Long> before, int limit) {
    return ReportPage.of(
        rows.list(
            CommandReports.SCHEMA_VERSION
                + "WHERE v.ingestion_id = ? AND v.version < ? ORDER BY v.version DESC LIMIT ?",
            ingestion.id(),
            before.orElse(Long.MAX_VALUE),
            limit + 1),
        limit,
        "version");
  }

  public Optional<JsonNode> schemaVersion(Ingestion ingestion, long id) {
    return rows
        .list(
            CommandReports.SCHEMA_VERSION + "WHERE v.ingestion_id = ? AND v.id = ?",
            ingestion.id(),
            id)
        .stream()
        .findFirst();
  }

  /** A row for each day up to today, with or without runs. */
  public List<JsonNode> dailyVolume(Ingestion ingestion, int days) {
    return rows.list(
        """
        SELECT d.day, coalesce(runs, 0) AS runs, coalesce(failed_runs, 0) AS failed_runs,
               coalesce(files_processed, 0) AS files_processed, coalesce(files_failed, 0) AS files_failed,
               coalesce(files_skipped, 0) AS files_skipped, coalesce(records_ingested, 0) AS records_ingested,
               coalesce(bytes_read, 0) AS bytes_read
        FROM (SELECT current_date - ago AS day FROM generate_series(0, ? - 1) ago) d
        LEFT JOIN (SELECT * FROM daily_volume WHERE ingestion_id = ? AND day > current_date - ?) v USING (day)
        ORDER BY d.day
        """,
        days,
        ingestion.id(),
        days);
  }

  /** One row of figures for each ingestion of one tenant or of all, with its times in seconds. */
  public List<JsonNode> metricRows(Optional<String> tenant) {
    return rows.list(
        """
        SELECT h.ingestion, h.health, h.files_loaded AS now_loaded, h.files_pending AS now_pending,
               h.files_failed AS now_failed, h.files_skipped AS now_skipped, h.pending_schema_versions, t.*,
               h.deliveries_waiting, h.deliveries_overdue, h.deliveries_failed,
               extract(epoch FROM h.last_loaded_at) AS last_loaded,
               extract(epoch FROM h.last_new_file_at) AS last_new_file,
               extract(epoch FROM h.last_run_ended_at) AS last_run_ended,
               (SELECT extract(epoch FROM ended_at - started_at) FROM runs
                WHERE ingestion_id = h.ingestion_id AND ended_at = h.last_run_ended_at LIMIT 1) AS last_run_seconds,
               (SELECT coalesce(extract(epoch FROM now() - min(started_at)), 0) FROM runs
                WHERE ingestion_id = h.ingestion_id AND ended_at IS NULL) AS open_run_seconds,
               (SELECT count(*) FROM batches
                WHERE ingestion_id = h.ingestion_id AND state = 'CLAIMED' AND lease_expires_at < now()) AS expired_leases,
               (SELECT count(*) FROM alert_deliveries d JOIN alerts a ON a.id = d.alert_id
                WHERE a.ingestion_id = h.ingestion_id AND d.sent_at IS NULL AND d.error IS NOT NULL
                  AND a.created_at > now() - %s) AS undelivered_alerts
        FROM ingestion_health h LEFT JOIN run_totals t USING (ingestion_id) WHERE h.ingestion_id IN (SELECT id FROM ingestions WHERE tenant = coalesce(?, tenant))
        ORDER BY h.ingestion
        """
            .formatted(AlertOutbox.KEPT_TRYING),
        tenant.orElse(null));
  }
}
