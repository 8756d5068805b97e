package io.lading.ledger.commit;

import io.lading.ledger.file.FileHistory;
import io.lading.ledger.file.FileTransition;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.ledger.run.Run;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.TableSpec;
import io.lading.spec.table.TransformStep;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jdbi.v3.core.Handle;

/**
 * Groups the files that must be refined and published together. A run's files form one set. If a
 * run includes files of an earlier set, the two sets are merged. The caller holds the ingestion's
 * lock.
 */
public final class Sets {
  private static final String MEMBER = "f.ingestion_id = :ingestion AND f.set_id = :set";

  /** Not loaded, and not by anybody's choice. */
  private static final String MISSING =
      "f.status IN ('FAILED', 'SKIPPED') AND f.error_type NOT IN ('VANISHED', 'EXCLUDED', 'TOO_OLD')";

  private static final String SETTLED_IN_RUN =
      "EXISTS (SELECT FROM run_files r WHERE r.run_id = :run AND r.file_id = f.id AND r.outcome IS NOT NULL)";
  private static final String TRIED =
      "(f.error_type NOT IN ('INCOMPLETE', 'SUPERSEDED') AND " + SETTLED_IN_RUN + ")";

  private final Handle handle;
  private final IngestionSpec spec;
  private final long ingestionId;
  private final Map<String, Object> values = new HashMap<>();

  public Sets(Handle handle, Run run) {
    this.handle = handle;
    this.spec = run.ingestion().spec();
    this.ingestionId = run.ingestion().id();
    values.put("run", run.id());
    values.put("ingestion", run.ingestion().id());
    values.put("name", run.ingestion().name());
    values.put("lasting", spec.table().mode() == TableSpec.Mode.OVERWRITE || deduplicates());
  }

  /** Whether replacing one file's rows may bring back rows that the others lost to it. */
  private boolean deduplicates() {
    return spec.table().mode() == TableSpec.Mode.APPEND
        && spec.source().onChange() == SourceSpec.OnChange.REPLACE
        && spec.transforms().stream().anyMatch(TransformStep.Deduplicate.class::isInstance);
  }

  /** Gives the files of a run that has just been reconciled their set. */
  public void form() {
    if (spec.table().mode() == TableSpec.Mode.OVERWRITE) {
      FileHistory.recording(handle, SUPERSEDE).bindMap(values).mapTo(Long.class).one();
    }
    join(true);
  }

  // Otherwise a dump that failed would be mixed into the next one, or take a later one's place.
  private static final String SUPERSEDE =
      FileTransition.SKIP_QUEUED.update(
          """
      run_id = :run, processed_at = now(), bytes_read = 0, error_type = 'SUPERSEDED',
      error_message = format('A later run has overwritten the table since its own failed. '
              || 'To load its run all the same, name it in: lading reload %s --path', :name)
      WHERE f.id IN (SELECT file_id FROM run_files WHERE run_id = :run) AND f.status = 'PENDING'
        AND (f.companion OR NOT f.reload) AND f.published_set IS DISTINCT FROM f.set_id
        AND f.set_id < (SELECT max(published_set) FROM processed_files WHERE ingestion_id = :ingestion)
      """);

  /** Makes one set of the run's files and of those that are in a set with any of them. */
  private Optional<Long> join(boolean settledToo) {
    return handle
        .createQuery(JOIN)
        .bindMap(values)
        .bind("settledToo", settledToo)
        .mapTo(Long.class)
        .findOne();
  }

