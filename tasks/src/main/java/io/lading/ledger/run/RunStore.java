package io.lading.ledger.run;

import io.lading.IngestionStateException;
import io.lading.LadingException;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.ProcessIdentity;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.spec.source.PresetName;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jdbi.v3.core.Handle;

/** Opens and finds runs, and marks abandoned runs as failed. */
public final class RunStore {
  /** Ends open runs that have no finalize to total them. Their condition follows. */
  public static final String FAIL =
      """
      UPDATE runs
      SET status = 'FAILED', ended_at = now(), errors = ARRAY[:why],
          (files_processed, files_failed, files_skipped, records_ingested, records_rejected, bytes_read) = (%s runs.id),
          files_unsettled = (SELECT count(*) FROM run_files WHERE run_id = runs.id AND outcome IS NULL)
      WHERE ended_at IS NULL AND ingestion_id = :ingestion AND
      """
          .formatted(RunTotalsStore.TOTALS);

  /** For how long the one process of a run may be silent. It is longer than a server's rounds. */
  public static final Duration SILENCE_OF_ONE_PROCESS = Duration.ofMinutes(5);

  /** An earlier release set no time for a run of several processes. */
  private static final String OVERDUE =
      "coalesce(alive_until, started_at + interval '1 day') < now()";

  /** A run {@code r} that is open, or is its key's last attempt and was ended for being overdue. */
  private static final String MAY_GO_ON =
      """
      (ended_at IS NULL OR ended_at > alive_until AND NOT EXISTS (
          SELECT FROM runs WHERE ingestion_id = r.ingestion_id AND run_key = r.run_key AND attempt > r.attempt))
      """;

  private final LedgerDatabase database;

  public RunStore(LedgerDatabase database) {
    this.database = database;
  }

  /**
   * The key's unfinished attempt, or else a new one. Throws if a pause {@link #isBlockedByPause}
   * it.
   */
  public Run open(Ingestion ingestion, RunRequest request) {
    database.locked(ingestion.id(), handle -> open(handle, ingestion, request));
    return latest(ingestion, request.key());
  }

  /**
   * A run that lists nothing and has no files, for a commit that only removes rows. A pause does
   * not stop it.
   */
  public Run openForRemovals(Ingestion ingestion) {
    String key = "unload-" + UUID.randomUUID();
    database.transaction(
        handle ->
            handle.execute(
                """
      INSERT INTO runs (ingestion_id, run_key, attempt, trigger, covers_date_only, process, discovered_at, reconciled_at)
      VALUES (?, ?, 1, 'manual', false, ?, now(), now()) ON CONFLICT DO NOTHING
      """,
                ingestion.id(),
                key,
                ProcessIdentity.SELF));
    return latest(ingestion, key);
  }

  /**
   * Deletes such a run unless it has read a file, so that it does not hide how the last load ended.
   */
  public boolean forgetIfEmpty(Run run) {
    return database.transaction(
        handle ->
            handle.execute(
                    "DELETE FROM runs r WHERE id = ? AND NOT EXISTS (SELECT FROM run_files WHERE run_id = r.id)",
                    run.id())
                == 1);
  }

  /** A new run, unless anybody has used the key before. */
  public Optional<Run> openOnce(Ingestion ingestion, RunRequest request) {
    boolean opened =
        database.locked(
            ingestion.id(),
            handle ->
                !exists(handle, ingestion, request.key()) && open(handle, ingestion, request) > 0);
    return opened ? Optional.of(latest(ingestion, request.key())) : Optional.empty();
  }

  public boolean exists(Ingestion ingestion, String key) {
    return database.transaction(handle -> exists(handle, ingestion, key));
  }

  private static boolean exists(Handle handle, Ingestion ingestion, String key) {
    return handle
        .select(
            "SELECT EXISTS (SELECT FROM runs WHERE ingestion_id = ? AND run_key = ?)",
            ingestion.id(),
            key)
        .mapTo(Boolean.class)
        .one();
  }

  public boolean hasOpenRun(Ingestion ingestion) {
    return database.statements(
        handle ->
            handle
                .select(
                    "SELECT EXISTS (SELECT FROM runs WHERE ingestion_id = ? AND ended_at IS NULL)",
                    ingestion.id())
                .mapTo(Boolean.class)
                .one());
  }

