package io.lading.ledger.db;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.TestLake;
import io.lading.testing.TestPostgres;
import io.lading.testing.Waiting;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class IngestionLockTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private static CompletableFuture<Boolean> start(Supplier<Boolean> work) {
    return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
  }

  private static void awaitWaiters(LedgerDatabase database, int count) {
    String waiting =
        "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    Waiting.until(
        count + " transactions wait",
        () ->
            database.statements(handle -> handle.select(waiting).mapTo(Integer.class).one())
                == count);
  }

  @Test
  void sharersRunSideBySideButNoneOvertakesAWaitingWriter() {
    DatabaseAddress address = TestPostgres.empty();
    lake.useLedger(address);
    long id = lake.ingestion().id();
    List<String> entered = new CopyOnWriteArrayList<>();
    CompletableFuture<Boolean> release = new CompletableFuture<>();
    try (LedgerDatabase database = new LedgerDatabase(address, Duration.ZERO)) {
      var first =
          start(() -> database.sharingLock(id, handle -> entered.add("first") && release.join()));
      Waiting.until("the first has the lock", () -> !entered.isEmpty());
      database.sharingLock(id, handle -> entered.add("beside it"));
      var writer = start(() -> database.locked(id, handle -> entered.add("writer")));
      awaitWaiters(database, 1);
      var late = start(() -> database.sharingLock(id, handle -> entered.add("late")));
      awaitWaiters(database, 2);

      release.complete(true);

      CompletableFuture.allOf(first, writer, late).join();
      assertThat(entered).containsExactly("first", "beside it", "writer", "late");
    }
  }
}