  // A mere retry leaves a set its place in the order. A new version makes it the latest.
  private static final String JOIN =
      """
      WITH covered AS (
          SELECT f.id, f.set_id,
                 f.set_id IS NULL OR f.reload AND NOT f.companion OR f.listed_at >= r.listing_began_at AS fresh
          FROM run_files c JOIN processed_files f ON f.id = c.file_id, runs r
          WHERE r.id = :run AND c.run_id = :run AND (c.outcome IS NULL OR :settledToo AND f.error_type <> 'SUPERSEDED')
      ), label AS (
          SELECT greatest(max(set_id), CASE WHEN bool_or(fresh) THEN :run END) AS id FROM covered
      ), joined AS (
          UPDATE processed_files f SET set_id = label.id FROM label
          WHERE f.set_id IS DISTINCT FROM label.id AND f.id IN (
              SELECT id FROM covered
              UNION
              SELECT id FROM processed_files
              WHERE ingestion_id = :ingestion AND set_id IN (SELECT DISTINCT set_id FROM covered)
                AND (:lasting OR status <> 'SUCCESS'))
      )
      SELECT id FROM label WHERE id IS NOT NULL
      """;

  /**
   * Gives the run's set to the intent if all of it is staged. Otherwise it queues what the set
   * lacks, or sets an overwrite aside that cannot be completed, and answers false.
   */
  boolean take(UUID intent, FilesSharingPartitions sharing) {
    Optional<Long> set = join(false);
    set.ifPresent(id -> values.put("set", id));
    if (set.isEmpty() || !any("f.status = 'STAGED'")) {
      return false;
    } else if (spec.table().mode().overwrites() && any(MISSING + " AND " + TRIED)) {
      setAside();
      return false;
    }
    // A file that has changed since it was staged may be the very one that refining failed on.
    if (update(
            "UPDATE batches SET schema_epoch = 0 WHERE token IN "
                + batches("f.generation <> f.claimed_generation"))
        > 0) {
      SchemaDraftStore.sendBackStale(handle, ingestionId);
    }
    boolean complete = gather(sharing);
    update(COVER);
    if (!complete || any("f.status IN ('PENDING', 'PROCESSING')")) {
      return false;
    }
    values.put("intent", intent);
    return update("UPDATE batches SET intent_id = :intent WHERE token IN " + batches("true")) > 0;
  }

  private static String batches(String condition) {
    return "(SELECT batch_token FROM processed_files f WHERE %s AND f.status = 'STAGED' AND %s)"
        .formatted(MEMBER, condition);
  }

  // The run's own shards have ended, so its finalize reads these as it reads files sent back.
  private static final String COVER =
      """
      WITH covered AS (
          INSERT INTO run_files AS r (run_id, file_id)
          SELECT :run, id FROM processed_files
          WHERE ingestion_id = :ingestion AND set_id = :set AND status IN ('PENDING', 'PROCESSING', 'STAGED')
          ON CONFLICT (run_id, file_id) DO UPDATE SET outcome = NULL WHERE r.outcome IS NOT NULL
          RETURNING file_id)
      UPDATE processed_files SET sent_back = true WHERE id IN (SELECT file_id FROM covered)
      """;

  /** False if the set has to be looked at again, even if nothing was queued. */
  private boolean gather(FilesSharingPartitions sharing) {
    TableSpec.Mode mode = spec.table().mode();
    if (mode.overwrites()) {
      queue(MEMBER + " AND " + MISSING);
    }
    if (mode == TableSpec.Mode.OVERWRITE
        || (deduplicates() && any("f.status = 'STAGED' AND f.replaces"))) {
      queue(MEMBER + " AND f.status = 'SUCCESS'");
    } else if (mode == TableSpec.Mode.OVERWRITE_PARTITIONS) {
      values.put("paths", sharing.paths().toArray(String[]::new));
      values.put("folders", partitionFolders());
      String mate = "f.id IN (" + PARTITION_MATES + ") AND ";
      // A mate that waits for its own set brings all of that along.
      int joined =
          update(
              "UPDATE processed_files SET set_id = :set WHERE ingestion_id = :ingestion AND status <> 'SUCCESS' AND set_id IN"
                  + " (SELECT set_id FROM processed_files f WHERE "
                  + mate
                  + "f.set_id <> :set AND "
                  + MISSING
                  + ")");
      // A companion that turned out to be gone has left its set.
      queue(
          mate
              + "f.status = 'SUCCESS' AND coalesce(f.records_in_table, f.records_ingested) > 0"
              + " AND NOT (f.set_id IS NULL AND "
              + SETTLED_IN_RUN
              + ")");
      return joined == 0 && sharing.of().containsAll(changed());
    }
    return true;
  }

