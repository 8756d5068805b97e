package io.lading.ledger.listing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.LadingException;
import io.lading.Quantities;
import io.lading.ledger.commit.Sets;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.file.FileHistory;
import io.lading.ledger.file.FileRequeuer;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.ledger.run.Run;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.TableSpec;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.postgresql.PGConnection;
import org.postgresql.copy.PGCopyOutputStream;

/** Takes in a run's listing, and turns its difference from the ledger into queued files. */
public final class ListingStore {
  /** Below this many files, the planner's old statistics do no harm. */
  private static final int WORTH_ANALYZING = 200;

  /** Where a listing goes, file by file. */
  public interface ListingSink {
    /**
     * Takes one file.
     *
     * @param ofDate whether the file belongs to the run's own date
     */
    void add(String path, long size, Instant modified, String etag, boolean ofDate);
  }

  /** How many files a listing has, and how many of them belong to the run's own date. */
  public record Counts(long files, long ofDate) {}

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
  public Counts store(Run run, boolean full, Consumer<ListingSink> listing) {
    return database.transaction(
        handle -> {
          handle.execute("DELETE FROM listings WHERE run_id = ?", run.id());
          long[] counts = new long[2];
          try (Writer copy = copy(handle)) {
            listing.accept(
                (path, size, modified, etag, ofDate) -> {
                  write(
                      copy,
                      run.id()
                          + ","
                          + quote(path)
                          + ","
                          + size
                          + ","
                          + time(modified)
                          + ","
                          + quote(etag)
                          + "\n");
                  counts[0]++;
                  counts[1] += ofDate ? 1 : 0;
                });
          } catch (IOException | UncheckedIOException | SQLException e) {
            throw new LedgerException("Cannot store the listing: " + LadingException.reason(e), e);
          }
          // now() is when this transaction began, which was before the store was asked.
          handle.execute(
              """
              UPDATE runs SET listing_began_at = now(), discovered_at = clock_timestamp(), listed_whole = ?,
                              files_listed = ?, files_of_date = ?
              WHERE id = ?
              """,
              full,
              counts[0],
              counts[1],
              run.id());
          return new Counts(counts[0], counts[1]);
        });
  }

  private static Writer copy(Handle handle) throws SQLException {
    PGConnection connection = handle.getConnection().unwrap(PGConnection.class);
    return new OutputStreamWriter(
        new PGCopyOutputStream(connection, "COPY listings FROM STDIN (FORMAT csv)"), UTF_8);
  }

