package io.lading.ledger.delivery;

import io.lading.delivery.ArrivedFile;
import io.lading.delivery.CompletionMarkers;
import io.lading.delivery.DeliveryKey;
import io.lading.delivery.DeliveryLayout;
import io.lading.delivery.DeliveryRank;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStatements;
import io.lading.spec.source.SourcePath;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gives files their delivery, as the layout says. */
final class DeliveryAssigner {
  private static final int CHUNK = 5000;

  /** Files that were loaded before they were grouped count as one dump, older than any other. */
  static final String EARLIEST = "00000000|";

  private static final String FILES =
      """
      SELECT f.*, f.status IN ('PENDING', 'PROCESSING', 'STAGED') AS unsettled, d.grouped_by_run
      FROM processed_files f LEFT JOIN deliveries d ON d.id = f.delivery_id WHERE
      """;

  // A waiting file is asked again, because its marker may have appeared in a folder above its own.
  private static final String ARRIVED =
      """
      f.id IN (
          SELECT f.id FROM processed_files f LEFT JOIN deliveries d ON d.id = f.delivery_id
          WHERE f.ingestion_id = :ingestion AND f.status IN ('PENDING', 'PROCESSING', 'STAGED')
            AND (d.id IS NULL OR d.parts IS NULL AND NOT d.grouped_by_run
                                 AND f.listed_at = (SELECT listing_began_at FROM runs WHERE id = :run))
          UNION ALL
          SELECT f.id FROM deliveries d JOIN processed_files f ON f.delivery_id = d.id
          WHERE d.ingestion_id = :ingestion AND d.status = 'WAITING' AND d.parts IS NULL AND NOT d.in_table
          UNION ALL
          SELECT unnest(:released))
      """;

  private final RunStatements sql;
  private final DeliveryLayout layout;
  private final CompletionMarkers markers;
  private final Map<DeliveryKey, Long> known = new HashMap<>();
  private final List<Long> files = new ArrayList<>();
  private final List<@Nullable Long> deliveries = new ArrayList<>();

  DeliveryAssigner(RunStatements sql, DeliveryLayout layout, CompletionMarkers markers) {
    this.sql = sql;
    this.layout = layout;
    this.markers = markers;
  }

  /**
   * Assigns the files that are new or changed.
   *
   * @param released further files, which have left their earlier dump
   */
  void assignArrived(List<Long> released) {
    assign(sql.withIds("released", released), ARRIVED, false);
  }

  /**
   * Assigns every file, after a change of layout. A dump that only its run sets apart stays as it
   * is.
   */
  void assignAll() {
    assign(sql, "f.ingestion_id = :ingestion AND f.removal IS DISTINCT FROM 'EXCLUDED'", true);
  }

  private void assign(RunStatements statements, String which, boolean regrouping) {
    String runRank = runRank();
    // The dump that a repair found in the table follows all that the ledger knows, but not this
    // run's.
    String foundRank =
        sql.with("earliest", EARLIEST)
            .query(
                "SELECT coalesce(max(rank) || '+', :earliest) FROM deliveries WHERE ingestion_id = :ingestion")
            .mapTo(String.class)
            .one();
    SourcePath source = sql.run().ingestion().spec().source().path();
    statements
        .query(FILES + which)
        .setFetchSize(CHUNK)
        .reduceResultSet(
            0,
            (unused, row, context) -> {
              FileVersion file = FileVersion.of(row);
              // A loaded file that has changed is a correction, and not a dump of its own.
              boolean earlier =
                  regrouping
                      && (!row.getBoolean("unsettled") || row.getString("published_etag") != null);
              boolean foundInTable =
                  !earlier
                      && row.getBoolean("repairing")
                      && file.etag().equals(row.getString("published_etag"));
              Optional<DeliveryKey> key =
                  layout
                      .deliveryOf(
                          new ArrivedFile(
                              file.path(),
                              file.size(),
                              file.modified(),
                              earlier ? 0 : foundInTable ? -sql.run().id() : sql.run().id(),
                              earlier ? EARLIEST : foundInTable ? foundRank : runRank,
                              markers))
                      // An overwrite also replaces the rows that came from a former source.
                      .filter(
                          found ->
                              source.contains(file.path())
                                  || found.grouping() == DeliveryKey.Grouping.RUN);
              boolean stays =
                  regrouping
                      && row.getBoolean("grouped_by_run")
                      && key.filter(found -> found.grouping() == DeliveryKey.Grouping.RUN)
                          .isPresent();
              if (!stays) {
                add(row.getLong("id"), key);
              }
              return unused;
            });
    flush();
  }

  /**
   * A backfill's dump ranks by its date. Any other ranks by the day of its files, but never below
   * the dump of an earlier ordinary run, whatever times the files have.
   */
  private String runRank() {
    Run run = sql.run();
    if (run.dateOnly()) {
      return DeliveryRank.ofRun(run.date().orElseThrow(), run.id()) + "b";
    }
    String day =
        sql.query(
                """
                SELECT greatest(
                    (SELECT to_char(max(file_modified_at), 'YYYYMMDD') FROM processed_files f
                     WHERE ingestion_id = :ingestion AND status IN ('PENDING', 'PROCESSING', 'STAGED')
                       AND (delivery_id IS NULL OR listed_at = (SELECT listing_began_at FROM runs WHERE id = :run))) COLLATE "C",
                    (SELECT left(max(rank), 8) FROM deliveries WHERE ingestion_id = :ingestion AND rank ~ '^\\d{8}\\|\\d{19}\\+*$'),
                    '19700101')
                """)
            .mapTo(String.class)
            .one();
    return DeliveryRank.ofRun(LocalDate.parse(day, DateTimeFormatter.BASIC_ISO_DATE), run.id());
  }

  private void add(long file, Optional<DeliveryKey> key) {
    files.add(file);
    deliveries.add(key.map(found -> known.computeIfAbsent(found, this::findOrCreate)).orElse(null));
    if (files.size() == CHUNK) {
      flush();
    }
  }

  private long findOrCreate(DeliveryKey key) {
    return sql.query(
            """
            INSERT INTO deliveries AS d (ingestion_id, scope, version, rank, replaces, folder, grouped_by_run, manifest_need)
            VALUES (:ingestion, :scope, :version, :rank, :replaces, :folder, :byRun, :manifest)
            ON CONFLICT (ingestion_id, scope, version) DO UPDATE
            SET rank = CASE WHEN :renews THEN greatest(d.rank, excluded.rank) ELSE d.rank END
            RETURNING id
            """)
        .bind("scope", key.scope())
        .bind("version", key.version())
        .bind("rank", key.rank())
        .bind("replaces", layout.replaces().name())
        .bind("folder", key.folder())
        .bind("byRun", key.grouping() == DeliveryKey.Grouping.RUN)
        .bind("renews", key.grouping() == DeliveryKey.Grouping.REUSED_FOLDER)
        .bind("manifest", key.manifest().name())
        .mapTo(Long.class)
        .one();
  }

  private void flush() {
    if (!files.isEmpty()) {
      sql.withIds("files", files)
          .with("deliveries", deliveries.toArray(Long[]::new))
          .update(
              """
              UPDATE processed_files f SET delivery_id = a.delivery, dropped = false
              FROM unnest(:files, :deliveries) AS a (file, delivery)
              WHERE f.id = a.file AND f.delivery_id IS DISTINCT FROM a.delivery
              """);
    }
    files.clear();
    deliveries.clear();
  }
}
