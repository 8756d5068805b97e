-- What a run used, and each file's share of it. See docs/costs.md.

ALTER TABLE runs
  ADD COLUMN bytes_written bigint NOT NULL DEFAULT 0,
  ADD COLUMN cpu_seconds numeric NOT NULL DEFAULT 0,
  -- The number of requests, by kind.
  ADD COLUMN requests jsonb NOT NULL DEFAULT '{}',
  -- Each stage's own totals, which the two columns above add up. A stage can therefore report twice.
  ADD COLUMN usage_by_stage jsonb NOT NULL DEFAULT '{}';

CREATE VIEW file_costs AS
SELECT r.ingestion_id, i.name AS ingestion, r.id AS run_id, r.ended_at, f.file_path, o.outcome AS status, o.bytes_read,
  CAST(round(r.bytes_written * share.by_bytes) AS bigint) AS bytes_written,
  round(r.cpu_seconds * share.by_bytes, 6) AS cpu_seconds,
  (SELECT coalesce(jsonb_object_agg(key, trim_scale(round(CAST(value AS numeric) / n.files, 4))), '{}')
   FROM jsonb_each_text(r.requests)) AS requests
FROM runs r
JOIN ingestions i ON i.id = r.ingestion_id
JOIN run_files o ON o.run_id = r.id AND o.outcome IN ('SUCCESS', 'FAILED', 'SKIPPED', 'PERMANENTLY_SKIPPED')
JOIN processed_files f ON f.id = o.file_id,
LATERAL (SELECT greatest(r.files_processed + r.files_failed + r.files_skipped, 1) AS files) n,
LATERAL (SELECT coalesce(CAST(o.bytes_read AS numeric) / nullif(r.bytes_read, 0), 1.0 / n.files) AS by_bytes) share
WHERE r.ended_at IS NOT NULL;
