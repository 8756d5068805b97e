package io.lading.ledger.report;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.StoredJson;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.ingestion.Ingestion;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The queries for {@code costs} and {@code estimate}. */
public final class CostReports {
  /**
   * What the ledger knows of a listed file.
   *
   * @param changed whether the listing has another version
   * @param queued whether the ledger's version is still to be loaded
   * @param rows those that the table has from it
   */
  public record ListedFileState(boolean changed, boolean queued, long rows) {}

  private final LedgerDatabase database;

  public CostReports(LedgerDatabase database) {
    this.database = database;
  }

  /** Each file's share of each run that read it, in the order of their paths. */
  public void fileCosts(Ingestion ingestion, String partOfPath, Consumer<JsonNode> rows) {
    database.stream(
        handle ->
            JsonRowQueries.query(
                    handle,
                    "SELECT * FROM file_costs WHERE ingestion_id = ? AND strpos(file_path, ?) > 0 ORDER BY file_path, run_id",
                    ingestion.id(),
                    partOfPath)
                .forEach(json -> rows.accept(StoredJson.parse(json))));
  }

  /** The rows that the ingestion's files have in the table. */
  public long rowsInTable(Ingestion ingestion) {
    return database.statements(
        handle ->
            handle
                .select(
                    "SELECT coalesce(sum(coalesce(records_in_table, records_ingested)), 0) FROM processed_files WHERE ingestion_id = ?",
                    ingestion.id())
                .mapTo(Long.class)
                .one());
  }

  /** Those of these files that the ledger knows, by their paths. */
  public Map<String, ListedFileState> knownAmong(Ingestion ingestion, List<FileVersion> files) {
    return database.statements(
        handle ->
            handle
                .createQuery(
                    """
        SELECT listed.path, f.file_etag <> listed.etag, f.status IN ('PENDING', 'PROCESSING', 'STAGED'),
                      coalesce(f.records_in_table, f.records_ingested, 0)
                    FROM unnest(:paths, :etags) AS listed (path, etag)
                    JOIN processed_files f ON f.ingestion_id = :ingestion AND f.file_path = listed.path COLLATE "C"
                    """)
                .bind("ingestion", ingestion.id())
                .bindArray(
                    "paths",
                    String.class,
                    files.stream().map(file -> LedgerDatabase.escapeNul(file.path())).toList())
                .bindArray("etags", String.class, files.stream().map(FileVersion::etag).toList())
                .map(
                    (row, context) ->
                        Map.entry(
                            row.getString(1),
                            new ListedFileState(
                                row.getBoolean(2), row.getBoolean(3), row.getLong(4))))
                .collect(
                    Collectors.toMap(
                        Map.Entry::getKey, Map.Entry::getValue, (first, again) -> first)));
  }
}
