package io.lading.ledger.listing;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/** Stores the files that a run has listed, until {@link ListingReconciler} has compared them. */
public final class ListingStore {
  /**
   * What a listing has found apart from its data files.
   *
   * @param whole whether it has every file of the source
   * @param prefixes the whole paths below which it has looked at every file
   * @param controlFiles the markers and manifests
   * @param leftOut the number of files that are not data, by reason
   */
  public record ListingSummary(
      boolean whole,
      List<String> prefixes,
      List<FileVersion> controlFiles,
      Map<String, Long> leftOut) {}

  /** How many files a listing has, and how many of them belong to the run's own date. */
  public record Counts(long files, long ofDate, Map<String, Long> leftOut) {}

  private final LedgerDatabase database;

  public ListingStore(LedgerDatabase database) {
    this.database = database;
  }

  /** Whether the last listing of the whole source is longer ago than this. */
  public boolean isFullListingDue(Ingestion ingestion, Duration every) {
    return database.transaction(
        handle ->
            handle
                .select(
                    "SELECT coalesce(last_full_listing_at <= now() - ? * interval '1 ms', true) FROM ingestions WHERE id = ?",
                    every.toMillis(),
                    ingestion.id())
                .mapTo(Boolean.class)
                .one());
  }

  /** Streams a listing in, whole or not at all. */
  public Counts store(Run run, Function<ListingWriter, ListingSummary> listing) {
    return database.transaction(
        handle -> {
          ListingWriter writer = new ListingWriter(handle, run);
          ListingSummary summary;
          try {
            summary = listing.apply(writer);
          } finally {
            writer.endCopy();
          }
          Counts counts = writer.counts(summary.leftOut());
          storeControlFiles(handle, run, summary.controlFiles());
          ObjectNode leftOut = JsonNodeFactory.instance.objectNode();
          summary.leftOut().forEach(leftOut::put);
          // now() is when this transaction began, which was before the store was asked.
          handle.execute(
              """
              UPDATE runs SET listing_began_at = now(), discovered_at = clock_timestamp(), listed_whole = ?,
                              files_listed = ?, files_of_date = ?, listed_prefixes = ?, files_left_out = CAST(? AS jsonb),
                              preset = (SELECT preset FROM ingestions WHERE id = ingestion_id)
              WHERE id = ?
              """,
              summary.whole(),
              counts.files(),
              counts.ofDate(),
              summary.prefixes().toArray(String[]::new),
              leftOut.toString(),
              run.id());
          return counts;
        });
  }

  private static void storeControlFiles(Handle handle, Run run, List<FileVersion> files) {
    handle
        .createUpdate("DELETE FROM listed_control_files WHERE run_id = :run")
        .bind("run", run.id())
        .execute();
    if (!files.isEmpty()) {
      handle
          .createUpdate(
              "INSERT INTO listed_control_files SELECT :run, * FROM unnest(:paths, :sizes, CAST(:times AS timestamptz[]), :etags)")
          .bind("run", run.id())
          .bindArray(
              "paths",
              String.class,
              files.stream().map(file -> LedgerDatabase.escapeNul(file.path())).toList())
          .bindArray("sizes", Long.class, files.stream().map(FileVersion::size).toList())
          .bindArray(
              "times",
              String.class,
              files.stream().map(file -> file.modified().toString()).toList())
          .bindArray("etags", String.class, files.stream().map(FileVersion::etag).toList())
          .execute();
    }
  }
}
