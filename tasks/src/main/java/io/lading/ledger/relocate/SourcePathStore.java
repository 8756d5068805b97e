package io.lading.ledger.relocate;

import io.lading.StoredJson;
import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.spec.IngestionSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Gives an ingestion's source files the paths that they have in a folder's new place. */
public final class SourcePathStore {
  /** The wanted version of a data file, a marker or a manifest, and its checksum if it has one. */
  public record RecordedFile(FileVersion version, Optional<Long> digest) {}

  /** A version that a copy has given another time, and so another ETag. */
  public record RetimedFile(String formerEtag, FileVersion version) {}

  /**
   * All that changes in the ledger.
   *
   * @param from the folder's old path, with a slash at the end; likewise {@code to}
   * @param commit the commit that gave the table's rows their new paths, if the ledger may adopt it
   */
  public record SourceChange(
      IngestionSpec spec,
      String from,
      String to,
      List<RetimedFile> retimed,
      Optional<CommitPosition> commit) {}

  private static final String OF_INGESTION = "ingestion_id = :ingestion";
  private static final String OF_RUNS =
      "run_id IN (SELECT id FROM runs WHERE ingestion_id = :ingestion)";

  private static final List<String> MOVE_PATHS =
      List.of(
          movePath("processed_files", "file_path", OF_INGESTION),
          movePath("control_files", "file_path", OF_INGESTION),
          movePath("notices", "file_path", OF_INGESTION),
          movePath("deliveries", "folder", OF_INGESTION),
          movePath("listings", "file_path", OF_RUNS),
          movePath("listed_control_files", "file_path", OF_RUNS),
          movePaths("deliveries", "parts"),
          movePaths("runs", "listed_prefixes"),
          movePaths("schema_versions", "files"));

  private static final String RETIMED =
      "unnest(:paths, :formerEtags, :etags, CAST(:times AS timestamptz[])) AS r (path, former, etag, modified)";

  private static final List<String> RETIME =
      List.of(
          """
          UPDATE file_history h SET file_etag = r.etag FROM processed_files f, %s
          WHERE f.ingestion_id = :ingestion AND f.file_path = r.path AND h.file_id = f.id AND h.file_etag = r.former
          """
              .formatted(RETIMED),
          // A file that was too old is no younger for having been copied.
          """
          UPDATE processed_files
          SET file_etag = r.etag,
              file_modified_at = CASE WHEN error_type = 'TOO_OLD' THEN file_modified_at ELSE r.modified END,
              claimed_etag = CASE WHEN claimed_etag = r.former THEN r.etag ELSE claimed_etag END,
              published_etag = CASE WHEN published_etag = r.former THEN r.etag ELSE published_etag END
          FROM %s WHERE ingestion_id = :ingestion AND file_path = r.path AND file_etag = r.former
          """
              .formatted(RETIMED),
          retime("control_files", OF_INGESTION),
          retime("listings", OF_RUNS),
          retime("listed_control_files", OF_RUNS),
          // Parts that are newer than their manifest would pass for the next delivery's.
          """
          UPDATE deliveries d SET manifest_modified_at = greatest(d.manifest_modified_at, parts.modified)
          FROM (SELECT id, max(r.modified) AS modified FROM deliveries, unnest(parts) part, %s
                WHERE ingestion_id = :ingestion AND in_place AND in_table AND r.path = part GROUP BY id) parts
          WHERE d.id = parts.id
          """
              .formatted(RETIMED));

  private final LedgerDatabase database;

  public SourcePathStore(LedgerDatabase database) {
    this.database = database;
  }

  // With a slash added, a folder is below itself.
  private static String moved(String path) {
    return """
        CASE WHEN %1$s <> '' AND starts_with(%1$s || '/', :from)
             THEN left(:to || substr(%1$s || '/', length(:from) + 1), -1) ELSE %1$s END
        """
        .formatted(path);
  }

  private static String movePath(String table, String column, String rows) {
    return "UPDATE %s SET %s = %s WHERE %s".formatted(table, column, moved(column), rows);
  }

  private static String movePaths(String table, String column) {
    return """
        UPDATE %1$s SET %2$s = ARRAY(SELECT %3$s FROM unnest(%2$s) WITH ORDINALITY AS p (path, n) ORDER BY n)
        WHERE ingestion_id = :ingestion AND cardinality(%2$s) > 0
        """
        .formatted(table, column, moved("path"));
  }

