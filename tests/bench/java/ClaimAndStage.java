import io.lading.ledger.Ledger;
import io.lading.ledger.claim.ClaimQueue;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.FileClaim;
import io.lading.ledger.claim.FileOutcomeStore;
import io.lading.ledger.claim.StagedFile;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.run.Run;
import io.lading.settings.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Workers that claim and stage a run's files without reading them: {@code ClaimAndStage INGESTION
 * RUN_KEY WORKERS}. Each has its own connections, as a pod does.
 */
public final class ClaimAndStage {
  /** Far fewer than a shard puts in a batch, so that staging is contended too. */
  private static final int BATCH_FILES = 500;

  private ClaimAndStage() {}

  public static void main(String[] args) throws InterruptedException, ExecutionException {
    DatabaseAddress address = DatabaseAddress.of(new Settings(System.getenv())).orElseThrow();
    int workers = Integer.parseInt(args[2]);
    Callable<Void> worker =
        () -> {
          try (LedgerDatabase database = new LedgerDatabase(address, Duration.ofSeconds(60))) {
            Ledger ledger = new Ledger(database);
            drain(ledger, ledger.runs().latest(ledger.ingestions().named(args[0]), args[1]));
          }
          return null;
        };
    ExecutorService threads = Executors.newFixedThreadPool(workers);
    try {
      for (Future<Void> done : threads.invokeAll(Collections.nCopies(workers, worker))) {
        done.get();
      }
    } finally {
      threads.shutdown();
    }
  }

  private static void drain(Ledger ledger, Run run) {
    ClaimQueue claims = ledger.claims();
    while (true) {
      FileClaim claim = claims.begin(run);
      List<StagedFile> files = fill(claims, claim);
      if (files.isEmpty()) {
        return;
      }
      int epoch = ledger.drafts().read(run.ingestion()).orElseThrow().epoch();
      FileOutcomeStore.StagingResult staging =
          ledger
              .fileOutcomes()
              .stage(claim, epoch, files, List.of(claim.token() + ".parquet"), List.of());
      if (staging != FileOutcomeStore.StagingResult.STAGED) {
        throw new IllegalStateException("Cannot stage a batch: it is " + staging);
      }
    }
  }

  private static List<StagedFile> fill(ClaimQueue claims, FileClaim claim) {
    List<StagedFile> files = new ArrayList<>();
    while (files.size() < BATCH_FILES) {
      List<ClaimedFile> slice = claims.extend(claim, false);
      if (slice.isEmpty()) {
        break;
      }
      slice.forEach(
          file ->
              files.add(
                  new StagedFile(
                      file, 1, 0, Duration.ZERO, List.of(), Optional.empty(), Optional.empty())));
    }
    return files;
  }
}
