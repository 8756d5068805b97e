package io.lading.ledger.upkeep;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import java.util.Map;
import java.util.Optional;

/** Keeps the last claim on a version of each Delta log, and why an ingestion's log is behind. */
public final class DeltaLogStore {
  private final LedgerDatabase database;

  public DeltaLogStore(LedgerDatabase database) {
    this.database = database;
  }

  /** The version, and its staged file. */
  public Optional<Map.Entry<Long, String>> lastClaim(String log) {
    return database.statements(
        handle ->
            handle
                .select("SELECT version, staged_file FROM delta_claims WHERE log_location = ?", log)
                .map((row, context) -> Map.entry(row.getLong(1), row.getString(2)))
                .findOne());
  }

  /** False if the last claim is neither the expected one nor this one. */
  public boolean claim(String log, Optional<String> expectedFile, long version, String stagedFile) {
    return database.statements(
        handle ->
            handle.execute(
                    """
        INSERT INTO delta_claims AS last VALUES (?, ?, ?)
        ON CONFLICT (log_location) DO UPDATE SET version = excluded.version, staged_file = excluded.staged_file
        WHERE last.staged_file IN (?, excluded.staged_file)
        """,
                    log,
                    version,
                    stagedFile,
                    expectedFile.orElse(""))
                == 1);
  }

  /** For every ingestion of the same table, since they share the log. */
  public void recordProblem(Ingestion ingestion, Optional<String> problem) {
    String text = problem.map(LedgerDatabase::escapeNul).orElse(null);
    database.statements(
        handle ->
            handle.execute(
                "UPDATE ingestions SET delta_problem = ? WHERE table_name = ? AND delta_problem IS DISTINCT FROM ?",
                text,
                ingestion.spec().table().name(),
                text));
  }
}
