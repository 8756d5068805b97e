package io.lading.ledger.alert;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.spec.run.AlertEvent;
import io.lading.spec.run.RunSpec;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Finds an ingestion's incidents. The same problem always gets the same subject, so it is alerted
 * once however often this runs.
 */
public final class IncidentFinder {
  // What happened before the spec last changed may be older than its alerts.
  private static final String ALL =
      """
      WITH i AS (SELECT *, greatest(updated_at, now() - interval '1 day') AS since FROM ingestions WHERE id = :ingestion),
      recent AS (
          SELECT r.*, r.files_processed + r.files_failed + r.files_skipped AS files
          FROM runs r WHERE r.ingestion_id = :ingestion AND (r.ended_at >= (SELECT since FROM i) OR r.ended_at IS NULL))
      SELECT CASE WHEN too_many THEN 'failure_rate' ELSE 'run_failed' END, CAST(id AS text), id,
             CASE WHEN too_many THEN format('%s of %s files failed in run %s.', files_failed, files, id)
                  ELSE format('Run %s failed.', id) END,
             errors
      FROM recent, LATERAL (SELECT CAST(files_failed AS float8) / greatest(files, 1) > :maxFailureRate AS too_many) rate
      WHERE status = 'FAILED'
      UNION ALL
      SELECT 'slow_run', CAST(id AS text), id,
             format('Run %s %s %s, which is over run.expected_duration.', id,
                    CASE WHEN ended_at IS NULL THEN 'has been going for' ELSE 'took' END,
                    date_trunc('second', coalesce(ended_at, now()) - started_at)),
             '{}'
      FROM recent WHERE coalesce(ended_at, now()) - started_at > CAST(:expectedMillis AS bigint) * interval '1 ms'
      UNION ALL
      SELECT 'schema_change', CAST(v.version AS text), NULL,
             format('Schema version %s waits for a decision.', v.version),
             v.changes[1 : 20] || ARRAY(SELECT 'in ' || file FROM unnest(v.files) file LIMIT 5)
                 || format('Decide with merge, accept, rescue or reject as the action: lading schema approve %s %s --action ACTION', i.name, v.version)
      FROM schema_versions v, i WHERE v.ingestion_id = :ingestion AND v.status = 'PENDING'
      UNION ALL
      SELECT 'missing_column', CAST(v.version AS text), NULL,
             format('Files lack %s that earlier files had, as of schema version %s.',
                    CASE WHEN cardinality(gone) = 1 THEN 'a column' ELSE cardinality(gone) || ' columns' END, v.version),
             gone[1 : 20] || ARRAY(SELECT 'in ' || file FROM unnest(v.files) file LIMIT 5)
                 || format('See: lading schema list %s', i.name)
      FROM i, schema_versions v,
           LATERAL (SELECT ARRAY(SELECT change FROM unnest(v.changes) change WHERE change LIKE '- %') AS gone) g
      WHERE v.ingestion_id = :ingestion AND v.applied_at >= i.since AND cardinality(gone) > 0
      UNION ALL
      SELECT 'oversized_file', CAST(run_id AS text), run_id,
             format('Run %s skipped %s over source.max_file_size.', run_id,
                    CASE WHEN count(*) = 1 THEN 'a file' ELSE count(*) || ' files' END),
             (array_agg(file_path COLLATE "default" || ': ' || error_message ORDER BY file_path))[1 : 20]
      FROM processed_files
      WHERE ingestion_id = :ingestion AND status = 'SKIPPED' AND error_type = 'TOO_LARGE'
        AND processed_at >= (SELECT since FROM i)
      GROUP BY run_id
      UNION ALL
      SELECT 'abandoned_lease', CAST(run_id AS text), run_id,
             format('A worker of run %s died or froze while it held files.', run_id),
             ARRAY['Another worker takes them over, and no row is lost. Look for evicted pods, or a lack of memory.']
      FROM batches
      WHERE ingestion_id = :ingestion
        AND (abandoned AND closed_at >= (SELECT since FROM i) OR state = 'CLAIMED' AND lease_expires_at < now())
      GROUP BY run_id
      UNION ALL
      SELECT 'delivery_overdue', s.scope || ' ' || extract(epoch FROM s.waiting_since), NULL,
             format('A delivery has been waiting since %s UTC, which is longer than source.complete_within.',
                    to_char(s.waiting_since AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI')),
             ARRAY(SELECT 'It waits for ' || what FROM unnest(s.missing) what) || format('See: lading deliveries %s', i.name)
      FROM i, deliveries d JOIN delivery_status s ON s.delivery_id = d.id
      WHERE d.ingestion_id = :ingestion AND d.status = 'WAITING' AND s.overdue AND NOT i.paused
      UNION ALL
      SELECT 'no_new_files', CAST(extract(epoch FROM last) AS text), NULL,
             format('No new file has been found since %s UTC.', to_char(last AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI')),
             ARRAY[format('That is longer than source.expect_files_every. Check whoever writes to %s, and that runs start.', source_path)]
      FROM i, LATERAL (SELECT coalesce(last_new_file_at, created_at) AS last) l
      WHERE NOT paused AND greatest(last, scheduled_since) + expect_files_every < now()
      """;

  private final LedgerDatabase database;

  public IncidentFinder(LedgerDatabase database) {
    this.database = database;
  }

  /** Those that still last, and those of the last day. */
  public List<Incident> of(Ingestion ingestion) {
    RunSpec run = ingestion.spec().run();
    return database.transaction(
        handle ->
            handle
                .createQuery(ALL)
                .bind("ingestion", ingestion.id())
                .bind("maxFailureRate", run.maxFailureRate())
                .bind("expectedMillis", run.expectedDuration().map(Duration::toMillis).orElse(null))
                .map(
                    (row, context) ->
                        new Incident(
                            AlertEvent.of(row.getString(1)),
                            row.getString(2),
                            Optional.ofNullable(row.getObject(3, Long.class)),
                            row.getString(4),
                            List.of((String[]) row.getArray(5).getArray())))
                .list());
  }
}
