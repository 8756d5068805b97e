-- A past for the ingestion bench.events: one successful run a day, each of a day's files in four
-- batches. It ends before the days that a run looks back over. The caller sets bench.days and
-- bench.files_a_day.
CREATE TEMPORARY TABLE past AS
SELECT i.id AS ingestion_id, rtrim(i.source_path, '/') AS source_path, n, day,
       day + interval '26 hours' AS at, gen_random_uuid() AS intent_id,
       current_setting('bench.files_a_day')::int AS files
FROM ingestions i,
     generate_series(1, current_setting('bench.days')::int) n,
     LATERAL (SELECT current_date - 10 - n AS day) d
WHERE i.name = 'bench.events';

INSERT INTO runs (ingestion_id, run_key, attempt, trigger, status, run_date, covers_date_only,
                  started_at, listing_began_at, discovered_at, reconciled_at, ended_at,
                  files_listed, files_of_date, shards, files_processed, records_ingested, bytes_read)
SELECT ingestion_id, 'past-' || n, 1, 'scheduled', 'SUCCESS', day, false, at, at, at, at, at,
       files, files, 4, files, files * 40, files * 10000
FROM past ORDER BY day;

CREATE TEMPORARY VIEW past_runs AS
SELECT p.*, r.id AS run_id FROM past p JOIN runs r ON r.run_key = 'past-' || p.n;

INSERT INTO intents (id, ingestion_id, commit_number, state, owner, process, lease_expires_at,
                     created_at, closed_at)
SELECT intent_id, ingestion_id, -n, 'COMMITTED', gen_random_uuid(), 'past', at, at, at FROM past;

INSERT INTO batches (token, ingestion_id, run_id, state, process, lease_expires_at, schema_epoch,
                     intent_id, claimed_at, staged_at, closed_at)
SELECT gen_random_uuid(), ingestion_id, run_id, 'PUBLISHED', 'past', at, 1, intent_id, at, at, at
FROM past_runs, generate_series(1, 4);

INSERT INTO processed_files (ingestion_id, run_id, file_path, file_size_bytes, file_modified_at,
                             file_etag, status, discovered_at, processing_started_at, processed_at,
                             records_ingested, bytes_read, processing_duration_ms, listed_at,
                             claimed_generation, claimed_etag, records_read, published_etag,
                             published_stamp)
SELECT ingestion_id, run_id,
       source_path || to_char(day, '/YYYY/MM/DD/') || 'f' || lpad(f::text, 6, '0') || '.json',
       10000, day, etag, 'SUCCESS', at, at, at, 40, 10000, 1, at, 1, etag, 40, etag, at
FROM (SELECT * FROM past_runs ORDER BY day) p,
     generate_series(1, files) f,
     LATERAL (SELECT md5(n || '/' || f) AS etag) e;

INSERT INTO run_files (run_id, file_id, outcome, records_ingested, bytes_read)
SELECT run_id, id, status, records_ingested, bytes_read
FROM processed_files WHERE run_id IN (SELECT run_id FROM past_runs);

INSERT INTO file_history (file_id, run_id, file_etag, status, records_ingested, recorded_at)
SELECT id, run_id, file_etag, status, records_ingested, processed_at
FROM processed_files WHERE run_id IN (SELECT run_id FROM past_runs);
