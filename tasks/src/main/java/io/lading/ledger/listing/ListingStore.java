package io.lading.ledger.listing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.LadingException;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.postgresql.PGConnection;
import org.postgresql.copy.PGCopyOutputStream;

/** Stores the files that a run has listed, until {@link ListingReconciler} has compared them. */
public final class ListingStore {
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
}
