-- Trouble and work in progress, on top of history.sql. No table stands behind them.
UPDATE processed_files
SET status = 'FAILED', error_type = 'CORRUPT', error_message = 'line 7: unexpected end of input.'
WHERE mod(id, 1000) = 0;
UPDATE run_files SET outcome = 'FAILED' WHERE mod(file_id, 1000) = 0;

INSERT INTO runs (ingestion_id, run_key, attempt, trigger, covers_date_only, discovered_at, reconciled_at)
SELECT id, 'open', 1, 'scheduled', false, now(), now() FROM ingestions WHERE name = 'bench.events';

WITH files AS (
    INSERT INTO processed_files (ingestion_id, run_id, file_path, file_size_bytes, file_modified_at, file_etag,
                                 status, listed_at)
    SELECT i.id, r.id, i.source_path || to_char(now(), '/YYYY/MM/DD/') || 'f' || lpad(f::text, 6, '0') || '.json',
           10000, now(), f, (ARRAY['PENDING', 'PROCESSING', 'STAGED'])[1 + mod(f, 3)], now()
    FROM ingestions i JOIN runs r ON r.ingestion_id = i.id AND r.run_key = 'open',
         generate_series(1, current_setting('bench.files_a_day')::int) f
    RETURNING run_id, id)
INSERT INTO run_files (run_id, file_id) TABLE files;

INSERT INTO ingestions (name, table_name, source_path, spec)
SELECT 'other.t' || n, 'other.t' || n, source_path, replace(spec::text, 'bench.events', 'other.t' || n)::json
FROM ingestions, generate_series(1, 18) n WHERE name = 'bench.events';
