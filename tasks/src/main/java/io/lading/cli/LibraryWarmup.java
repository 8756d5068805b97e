package io.lading.cli;

import io.lading.ledger.db.LedgerDatabase;
import io.lading.table.WriterWarmup;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.List;

/**
 * Initialises libraries on a second thread, while the first reads the command line, starts
 * PostgreSQL and lists the source. That is most of a short command's time. It touches no file of
 * the user's and no server.
 */
final class LibraryWarmup {
  private static final List<String> WRITING_COMMANDS =
      List.of("ingest", "run", "process-shard", "finalize");

  private LibraryWarmup() {}

  /** Returns at once. */
  static void start(String command) {
    Thread thread = new Thread(() -> warmUp(command), "lading-warmup");
    thread.setDaemon(true);
    thread.start();
  }

  private static void warmUp(String command) {
    try {
      LedgerDatabase.warmUp();
      if (WRITING_COMMANDS.contains(command)) {
        WriterWarmup.write();
      }
    } catch (IOException | GeneralSecurityException | RuntimeException | LinkageError e) {
      // The command meets it again, and says so.
    }
  }
}
