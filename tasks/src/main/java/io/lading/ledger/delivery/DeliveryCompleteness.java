package io.lading.ledger.delivery;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.delivery.CompletionMarkers;
import io.lading.ledger.run.RunStatements;
import io.lading.spec.source.SourceSpec;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Works out, from a run's listing, which files each open delivery consists of, and what it still
 * waits for.
 */
final class DeliveryCompleteness {
  static final String NEXT_MANIFEST = "the next manifest, since a part was overwritten";

  private static final int MOST_SHOWN = 20;

  // A listing that has one part of a delivery has all of them, unless only a run sets the delivery
  // apart.
  private static final String LISTED_IN_FULL =
      """
      ((SELECT listed_whole FROM runs WHERE id = :run)
       OR NOT d.grouped_by_run AND EXISTS (SELECT FROM processed_files f WHERE f.delivery_id = d.id AND %s))
      """
          .formatted(DeliverySql.LISTED);

  // Without a manifest, a delivery is what its folder holds when a part arrives. Files that merely
  // age
  // out of the source change nothing.
  private static final String DROP_ABSENT =
      """
      WITH listed AS MATERIALIZED (
          SELECT d.id, d.parts IS NULL AND d.replaces <> 'NOTHING' AS as_listed, queued.*
          FROM deliveries d, LATERAL (
              SELECT count(*) > 0 AS queued, count(*) FILTER (WHERE NOT reload) > 0 AS delivered
              FROM processed_files WHERE delivery_id = d.id AND status = 'PENDING' AND NOT dropped) queued
          WHERE d.ingestion_id = :ingestion AND %s AND %s
      ), decided AS (
          SELECT f.id,
                 CASE WHEN EXISTS (SELECT FROM deliveries WHERE id = listed.id AND f.file_path <> ALL(parts)) THEN true
                      WHEN l.file_path IS NOT NULL THEN false
                      WHEN f.listed_at >= (SELECT listing_began_at FROM runs WHERE id = :run) OR f.after_load IS NOT NULL THEN f.dropped
                      WHEN f.published_etag IS NOT NULL AND NOT f.rows_removed THEN f.dropped OR listed.as_listed AND listed.delivered
                      ELSE f.dropped OR listed.queued END AS dropped
          FROM listed JOIN processed_files f ON f.delivery_id = listed.id
          LEFT JOIN listings l ON l.run_id = :run AND l.file_path = f.file_path)
      UPDATE processed_files f SET dropped = decided.dropped FROM decided WHERE f.id = decided.id AND f.dropped <> decided.dropped
      """
          .formatted(DeliverySql.OPEN, LISTED_IN_FULL);

  // A stale part still holds the delivery before, because the manifest has come first.
  private static final String FACTS =
      """
      SELECT d.id, d.folder, d.parts, m.paths, m.reloaded, m.stale, d.overtaken,
             ARRAY(SELECT file_path FROM processed_files WHERE delivery_id = d.id AND removal = 'UNLOADED') AS unloaded,
             m.all_loaded AND (d.in_table OR NOT m.any_listed AND (SELECT listed_whole FROM runs WHERE id = :run)) AS settled,
             m.any_listed AND NOT d.in_place AS may_grow,
             d.parts IS NULL AND (d.manifest_need = 'ALWAYS' OR d.manifest_need = 'IF_EVER_SENT' AND EXISTS (
                 SELECT FROM deliveries WHERE ingestion_id = :ingestion AND parts IS NOT NULL)) AS needs_manifest,
             (SELECT version FROM deliveries
              WHERE ingestion_id = :ingestion AND scope = d.scope AND named_current AND rank < d.rank) AS named
      FROM deliveries d, LATERAL (
          SELECT coalesce(array_agg(f.file_path ORDER BY f.file_path), '{}') AS paths,
                 coalesce(bool_and(%2$s), true) AS all_loaded, coalesce(bool_or(%3$s), false) AS any_listed,
                 coalesce(bool_or(f.reload AND NOT f.companion AND %4$s), false) AS reloaded,
                 coalesce(array_agg(f.file_path ORDER BY f.file_path) FILTER (
                     WHERE d.in_place AND NOT d.in_table AND (f.status = 'SUCCESS' OR f.error_type = 'SUPERSEDED')
                       AND f.file_modified_at <= (SELECT max(manifest_modified_at) FROM deliveries
                                                  WHERE ingestion_id = :ingestion AND scope = d.scope AND in_table)), '{}') AS stale
          FROM processed_files f WHERE f.delivery_id = d.id AND %5$s) m
      WHERE d.ingestion_id = :ingestion AND %1$s
      """
          .formatted(
              DeliverySql.OPEN,
              DeliverySql.LOADED,
              DeliverySql.LISTED,
              DeliverySql.UNSETTLED,
              DeliverySql.MEMBER);