  private static String retime(String table, String rows) {
    return """
        UPDATE %s SET file_etag = r.etag, file_modified_at = r.modified
        FROM %s WHERE %s AND file_path = r.path AND file_etag = r.former
        """
        .formatted(table, RETIMED, rows);
  }

  /** The files of an ingestion whose source is local, where an ETag begins with the size. */
  public List<RecordedFile> files(Ingestion ingestion) {
    return database.transaction(
        handle ->
            handle
                .createQuery(
                    """
                    SELECT file_path, file_size_bytes, file_modified_at, file_etag,
                           CASE WHEN file_etag = published_etag THEN published_digest
                                WHEN file_etag = claimed_etag AND status = 'STAGED' THEN claimed_digest END AS digest
                    FROM processed_files WHERE ingestion_id = :ingestion
                    UNION ALL
                    SELECT file_path, CAST(substring(file_etag FROM '^[0-9]{1,18}') AS bigint), file_modified_at, file_etag, NULL
                    FROM control_files WHERE ingestion_id = :ingestion
                    """)
                .bind("ingestion", ingestion.id())
                .map(
                    (row, context) ->
                        new RecordedFile(
                            FileVersion.of(row),
                            Optional.ofNullable(row.getObject("digest", Long.class))))
                .list());
  }

  /** Changes the spec and the paths together. A second call does nothing. */
  public void apply(Ingestion ingestion, SourceChange change) {
    String formerSource = ingestion.spec().source().path().toString();
    String source = change.spec().source().path().toString();
    database.locked(
        ingestion.id(),
        handle -> {
          boolean due =
              handle.execute(
                      "UPDATE ingestions SET spec = ?::json, source_path = ?, updated_at = now() WHERE id = ? AND source_path = ?",
                      change.spec().json(),
                      source,
                      ingestion.id(),
                      formerSource)
                  == 1;
          if (due && !source.equals(formerSource)) {
            handle.execute(
                "UPDATE ingestions SET former_sources = array_append(former_sources, CAST(? AS text)) WHERE id = ?",
                formerSource,
                ingestion.id());
            moveFiles(handle, ingestion.id(), change);
            keepDeliveryLayout(handle, ingestion.id(), formerSource, source);
            change
                .commit()
                .ifPresent(
                    commit ->
                        handle.execute(
                            "UPDATE ingestions SET commit_number = ?, commit_id = ? WHERE id = ?",
                            commit.number(),
                            commit.id(),
                            ingestion.id()));
          }
          return due;
        });
  }

  private static void moveFiles(Handle handle, long ingestionId, SourceChange change) {
    Map<String, Object> values =
        Map.of("ingestion", ingestionId, "from", change.from(), "to", change.to());
    // Staged rows carry the old paths.
    SchemaDraftStore.sendBack(
        handle, ingestionId, "SELECT token FROM batches WHERE " + OF_INGESTION, values);
    MOVE_PATHS.forEach(sql -> handle.createUpdate(sql).bindMap(values).execute());
    List<FileVersion> versions = change.retimed().stream().map(RetimedFile::version).toList();
    for (String sql : RETIME) {
      handle
          .createUpdate(sql)
          .bindMap(values)
          .bindArray("paths", String.class, versions.stream().map(FileVersion::path).toList())
          .bindArray("etags", String.class, versions.stream().map(FileVersion::etag).toList())
          .bindArray(
              "times",
              String.class,
              versions.stream().map(file -> file.modified().toString()).toList())
          .bindArray(
              "formerEtags",
              String.class,
              change.retimed().stream().map(RetimedFile::formerEtag).toList())
          .execute();
    }
  }

  /** The layout's fingerprint holds the source's path, and a change would group all files anew. */
  private static void keepDeliveryLayout(
      Handle handle, long ingestionId, String formerSource, String source) {
    String layout =
        handle
            .select("SELECT delivery_layout FROM ingestions WHERE id = ?", ingestionId)
            .mapTo(String.class)
            .one();
    if (layout.startsWith("[")) {
      List<String> parts = new ArrayList<>(StoredJson.texts(StoredJson.parse(layout)));
      parts.replaceAll(part -> part.equals(formerSource) ? source : part);
      handle.execute(
          "UPDATE ingestions SET delivery_layout = ? WHERE id = ?",
          StoredJson.array(parts),
          ingestionId);
    }
  }
}