  private static void write(Writer copy, String line) {
    try {
      copy.write(line);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The same as {@link Instant#toString}, but for zero seconds, and without its slow formatter. */
  private static String time(Instant instant) {
    return LocalDateTime.ofInstant(instant, ZoneOffset.UTC) + "Z";
  }

  private static String quote(String text) {
    return '"' + LedgerDatabase.escapeNul(text).replace("\"", "\"\"") + '"';
  }

  /** Queues what is new, changed or loadable again, and makes the run answer for it. Once a run. */
  public void reconcile(Run run) {
    database.locked(
        run.ingestion().id(),
        handle -> {
          Optional<Long> listed =
              handle
                  .select(
                      "SELECT files_listed FROM runs WHERE id = ? AND reconciled_at IS NULL",
                      run.id())
                  .mapTo(Long.class)
                  .findOne();
          listed.ifPresent(files -> reconcile(handle, run, files));
          return listed;
        });
  }

  private static void reconcile(Handle handle, Run run, long listed) {
    SourceSpec source = run.ingestion().spec().source();
    Map<String, Object> values =
        Map.of(
            "run", run.id(),
            "ingestion", run.ingestion().id(),
            "dateOnly", run.dateOnly(),
            "ignoreChanges", source.onChange() == SourceSpec.OnChange.IGNORE,
            "maxSize", source.maxFileSize(),
            "maxSizeText", Quantities.formatSize(source.maxFileSize()),
            "maxAge", source.maxFileAge().map(Duration::toMillis).orElse(-1L),
            "maxFiles", source.maxFilesPerRun().orElse(Integer.MAX_VALUE));
    Function<String, Integer> execute = sql -> handle.createUpdate(sql).bindMap(values).execute();
    // Comparing a listing of some hundred thousand files should not spill to disk.
    handle.execute("SET LOCAL work_mem = '32MB'");
    // The plans need only rough counts.
    handle.execute("SET LOCAL default_statistics_target = 10");
    analyze(handle, listed, "listings (run_id, file_path)");
    int changed = execute.apply(QUEUE_CHANGED);
    int added = execute.apply(QUEUE_NEW);
    // A dump that failed must not be mixed into the next one, just because it could be read now.
    boolean nextDump =
        changed + added > 0 && run.ingestion().spec().table().mode() == TableSpec.Mode.OVERWRITE;
    int readable = nextDump ? 0 : execute.apply(QUEUE_READABLE);
    if (changed + added > 0) {
      handle.execute(
          "UPDATE ingestions SET last_new_file_at = now() WHERE id = ?", run.ingestion().id());
    }
    int queued = changed + readable + added;
    analyze(handle, queued, "processed_files (id, ingestion_id, status, sent_back)");
    // Files that are only going to be skipped do not count towards max_files_per_run.
    int skipped = execute.apply(COVER.formatted("AND f.status = 'PENDING' AND " + UNWANTED));
    analyze(handle, skipped, "run_files (run_id, file_id, outcome)");
    FileHistory.recording(handle, FILTER).bindMap(values).mapTo(Long.class).one();
    int covered =
        execute.apply(
            COVER.formatted(
                "ORDER BY f.processed_at NULLS FIRST, f.file_modified_at, f.id LIMIT :maxFiles"));
    analyze(handle, covered, "run_files (run_id, file_id, outcome)");
    if (run.ingestion().spec().refines()) {
      new Sets(handle, run).form();
    }
    SchemaVersionStore.markUnusedObsolete(handle, run.ingestion().id());
    EventNoticeStore.reconciled(handle, run);
    handle.execute("DELETE FROM listings WHERE run_id = ?", run.id());
    handle
        .createUpdate(
            """
        WITH run AS (UPDATE runs SET reconciled_at = now() WHERE id = :run RETURNING *)
        UPDATE ingestions i SET last_full_listing_at = greatest(last_full_listing_at, run.listing_began_at)
        FROM run WHERE i.id = :ingestion AND run.listed_whole
        """)
        .bindMap(values)
        .execute();
  }

  private static void analyze(Handle handle, long newRows, String table) {
    if (newRows >= WORTH_ANALYZING) {
      handle.execute("ANALYZE (SKIP_LOCKED) " + table);
    }
  }

  // Only the wanted version moves, and only on the word of a newer listing. A file that is being
  // read or is staged keeps its status: settling it finds the mismatch and queues it again.
  private static final String QUEUE_CHANGED =
      """
      UPDATE processed_files f
      SET file_etag = l.file_etag, file_size_bytes = l.file_size_bytes,
          file_modified_at = l.file_modified_at, listed_at = r.listing_began_at,
          schema_version_id = NULL, companion = false,
      """
          + FileRequeuer.WANTED_AGAIN
          + """
          FROM listings l, runs r
          WHERE l.run_id = :run AND r.id = :run
            AND f.ingestion_id = :ingestion AND f.file_path = l.file_path
            AND f.file_etag <> l.file_etag AND f.listed_at < r.listing_began_at
            AND NOT (:ignoreChanges AND f.published_etag IS NOT NULL AND NOT f.reload)
          """;

  private static final String TOO_OLD =
      "(:maxAge >= 0 AND NOT f.reload AND f.file_modified_at < now() - :maxAge * interval '1 ms')";

  private static final String UNWANTED = "(f.file_size_bytes > :maxSize OR " + TOO_OLD + ")";

  private static final String QUEUE_READABLE =
      "UPDATE processed_files f SET "
          + FileRequeuer.WANTED_AGAIN
          + """
          WHERE f.ingestion_id = :ingestion AND f.status IN ('SKIPPED', 'FAILED')
            AND (f.error_type IN ('VANISHED', 'ARCHIVED', 'EXCLUDED', 'UNAVAILABLE', 'CHANGING')
                 OR f.error_type = 'TOO_LARGE' AND f.file_size_bytes <= :maxSize
                 OR f.error_type = 'TOO_OLD' AND NOT
          """
          + TOO_OLD
          + ") AND f.file_path IN (SELECT file_path FROM listings WHERE run_id = :run)";

  private static final String QUEUE_NEW =
      """
      INSERT INTO processed_files
          (ingestion_id, run_id, file_path, file_size_bytes, file_modified_at, file_etag, listed_at)
      SELECT :ingestion, :run, l.file_path, l.file_size_bytes, l.file_modified_at, l.file_etag,
             r.listing_began_at
      FROM listings l, runs r
      WHERE l.run_id = :run AND r.id = :run
        AND NOT EXISTS (SELECT FROM processed_files f
                        WHERE f.ingestion_id = :ingestion AND f.file_path = l.file_path)
      ORDER BY l.file_path
      ON CONFLICT DO NOTHING
      """;

  private static final String COVER =
      """
      INSERT INTO run_files (run_id, file_id)
      SELECT :run, f.id
      FROM processed_files f
      WHERE f.ingestion_id = :ingestion AND f.status IN ('PENDING', 'PROCESSING', 'STAGED')
        AND (NOT :dateOnly OR f.file_path IN (SELECT file_path FROM listings WHERE run_id = :run))
      %s
      ON CONFLICT (run_id, file_id) DO UPDATE SET outcome = NULL
      """;

  private static final String FILTER =
      """
      UPDATE processed_files f
      SET status = 'SKIPPED', run_id = :run, processed_at = now(), bytes_read = 0, claimed_etag = NULL,
          error_type = CASE WHEN f.file_size_bytes > :maxSize THEN 'TOO_LARGE' ELSE 'TOO_OLD' END,
          error_message = CASE WHEN f.file_size_bytes > :maxSize
              THEN format('It has %s bytes, and source.max_file_size is %s. Raise that to load it.',
                          f.file_size_bytes, :maxSizeText)
              ELSE 'It is older than source.max_file_age. Raise that to load it.' END ||
      """
          + FileHistory.ROWS_KEPT
          + """
          WHERE f.ingestion_id = :ingestion AND f.status = 'PENDING'
            AND f.id IN (SELECT file_id FROM run_files WHERE run_id = :run)
            AND
          """
          + UNWANTED;
}