  private final RunStatements sql;
  private final CompletionMarkers markers;
  private final SourceSpec source;

  DeliveryCompleteness(RunStatements sql, CompletionMarkers markers) {
    this.sql = sql;
    this.markers = markers;
    this.source = sql.run().ingestion().spec().source();
  }

  void check() {
    sql.update(DROP_ABSENT);
    ObjectNode missing = JsonNodeFactory.instance.objectNode();
    sql.query(FACTS)
        .setFetchSize(100)
        .map((row, context) -> Map.entry(row.getString("id"), missing(row)))
        .forEach(delivery -> delivery.getValue().forEach(missing.putArray(delivery.getKey())::add));
    sql.with("missing", missing.toString())
        .update(
            """
            UPDATE deliveries d
            SET missing = ARRAY(SELECT json_array_elements_text(m.value)), overtaken = overtaken AND json_array_length(m.value) > 0
            FROM json_each(CAST(:missing AS json)) m WHERE d.id = CAST(m.key AS bigint)
            """);
  }

  private List<String> missing(ResultSet delivery) throws SQLException {
    List<String> files = texts(delivery, "paths");
    Set<String> present = new HashSet<>(files);
    present.addAll(texts(delivery, "unloaded"));
    List<String> missingParts =
        texts(delivery, "parts").stream()
            .filter(part -> !present.contains(part))
            .map(source.path()::relative)
            .toList();
    if (delivery.getBoolean("settled")) {
      // It may have been published as listed, before its manifest came.
      return delivery.getBoolean("may_grow") ? firstFew(missingParts) : List.of();
    }
    Set<String> missing = new LinkedHashSet<>(missingMarkers(files, delivery.getString("folder")));
    if (delivery.getBoolean("needs_manifest")) {
      missing.add("its manifest");
    } else if (delivery.getString("named") != null) {
      missing.add("the current manifest, which still names " + delivery.getString("named"));
    }
    missing.addAll(missingParts);
    // With reload, the user vouches for the parts as they are.
    if (!delivery.getBoolean("reloaded")) {
      texts(delivery, "stale")
          .forEach(part -> missing.add("the new version of " + source.path().relative(part)));
      if (delivery.getBoolean("overtaken")) {
        missing.add(NEXT_MANIFEST);
      }
    }
    return firstFew(missing);
  }

  private static List<String> firstFew(Collection<String> missing) {
    return missing.size() <= MOST_SHOWN
        ? List.copyOf(missing)
        : Stream.concat(
                missing.stream().limit(MOST_SHOWN),
                Stream.of((missing.size() - MOST_SHOWN) + " more"))
            .toList();
  }

  private List<String> missingMarkers(List<String> files, String folder) {
    return source.deliveries().marker().stream()
        .flatMap(
            marker ->
                files.stream()
                    .filter(path -> markers.covering(path, folder).isEmpty())
                    .map(
                        path ->
                            folder.length() > source.path().prefix().length()
                                ? folder
                                : CompletionMarkers.folderOf(path))
                    .map(expected -> source.path().relative(expected) + marker))
        .toList();
  }

  private static List<String> texts(ResultSet row, String column) throws SQLException {
    java.sql.Array array = row.getArray(column);
    return array == null ? List.of() : List.of((String[]) array.getArray());
  }
}