  private static final String PARTITION_MATES =
      """
      SELECT id FROM processed_files WHERE ingestion_id = :ingestion AND file_path = ANY(:paths)
      UNION
      SELECT mate.id FROM unnest(:folders) AS folder, processed_files mate
      WHERE mate.ingestion_id = :ingestion AND mate.file_path > folder || '/' AND mate.file_path < folder || '0'
        AND substr(mate.file_path, length(folder) + 2) ~ '^([^/]*=[^/]*/)*[^/]*$'
      """;

  private String[] partitionFolders() {
    return handle
        .createQuery(
            "SELECT file_path FROM processed_files f WHERE "
                + MEMBER
                + " AND status = 'STAGED' AND NOT companion")
        .bindMap(values)
        .mapTo(String.class)
        .withStream(
            paths ->
                paths
                    .flatMap(path -> spec.partitionFolder(path).stream())
                    .distinct()
                    .toArray(String[]::new));
  }

  /** The files of the run's set that are staged to replace their own rows. */
  Set<String> changed() {
    return handle
        .createQuery(
            """
            SELECT f.file_path FROM run_files r JOIN processed_files f ON f.id = r.file_id
            WHERE r.run_id = :run AND r.outcome IS NULL AND f.status = 'STAGED' AND f.replaces AND NOT f.companion
            """)
        .bindMap(values)
        .mapTo(String.class)
        .set();
  }

  private void queue(String which) {
    update(
        """
        WITH queued AS (%s RETURNING id)
        INSERT INTO run_files (run_id, file_id) SELECT :run, id FROM queued
        ON CONFLICT (run_id, file_id) DO UPDATE SET outcome = NULL
        """
            .formatted(
                FileTransition.QUEUE_WITH_SET.update(
                    """
    companion = f.companion OR f.status = 'SUCCESS', reload = f.reload OR f.status = 'SUCCESS',
    sent_back = true, generation = f.generation + 1, retry_count = 0,
    deaths = 0, not_before = NULL, error_type = NULL, error_message = NULL, set_id = :set
    WHERE
    """
                        + which)));
  }

  private void setAside() {
    update(
        "UPDATE batches SET state = 'REVOKED', closed_at = now(), data_files = NULL, reject_files = NULL WHERE token IN "
            + batches("true"));
    String staged = MEMBER + " AND f.status = 'STAGED'";
    update(FileHistory.restoreCompanions("set_id", staged + " AND f.companion"));
    FileHistory.recording(
            handle,
            FileTransition.SKIP_STAGED.update(
                """
            sent_back = generation <> claimed_generation, batch_token = NULL, processed_at = now(),
            bytes_read = 0, error_type = 'INCOMPLETE',
            error_message = format('An overwrite takes all of its files or none, and %s did not load. '
                    || 'Mend that file, or delete it and run: lading retry %s', :missing, :name)
            WHERE
            """
                    + staged))
        .bindMap(values)
        .bind("missing", first(MISSING + " AND " + TRIED).orElseThrow())
        .mapTo(Long.class)
        .one();
  }

  private boolean any(String condition) {
    return first(condition).isPresent();
  }

  private Optional<String> first(String condition) {
    return handle
        .createQuery(
            "SELECT file_path FROM processed_files f WHERE %s AND %s LIMIT 1"
                .formatted(MEMBER, condition))
        .bindMap(values)
        .mapTo(String.class)
        .findOne();
  }

  private int update(String sql) {
    return handle.createUpdate(sql).bindMap(values).execute();
  }
}
