-- The Delta log beside a table. See docs/delta.md.

-- The last version of each log that a process has claimed, and the file that holds its content.
CREATE TABLE delta_claims (
  log_location text PRIMARY KEY,
  version bigint NOT NULL,
  staged_file text NOT NULL
);

-- Why the log is behind the table, which needs attention.
ALTER TABLE ingestions ADD COLUMN delta_problem text;

CREATE OR REPLACE VIEW ingestion_health AS
SELECT i.id AS ingestion_id, i.name AS ingestion,
       CASE WHEN i.paused THEN 'paused'
            WHEN last.status = 'FAILED' THEN 'failing'
            WHEN f.failed + f.waiting + v.pending + d.failed + d.overdue > 0 OR i.delta_problem IS NOT NULL THEN 'attention'
            WHEN greatest(i.last_new_file_at, i.scheduled_since) + i.expect_files_every < now() THEN 'stale'
            WHEN last.status IS NULL THEN 'new'
            ELSE 'healthy' END AS health,
       last.status AS last_run_status, last.ended_at AS last_run_ended_at,
       (SELECT max(ended_at) FROM runs WHERE ingestion_id = i.id AND files_processed > 0) AS last_loaded_at,
       i.last_new_file_at,
       i.files_known - f.pending - f.failed - f.skipped AS files_loaded,
       f.pending AS files_pending, f.failed AS files_failed, f.skipped AS files_skipped,
       v.pending AS pending_schema_versions, day.*,
       d.waiting AS deliveries_waiting, d.overdue AS deliveries_overdue, d.failed AS deliveries_failed, i.delta_problem
FROM ingestions i
LEFT JOIN LATERAL (
    SELECT status, ended_at FROM runs
    WHERE ingestion_id = i.id AND ended_at IS NOT NULL ORDER BY ended_at DESC LIMIT 1) last ON true,
LATERAL (
    SELECT (SELECT count(*) FROM processed_files
            WHERE ingestion_id = i.id AND status IN ('PENDING', 'PROCESSING', 'STAGED')) AS pending,
           (SELECT count(*) FROM processed_files WHERE ingestion_id = i.id AND status = 'FAILED') AS failed,
           (SELECT count(*) FROM processed_files
            WHERE ingestion_id = i.id AND status IN ('SKIPPED', 'PERMANENTLY_SKIPPED')) AS skipped,
           (SELECT count(*) FROM processed_files
            WHERE ingestion_id = i.id AND status = 'SKIPPED'
              AND error_type IN ('TOO_LARGE', 'ARCHIVED', 'INCOMPLETE')) AS waiting
    -- Or else each would be counted anew wherever it is used.
    OFFSET 0) f,
LATERAL (
    SELECT count(*) AS pending FROM schema_versions WHERE ingestion_id = i.id AND status = 'PENDING') v,
LATERAL (
    SELECT count(*) FILTER (WHERE o.status = 'WAITING') AS waiting, count(*) FILTER (WHERE o.status = 'FAILED') AS failed,
           count(*) FILTER (WHERE (SELECT overdue FROM delivery_status WHERE delivery_id = o.id)) AS overdue
    FROM deliveries o WHERE o.ingestion_id = i.id AND o.status IN ('WAITING', 'FAILED')) d,
LATERAL (
    SELECT count(*) AS runs_24h, count(*) FILTER (WHERE status = 'FAILED') AS failed_runs_24h,
           coalesce(sum(files_processed), 0) AS files_loaded_24h, coalesce(sum(files_failed), 0) AS files_failed_24h,
           coalesce(sum(records_ingested), 0) AS records_24h, coalesce(sum(bytes_read), 0) AS bytes_24h
    FROM runs WHERE ingestion_id = i.id AND ended_at > now() - interval '24 hours') day
WHERE i.deleted_at IS NULL;