  /** Whether the ingestion is paused, and the key has no run that was opened before that. */
  public boolean isBlockedByPause(Ingestion ingestion, String key) {
    return database.transaction(handle -> isBlockedByPause(handle, ingestion, key));
  }

  private static boolean isBlockedByPause(Handle handle, Ingestion ingestion, String key) {
    return handle
        .select(
            """
            SELECT paused AND NOT EXISTS (SELECT FROM runs WHERE ingestion_id = i.id AND run_key = ? AND ended_at IS NULL)
            FROM ingestions i WHERE id = ?
            """,
            key,
            ingestion.id())
        .mapTo(Boolean.class)
        .one();
  }

  private static int open(Handle handle, Ingestion ingestion, RunRequest request) {
    if (isBlockedByPause(handle, ingestion, request.key())) {
      throw new IngestionStateException(
          "The ingestion %1$s is paused. To let it run: lading resume %1$s"
              .formatted(ingestion.name()));
    }
    endOrphans(handle, ingestion.id());
    Duration silence =
        request.oneProcess() ? SILENCE_OF_ONE_PROCESS : ingestion.spec().run().abandonAfter();
    return handle
        .createUpdate(
            """
            WITH reopened AS (
                UPDATE runs r
                SET run_date = CAST(:date AS date), covers_date_only = :dateOnly, status = 'RUNNING', ended_at = NULL,
                    discovered_at = NULL, reconciled_at = NULL, errors = '{}',
                    alive_until = now() + :millis * interval '1 ms'
                WHERE ingestion_id = :ingestion AND run_key = :key AND %s
                RETURNING id)
            INSERT INTO runs (ingestion_id, run_key, attempt, trigger, run_date, covers_date_only, process, alive_until)
            SELECT :ingestion, :key, coalesce(max(attempt), 0) + 1,
                   :trigger, CAST(:date AS date), :dateOnly, :process, now() + :millis * interval '1 ms'
            FROM runs WHERE ingestion_id = :ingestion AND run_key = :key
            HAVING NOT EXISTS (SELECT FROM reopened)
            """
                .formatted(MAY_GO_ON))
        .bind("ingestion", ingestion.id())
        .bind("key", request.key())
        .bind("trigger", request.trigger())
        .bind("date", request.date().map(LocalDate::toString).orElse(null))
        .bind("dateOnly", request.dateOnly())
        .bind("process", request.oneProcess() ? ProcessIdentity.SELF : null)
        .bind("millis", silence.toMillis())
        .execute();
  }

  /** Ends the key's unfinished attempt as FAILED, if there is one, because no stage will. */
  public void abandon(Ingestion ingestion, String key, String why) {
    database.transaction(
        handle ->
            handle
                .createUpdate(FAIL + "run_key = :key")
                .bind("ingestion", ingestion.id())
                .bind("key", key)
                .bind("why", LedgerDatabase.escapeNul(why))
                .execute());
  }

  /**
   * Says that this process still has these runs. They count as orphans if it does not say so again
   * in time. A run that was ended only for that reason goes on, unless it has a later attempt.
   */
  public void keepAlive(List<Run> runs, Duration time) {
    database.transaction(
        handle ->
            handle
                .createUpdate(
                    """
                    UPDATE runs r
                    SET alive_until = now() + :millis * interval '1 ms', status = 'RUNNING', ended_at = NULL,
                        errors = CASE WHEN ended_at IS NULL THEN errors ELSE '{}' END
                    WHERE id = ANY(:ids) AND
                    """
                        + MAY_GO_ON)
                .bind("millis", time.toMillis())
                .bindArray("ids", Long.class, runs.stream().map(Run::id).toList())
                .execute());
  }

  /** Ends the runs whose one process is known to have died, and those that nobody keeps alive. */
  public void endOrphans(Ingestion ingestion) {
    database.transaction(handle -> endOrphans(handle, ingestion.id()));
  }

