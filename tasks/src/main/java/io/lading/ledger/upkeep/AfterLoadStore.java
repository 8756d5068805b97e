package io.lading.ledger.upkeep;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.delivery.DeliverySql;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.ingestion.Ingestion;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** The ledger's side of {@code source.after_load}. */
public final class AfterLoadStore {
  private static final int CHUNK = 1000;

  private static final String DUE =
      """
      f.ingestion_id = :ingestion AND f.status = 'SUCCESS' AND f.file_etag = f.published_etag
        AND f.after_load IS DISTINCT FROM 'DONE' AND f.removal IS NULL AND f.processed_at <= now() - :retention * interval '1 ms'
        AND NOT EXISTS (SELECT FROM deliveries d WHERE d.id = f.delivery_id AND %s)
      """
          .formatted(DeliverySql.OPEN);

  private final LedgerDatabase database;

  public AfterLoadStore(LedgerDatabase database) {
    this.database = database;
  }

  /**
   * Does the work, unless another run is at it, and says whether it did. Two must not move one file
   * at once.
   */
  public boolean exclusively(Ingestion ingestion, Runnable work) {
    AtomicBoolean ran = new AtomicBoolean();
    database.unlessRunning(
        "lading after_load " + ingestion.id(),
        () -> {
          ran.set(true);
          work.run();
        });
    return ran.get();
  }

  /** The next few files after this path whose published version has stayed for long enough. */
  public List<FileVersion> due(Ingestion ingestion, Duration retention, String after) {
    return database.transaction(
        handle ->
            handle
                .createQuery(
                    "SELECT * FROM processed_files f WHERE "
                        + DUE
                        + "AND file_path > :after ORDER BY file_path LIMIT :limit")
                .bindMap(
                    Map.of(
                        "ingestion",
                        ingestion.id(),
                        "retention",
                        retention.toMillis(),
                        "after",
                        after,
                        "limit",
                        CHUNK))
                .map((row, context) -> FileVersion.of(row))
                .list());
  }

  /**
   * Records that Lading itself is taking the files away, so that no listing takes them for deleted.
   * Gives those that are still due.
   */
  public List<FileVersion> begin(Ingestion ingestion, Duration retention, List<String> paths) {
    return database.locked(
        ingestion.id(),
        handle ->
            handle
                .createQuery(
                    "UPDATE processed_files f SET after_load = 'BEGUN' WHERE "
                        + DUE
                        + "AND file_path = ANY(:paths) RETURNING *")
                .bindMap(Map.of("ingestion", ingestion.id(), "retention", retention.toMillis()))
                .bindArray("paths", String.class, paths)
                .map((row, context) -> FileVersion.of(row))
                .list());
  }

  public void finish(Ingestion ingestion, Collection<String> paths) {
    database.locked(
        ingestion.id(),
        handle ->
            handle
                .createUpdate(
                    "UPDATE processed_files SET after_load = 'DONE' WHERE ingestion_id = :ingestion AND file_path = ANY(:paths) AND after_load = 'BEGUN'")
                .bind("ingestion", ingestion.id())
                .bindArray("paths", String.class, paths)
                .execute());
  }
}
