package io.lading.ledger.listing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lading.LadingException;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.run.Run;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.PGCopyOutputStream;

/** Streams a run's data files into the ledger, within one transaction. */
public final class ListingWriter {
  private static final int ARCHIVED_AT_ONCE = 10_000;

  private final Handle handle;
  private final Run run;
  private final List<FileVersion> archived = new ArrayList<>();
  private @Nullable Writer copy;
  private long files;
  private long filesOfDate;

  ListingWriter(Handle handle, Run run) {
    this.handle = handle;
    this.run = run;
  }

  /** Forgets the files so far, and begins a listing. */
  public void start() {
    finish();
    handle.execute("DELETE FROM listings WHERE run_id = ?", run.id());
    ArchivedFileStore.forget(handle, run);
    files = 0;
    filesOfDate = 0;
    beginCopy();
  }

  private void beginCopy() {
    try {
      PGConnection connection = handle.getConnection().unwrap(PGConnection.class);
      copy =
          new OutputStreamWriter(
              new PGCopyOutputStream(connection, "COPY listings FROM STDIN (FORMAT csv)"), UTF_8);
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  /**
   * Adds a data file to the listing.
   *
   * @param ofDate whether the file belongs to the run's own date
   * @param inColdStorage whether the store says that it cannot be read until it is restored
   */
  public void add(FileVersion file, boolean ofDate, boolean inColdStorage) {
    // The same as Instant.toString, but for zero seconds, and without its slow formatter.
    String time = LocalDateTime.ofInstant(file.modified(), ZoneOffset.UTC) + "Z";
    try {
      requireNonNull(copy)
          .write(
              run.id()
                  + ","
                  + quote(file.path())
                  + ","
                  + file.size()
                  + ","
                  + time
                  + ","
                  + quote(file.etag())
                  + "\n");
    } catch (IOException e) {
      throw failure(e);
    }
    files++;
    filesOfDate += ofDate ? 1 : 0;
    if (inColdStorage) {
      archived.add(file);
    }
    if (archived.size() == ARCHIVED_AT_ONCE) {
      finish();
      beginCopy();
    }
  }

  public boolean hasFileBelow(String folder) {
    return handle
        .select(
            "SELECT EXISTS (SELECT FROM listings WHERE run_id = ? AND starts_with(file_path, ?))",
            run.id(),
            folder)
        .mapTo(Boolean.class)
        .one();
  }

  ListingStore.Counts counts(Map<String, Long> leftOut) {
    return new ListingStore.Counts(files, filesOfDate, leftOut);
  }

  /** Ends the listing. Until then, this thread can make no other call to the ledger. */
  public void finish() {
    endCopy();
    if (!archived.isEmpty()) {
      ArchivedFileStore.recordStillArchived(handle, run, archived);
      archived.clear();
    }
  }

  /** Frees the connection, also after a listing that has failed. */
  void endCopy() {
    try (Writer unused = copy) {
      copy = null;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static String quote(String text) {
    return '"' + LedgerDatabase.escapeNul(text).replace("\"", "\"\"") + '"';
  }

  private static LedgerException failure(Exception cause) {
    return new LedgerException("Cannot store the listing: " + LadingException.reason(cause), cause);
  }
}
