package io.lading.ledger.delivery;

import io.lading.delivery.ReuploadedDump;
import io.lading.ledger.run.RunStatements;
import io.lading.spec.source.SourceSpec;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Finds files that were uploaded again as the next dump, among dumps that only their run sets
 * apart.
 */
final class DumpReuploads {
  private static final String UPLOADED =
      "(l.file_etag <> f.file_etag OR abs(extract(epoch FROM l.file_modified_at - f.file_modified_at)) >= 1)";
  private static final String CHANGED =
      "l.file_etag <> f.file_etag AND l.file_etag IS DISTINCT FROM f.published_etag";
  // While a marker is missing, earlier runs may have found some of the uploads.
  private static final String CHANGED_BEFORE =
      "f.status = 'PENDING' AND l.file_etag <> f.published_etag";
  private static final String UPLOADED_BEFORE =
      "l.file_modified_at > (SELECT published_at FROM deliveries WHERE id = f.delivery_id)";

  private static final String LISTED_FILES =
      """
      FROM listings l JOIN processed_files f ON f.ingestion_id = :ingestion AND f.file_path = l.file_path
      WHERE l.run_id = :run AND f.listed_at < (SELECT listing_began_at FROM runs WHERE id = :run)
      """;

  private record KnownFile(long id, long dump, ReuploadedDump.DumpFile file) {}

  private final RunStatements sql;

  DumpReuploads(RunStatements sql) {
    this.sql = sql;
  }

  /**
   * Takes files out of their dump if they are the next one under the same names, and gives their
   * ids.
   */
  List<Long> releaseNextDumps() {
    SourceSpec source = sql.run().ingestion().spec().source();
    if (source.onChange() == SourceSpec.OnChange.IGNORE
        || !sql.exists(
            "SELECT FROM deliveries WHERE ingestion_id = :ingestion AND grouped_by_run")) {
      return List.of();
    }
    boolean marked = source.deliveries().marker().isPresent();
    String changed = marked ? anyOf(CHANGED, CHANGED_BEFORE) : CHANGED;
    String uploaded = marked ? anyOf(UPLOADED, CHANGED_BEFORE, UPLOADED_BEFORE) : UPLOADED;
    Collection<List<KnownFile>> dumps =
        sql.query(
                """
                SELECT f.id, f.delivery_id, f.file_path, %2$s, %3$s,
                       EXISTS (SELECT FROM file_history h
                               WHERE h.file_id = f.id AND h.file_etag = f.file_etag AND f.status <> 'SUCCESS'
                                 AND h.error_type NOT IN ('INCOMPLETE', 'SUPERSEDED'))
                %1$s AND f.delivery_id IN (SELECT id FROM deliveries WHERE grouped_by_run AND id IN (SELECT f.delivery_id %1$s AND %3$s))
                """
                    .formatted(LISTED_FILES, uploaded, changed))
            .map(
                (row, context) ->
                    new KnownFile(
                        row.getLong(1),
                        row.getLong(2),
                        new ReuploadedDump.DumpFile(
                            source.path().relative(row.getString(3)),
                            row.getBoolean(4),
                            row.getBoolean(5),
                            row.getBoolean(6))))
            .collect(Collectors.groupingBy(KnownFile::dump))
            .values();
    if (dumps.isEmpty()) {
      return List.of();
    }
    List<String> newFiles =
        sql.query(
                """
                SELECT file_path FROM listings l WHERE run_id = :run
                  AND NOT EXISTS (SELECT FROM processed_files WHERE ingestion_id = :ingestion AND file_path = l.file_path)
                """)
            .mapTo(String.class)
            .map(source.path()::relative)
            .list();
    List<Long> released =
        dumps.stream()
            .filter(
                files ->
                    new ReuploadedDump(files.stream().map(KnownFile::file).toList())
                        .isNextDump(newFiles))
            .flatMap(files -> files.stream().map(KnownFile::id))
            .toList();
    sql.withIds("files", released)
        .update("UPDATE processed_files SET delivery_id = NULL WHERE id = ANY(:files)");
    return released;
  }

  private static String anyOf(String... conditions) {
    return "(" + String.join(" OR ", conditions) + ")";
  }
}
