package io.lading.ledger.upkeep;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileRemovals;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.TableSpec;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;

/**
 * The ledger's totals, and the files on which the table differs from it.
 *
 * @param differences the first few of the {@code differing} files
 * @param queued how many of them a repair has loaded again
 * @param mixedScopes a sentence for each of the first few scopes that hold rows of several
 *     deliveries
 */
public record LedgerComparison(
    long files,
    long rows,
    long differing,
    long queued,
    List<Difference> differences,
    List<String> mixedScopes) {

  /**
   * Some rows that one file has in a table, and the first and last {@code _ingested_at} among them.
   */
  public record FileRowCount(String path, long count, Instant first, Instant last) {}

  /** What a repair does about a file. */
  public enum Remedy {
    /** The next run loads it in place of its rows. */
    RELOAD,
    /** The next run adds its present version to the rows of its earlier ones. */
    APPEND,
    /** The next run takes its rows out again. */
    REMOVE,
    /** The ledger takes the table's counts, since loading it would lose rows or is not wanted. */
    KEEP
  }

  /** A file on which ledger and table disagree. The counts may be equal if the versions differ. */
  public record Difference(
      String path,
      long inLedger,
      long inTable,
      long rejectsInLedger,
      long rejectsInTable,
      Remedy remedy) {}

  /** Hands over a table's rows by file, a chunk at a time. A file may come in several. */
  public interface RowCounter {
    void take(Consumer<List<FileRowCount>> table, Consumer<List<FileRowCount>> rejects);
  }

  private static final int SHOWN = 50;

  // Rows of files that are neither known nor below the source are somebody else's. A table with
  // none
  // of the ingestion's rows also needs the files that have none, since they may only have lost to
  // others.
  // So do rows that a rollback has brought back, if any file may have deleted them.
  private static final String DIFFERENCES =
      """
      CREATE TEMP TABLE differences ON COMMIT DROP AS
      WITH compared AS (
          SELECT coalesce(f.file_path, t.path) AS path,
                 coalesce(f.records_in_table, f.records_ingested, 0) AS in_ledger, coalesce(t.records, 0) AS in_table,
                 coalesce(f.records_rejected, 0) AS rejects_in_ledger, coalesce(t.rejects, 0) AS rejects_in_table, t.stamp,
                 f.published_stamp IS DISTINCT FROM t.stamp AND (f.displaced AND t.stamp < f.published_stamp) IS NOT TRUE AS other_load,
                 coalesce(t.stamp > coalesce(f.published_stamp, CASE WHEN f.published_etag IS NOT NULL THEN f.processed_at END,
                                             '-infinity'), false) AS lost_load,
                 f.status = 'SUCCESS' AND NOT f.rows_removed AND f.removal IS NULL AND f.records_ingested > 0 AS loaded,
                 CASE WHEN %s THEN 'REMOVE'
                      WHEN f.status = 'PERMANENTLY_SKIPPED' THEN 'KEEP'
                      WHEN NOT :appends OR t.stamp IS NULL
                           OR EXISTS (SELECT FROM deliveries WHERE id = f.delivery_id AND replaces <> 'NOTHING') THEN 'RELOAD'
                      WHEN t.stamp < f.published_stamp THEN 'APPEND'
                      WHEN t.first_stamp = f.published_stamp AND t.stamp = f.published_stamp AND f.file_etag = f.published_etag THEN 'RELOAD'
                      ELSE 'KEEP' END AS remedy
          FROM (SELECT * FROM processed_files WHERE ingestion_id = :ingestion) f
          FULL JOIN (SELECT path, sum(count) FILTER (WHERE NOT rejected) AS records, sum(count) FILTER (WHERE rejected) AS rejects,
                            min(first_stamp) FILTER (WHERE NOT rejected) AS first_stamp, max(stamp) FILTER (WHERE NOT rejected) AS stamp
                     FROM census GROUP BY path) t ON t.path = f.file_path
          WHERE f.id IS NOT NULL OR starts_with(t.path, :prefix) OR t.path = :source)
      SELECT * FROM compared, (SELECT sum(in_table) = 0 AND sum(in_ledger) > 0 AS emptied,
                                      bool_or(in_table > in_ledger OR other_load AND in_table > 0) AS revived FROM compared) whole
      WHERE in_ledger <> in_table OR rejects_in_ledger <> rejects_in_table OR other_load OR (emptied OR revived AND :deletes) AND loaded
      """
          .formatted(FileRemovals.UNWANTED);

  private static final String MIXED_SCOPES =
      """
      SELECT format('%s has rows of %s deliveries: %s.', coalesce(nullif(d.scope, ''), 'The table'), count(DISTINCT d.id),
                    string_agg(DISTINCT d.version, ', '))
      FROM processed_files f JOIN deliveries d ON d.id = coalesce(f.published_delivery_id, f.delivery_id)
      WHERE d.ingestion_id = :ingestion AND d.replaces = 'SCOPE' AND f.ingestion_id = :ingestion
        AND f.file_path IN (SELECT path FROM census WHERE NOT rejected)
      GROUP BY d.scope HAVING count(DISTINCT d.id) > 1 ORDER BY d.scope LIMIT :shown
      """;

  /** Fills the transaction's temporary table {@code census}. It takes no lock. */
  static void countRows(Handle handle, RowCounter rowCounter) {
    handle.execute(
        "CREATE TEMP TABLE census (path text COLLATE \"C\", count bigint, first_stamp timestamptz, stamp timestamptz, rejected boolean) ON COMMIT DROP");
    rowCounter.take(rows -> insert(handle, rows, false), rows -> insert(handle, rows, true));
  }

  private static void insert(Handle handle, List<FileRowCount> rows, boolean rejected) {
    handle
        .createUpdate(
            "INSERT INTO census SELECT *, :rejected FROM unnest(:paths, :counts, CAST(:firsts AS timestamptz[]), CAST(:lasts AS timestamptz[]))")
        .bind("rejected", rejected)
        .bindArray(
            "paths",
            String.class,
            rows.stream().map(file -> LedgerDatabase.escapeNul(file.path())).toList())
        .bindArray("counts", Long.class, rows.stream().map(FileRowCount::count).toList())
        .bindArray(
            "firsts", String.class, rows.stream().map(file -> file.first().toString()).toList())
        .bindArray(
            "lasts", String.class, rows.stream().map(file -> file.last().toString()).toList())
        .execute();
  }

  /**
   * Compares the census with the ledger, and leaves the result in the temporary table {@code
   * differences}.
   */
  static LedgerComparison of(Handle handle, Ingestion ingestion) {
    IngestionSpec spec = ingestion.spec();
    handle
        .createUpdate(DIFFERENCES)
        .bind("ingestion", ingestion.id())
        .bind("deletes", spec.table().deleteWhen().isPresent())
        .bind("prefix", spec.source().path().prefix())
        .bind("source", spec.source().path().toString())
        .bind(
            "appends",
            spec.source().onChange() == SourceSpec.OnChange.APPEND
                && spec.table().mode() != TableSpec.Mode.MERGE)
        .execute();
    List<Difference> differences =
        handle
            .select("SELECT * FROM differences ORDER BY path LIMIT ?", SHOWN)
            .map(
                (row, context) ->
                    new Difference(
                        row.getString("path"),
                        row.getLong("in_ledger"),
                        row.getLong("in_table"),
                        row.getLong("rejects_in_ledger"),
                        row.getLong("rejects_in_table"),
                        Remedy.valueOf(row.getString("remedy"))))
            .list();
    List<String> mixed =
        handle
            .createQuery(MIXED_SCOPES)
            .bind("ingestion", ingestion.id())
            .bind("shown", SHOWN)
            .mapTo(String.class)
            .list();
    return handle
        .select(
            """
            SELECT count(*), coalesce(sum(coalesce(records_in_table, records_ingested)), 0), (SELECT count(*) FROM differences),
                   (SELECT count(*) FROM differences WHERE remedy <> 'KEEP')
            FROM processed_files WHERE ingestion_id = ?
            """,
            ingestion.id())
        .map(
            (row, context) ->
                new LedgerComparison(
                    row.getLong(1),
                    row.getLong(2),
                    row.getLong(3),
                    row.getLong(4),
                    differences,
                    mixed))
        .one();
  }
}