  /** Ends every run that nobody keeps alive, unless this connection may only read. */
  public void endOverdueIfWritable() {
    database.transaction(
        handle ->
            handle
                .select(
                    """
                    SELECT DISTINCT ingestion_id FROM runs
                    WHERE ended_at IS NULL AND %s
                      AND current_setting('transaction_read_only') = 'off' AND has_table_privilege('runs', 'UPDATE')
                    ORDER BY 1
                    """
                        .formatted(OVERDUE))
                .mapTo(Long.class)
                .list()
                .stream()
                .mapToInt(ingestion -> endOrphans(handle, ingestion))
                .sum());
  }

  private static int endOrphans(Handle handle, long ingestionId) {
    List<String> dead =
        handle
            .select(
                "SELECT process FROM runs WHERE ingestion_id = ? AND ended_at IS NULL AND process IS NOT NULL",
                ingestionId)
            .mapTo(String.class)
            .filter(ProcessIdentity::isKnownDead)
            .list();
    int ofOneProcess =
        handle
            .createUpdate(
                FAIL + "(process = ANY(:dead) OR process IS NOT NULL AND " + OVERDUE + ")")
            .bind("why", "Its process ended first. The next run takes over its files.")
            .bind("ingestion", ingestionId)
            .bindArray("dead", String.class, dead)
            .execute();
    return ofOneProcess
        + handle
            .createUpdate(FAIL + OVERDUE)
            .bind(
                "why",
                "No stage worked on it within run.abandon_after. Its DAG run was stopped, or its pods cannot start. The next run takes over its files.")
            .bind("ingestion", ingestionId)
            .execute();
  }

  /** The key's last attempt, as it stands now. */
  public Run latest(Ingestion ingestion, String key) {
    return database
        .transaction(
            handle ->
                handle
                    .select(
                        "SELECT *, (SELECT preset FROM ingestions WHERE id = ingestion_id) AS preset_in_force FROM runs WHERE ingestion_id = ? AND run_key = ? AND NOT archived ORDER BY attempt DESC LIMIT 1",
                        ingestion.id(),
                        key)
                    .map(
                        (row, context) ->
                            new Run(
                                row.getLong("id"),
                                // The run's own discover may have recognised it.
                                ingestion.withPreset(
                                    Optional.ofNullable(row.getString("preset_in_force"))
                                        .map(PresetName::of)),
                                Optional.ofNullable(row.getObject("run_date", LocalDate.class)),
                                row.getBoolean("covers_date_only"),
                                row.getObject("discovered_at") != null,
                                row.getObject("reconciled_at") != null,
                                row.getLong("files_of_date"),
                                row.getString("trigger").equals(WatchedRunStore.TRIGGER)))
                    .findOne())
        .orElseThrow(
            () ->
                new LadingException(
                    "%s has no run with the key %s: discover has not opened it."
                        .formatted(ingestion.name(), key)));
  }

  public void recordShards(Run run, int shards) {
    database.transaction(
        handle -> handle.execute("UPDATE runs SET shards = ? WHERE id = ?", shards, run.id()));
  }

  /** Adds a sentence to the run's notes, unless they have it. */
  public void addNote(Run run, String note) {
    addTo("notes", run, note);
  }

  public void addWarning(Run run, String warning) {
    addTo("warnings", run, warning);
  }

  private void addTo(String column, Run run, String text) {
    database.transaction(
        handle ->
            handle
                .createUpdate(
                    "UPDATE runs SET %1$s = array_append(%1$s, CAST(:text AS text)) WHERE id = :run AND :text <> ALL(%1$s)"
                        .formatted(column))
                .bind("text", LedgerDatabase.escapeNul(text))
                .bind("run", run.id())
                .execute());
  }

  /** Keeps why a stage failed, for finalize to report. */
  public void recordError(Run run, String error) {
    database.transaction(
        handle ->
            handle.execute(
                "UPDATE runs SET errors = ARRAY[?] WHERE id = ? AND ended_at IS NULL",
                LedgerDatabase.escapeNul(error),
                run.id()));
  }

  public Optional<String> recordedError(Run run) {
    return database.transaction(
        handle ->
            handle
                .select("SELECT errors[1] FROM runs WHERE id = ? AND errors <> '{}'", run.id())
                .mapTo(String.class)
                .findOne());
  }
}
