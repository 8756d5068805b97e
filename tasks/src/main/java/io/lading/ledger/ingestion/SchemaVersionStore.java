package io.lading.ledger.ingestion;

import static java.util.Objects.requireNonNull;

import io.lading.IngestionStateException;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileHistory;
import io.lading.ledger.file.FileRequeuer;
import io.lading.ledger.file.FileTransition;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jdbi.v3.core.Handle;

/** Stores the history of a table's schema, and the changes that wait for a decision. */
public final class SchemaVersionStore {
  private static final int FILES_KEPT = 20;

  /** What the user decides about a pending version. */
  public enum Action {
    ACCEPT,
    MERGE,
    RESCUE,
    REJECT;

    /** As users type it, which is how help and completion show it. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A version that was approved, and whose change the table does not have yet. */
  public record Approved(int version, String conflicts) {}

  /**
   * What a commit does to the schema.
   *
   * @param approved the approved versions that it carries out, each with what that comes to
   * @param changes what it changes beyond those
   */
  public record Applied(
      Map<Integer, List<String>> approved,
      List<String> changes,
      List<String> files,
      String schema) {}

  private final LedgerDatabase database;

  public SchemaVersionStore(LedgerDatabase database) {
    this.database = database;
  }

  /**
   * Decides a pending version, and gives the number of files that waited for it.
   *
   * @param approve puts the version's conflicts into the draft; not called to reject
   */
  public long decide(
      Ingestion ingestion,
      int version,
      Action action,
      BiConsumer<SchemaDraftStore.DraftEditor, String> approve) {
    String name = action.name().toLowerCase(Locale.ROOT);
    return database.locked(
        ingestion.id(),
        handle -> {
          Map<String, Object> row =
              handle
                  .select(
                      "SELECT id, status, conflicts FROM schema_versions WHERE ingestion_id = ? AND version = ?",
                      ingestion.id(),
                      version)
                  .mapToMap()
                  .findOne()
                  .orElse(Map.of());
          if (!"PENDING".equals(row.get("status"))) {
            throw new IngestionStateException(
                "Schema version %s of %s %s. See: lading schema list %s"
                    .formatted(
                        version,
                        ingestion.name(),
                        row.isEmpty()
                            ? "does not exist"
                            : "is " + row.get("status") + ", and waits for no decision",
                        ingestion.name()));
          }
          handle.execute(
              "UPDATE schema_versions SET status = ?, action = ?, decided_at = now() WHERE id = ?",
              action == Action.REJECT ? "REJECTED" : "APPROVED",
              name,
              row.get("id"));
          String held =
              " WHERE f.ingestion_id = :ingestion AND f.status = 'SKIPPED' AND f.schema_version_id = :id";
          Map<String, Object> values =
              Map.of(
                  "ingestion",
                  ingestion.id(),
                  "id",
                  requireNonNull(row.get("id")),
                  "version",
                  version);
          if (action == Action.REJECT) {
            return FileHistory.recording(
                    handle,
                    FileTransition.REJECT.update(
                        """
                    error_type = 'REJECTED',
                    error_message = format('Its schema change, version %s, was rejected.', :version) ||
                    """
                            + FileHistory.ROWS_KEPT
                            + held))
                .bindMap(values)
                .mapTo(Long.class)
                .one();
          }
          approve.accept(
              new SchemaDraftStore.DraftEditor(handle, ingestion),
              String.valueOf(row.get("conflicts")));
          return (long)
              handle
                  .createUpdate(FileTransition.RETRY.update(FileRequeuer.START_OVER + held))
                  .bindMap(values)
                  .execute();
        });
  }

  /** Makes the file wait for the pending version with these conflicts, and gives its number. */
  public static int holdFile(
      Handle handle,
      long ingestionId,
      long fileId,
      String path,
      String conflicts,
      List<String> changes) {
    // Version 1 is the first schema's, even if a file is held before that is published.
    return handle
        .createQuery(
            """
            WITH known AS (
                UPDATE schema_versions
                SET status = 'PENDING',
                    files = CASE WHEN :path = ANY(files) OR cardinality(files) >= :kept THEN files
                                 ELSE array_append(files, CAST(:path AS text)) END
                WHERE id = (SELECT max(id) FROM schema_versions
                            WHERE ingestion_id = :ingestion AND status IN ('PENDING', 'OBSOLETE') AND conflicts = :conflicts)
                RETURNING id, version
            ), added AS (
                INSERT INTO schema_versions (ingestion_id, version, status, changes, files, conflicts)
                SELECT :ingestion,
                       (SELECT coalesce(max(version), 1) + 1 FROM schema_versions WHERE ingestion_id = :ingestion),
                       'PENDING', :changes, ARRAY[:path], :conflicts
                WHERE NOT EXISTS (SELECT FROM known)
                RETURNING id, version
            )
            UPDATE processed_files f SET schema_version_id = v.id
            FROM (TABLE known UNION ALL TABLE added) v WHERE f.id = :file
            RETURNING v.version
            """)
        .bind("ingestion", ingestionId)
        .bind("file", fileId)
        .bind("kept", FILES_KEPT)
        .bind("path", path)
        .bind("conflicts", conflicts)
        .bindArray(
            "changes", String.class, changes.stream().map(LedgerDatabase::escapeNul).toList())
        .mapTo(Integer.class)
        .one();
  }

  /** A pending version whose files were all corrected or queued again waits for nothing. */
  public static void markUnusedObsolete(Handle handle, long ingestionId) {
    handle.execute(
        """
        UPDATE schema_versions v SET status = 'OBSOLETE'
        WHERE v.ingestion_id = ? AND v.status = 'PENDING'
          AND NOT EXISTS (SELECT FROM processed_files f
                          WHERE f.ingestion_id = v.ingestion_id AND f.status = 'SKIPPED' AND f.schema_version_id = v.id
                            AND f.error_type <> 'SUPERSEDED')
        """,
        ingestionId);
  }

  public static List<Approved> approved(Handle handle, long ingestionId) {
    return handle
        .select(
            "SELECT version, conflicts FROM schema_versions WHERE ingestion_id = ? AND status = 'APPROVED'",
            ingestionId)
        .map((row, context) -> new Approved(row.getInt(1), row.getString(2)))
        .list();
  }

  public static void record(Handle handle, long ingestionId, Applied applied) {
    applied
        .approved()
        .forEach(
            (version, changes) ->
                handle
                    .createUpdate(
                        """
            UPDATE schema_versions
            SET status = 'APPLIED', applied_at = now(), table_schema = CAST(:schema AS json),
                changes = coalesce(nullif(CAST(:changes AS text[]), '{}'), changes)
            WHERE ingestion_id = :ingestion AND version = :version
            """)
                    .bind("ingestion", ingestionId)
                    .bind("version", version)
                    .bind("schema", applied.schema())
                    .bindArray(
                        "changes",
                        String.class,
                        changes.stream().map(LedgerDatabase::escapeNul).toList())
                    .execute());
    handle
        .createUpdate(
            """
            INSERT INTO schema_versions (ingestion_id, version, status, changes, files, table_schema, applied_at)
            SELECT :ingestion, CASE WHEN min(version) = 1 THEN max(version) + 1 ELSE 1 END,
                   'APPLIED', :changes, :files, CAST(:schema AS json), now()
            FROM schema_versions WHERE ingestion_id = :ingestion
            HAVING cardinality(:changes) > 0
            """)
        .bind("ingestion", ingestionId)
        .bind("schema", applied.schema())
        .bindArray(
            "changes",
            String.class,
            applied.changes().stream().map(LedgerDatabase::escapeNul).toList())
        .bindArray("files", String.class, applied.files().stream().limit(FILES_KEPT).toList())
        .execute();
  }
}
