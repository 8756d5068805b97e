package io.lading.stage;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunBacklog;
import io.lading.load.BatchLoader;
import io.lading.load.ShardContext;
import io.lading.preset.SourceReaders;
import io.lading.preset.SourceRules;
import io.lading.publish.IntentPublisher;
import io.lading.runtime.OutageBackoff;
import io.lading.runtime.StageServices;
import io.lading.source.FileSource;
import io.lading.source.SourceException;
import io.lading.spec.IngestionSpec;
import io.lading.table.WarehouseException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;

/**
 * The third stage: its workers claim files, read them and stage data files until the run has none
 * left. They take over the files of dead workers, and publish whenever {@code run.publish_every}
 * has passed.
 */
public final class ProcessShardStage {
  private static final long LONGEST_POLL_MILLIS = 1000;
  private static final long SECONDS_TO_STOP = 15;
  private static final long SECONDS_TO_END = 300;
  private static final Duration QUIET_WAIT = Duration.ofSeconds(10);

  private final StageServices services;
  private final Object wakeSignal = new Object();
  private final ReadWriteLock suspectLock = new ReentrantReadWriteLock(true);
  private final CompletableFuture<Boolean> outOfTime = new CompletableFuture<>();
  private volatile boolean stopping;
  private long nextNotice = System.nanoTime();

  public ProcessShardStage(StageServices services) {
    this.services = services;
  }

  /** Makes {@link #run} stage the files that are read, release the others, and return. */
  public void stop() {
    stopWorkers();
    var unused = outOfTime.completeOnTimeout(true, SECONDS_TO_STOP, TimeUnit.SECONDS);
  }

  private void stopWorkers() {
    stopping = true;
    wakeWorkers();
  }

  public boolean isStopped() {
    return stopping;
  }

  public void run(Run run, int workers) {
    if (!run.reconciled()) {
      throw new LadingException(
          "Cannot process run %s: reconcile has not finished.".formatted(run.id()));
    }
    drain(run, workers, false);
  }

  void drain(Run run, int workers, boolean onlySentBack) {
    if (isDone(run, onlySentBack)) {
      return;
    }
    IngestionSpec spec = run.ingestion().spec();
    ExecutorService threads = Executors.newFixedThreadPool(workers);
    ExecutorService helpers =
        Executors.newCachedThreadPool(
            BasicThreadFactory.builder().namingPattern("lading-helper-%d").daemon(true).build());
    try (FileSource source = services.sources().apply(spec.source())) {
      long memory = Runtime.getRuntime().maxMemory() / 8 / workers;
      SourceReaders readers =
          new SourceReaders(
              spec,
              new SourceRules(spec, run.ingestion().sourceState().preset()),
              source,
              services.spark());
      ShardContext shard =
          new ShardContext(
              services,
              source,
              readers,
              helpers,
              suspectLock,
              memory,
              onlySentBack,
              this::isStopped,
              ConcurrentHashMap.newKeySet());
      CompletableFuture<?>[] working = new CompletableFuture<?>[workers];
      Arrays.setAll(
          working, i -> CompletableFuture.runAsync(() -> workOrStopAll(shard, run), threads));
      CompletableFuture.anyOf(CompletableFuture.allOf(working), outOfTime).join();
      // A worker that hangs in a read cannot give its files back itself.
      shard.claims().forEach(services.ledger().claims()::release);
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    } finally {
      threads.shutdown();
      helpers.shutdown();
    }
  }

  private void workOrStopAll(ShardContext shard, Run run) {
    try {
      work(shard, run);
    } catch (RuntimeException | Error e) {
      stopWorkers();
      throw e;
    }
  }

  private void work(ShardContext shard, Run run) {
    OutageBackoff backoff = new OutageBackoff(services);
    long poll = 20;
    long waitingSince = System.nanoTime();
    while (!stopping) {
      try {
        if (BatchLoader.loadNextBatch(shard, run)) {
          backoff = new OutageBackoff(services);
          poll = 20;
          waitingSince = System.nanoTime();
          wakeWorkers();
          publishIfOverdue(run, shard);
          continue;
        }
      } catch (SourceException | WarehouseException e) {
        backoff.pauseOrThrow(e);
        continue;
      }
      long taken = services.ledger().abandonedClaims().takeBackAbandoned(run.ingestion());
      if (taken > 0) {
        services
            .listener()
            .warning(
                "Took over %s from a worker that died or froze."
                    .formatted(QuantityFormat.format(taken, "file")));
      } else if (isDone(run, shard.onlySentBack())) {
        // Nothing is left for the other workers either, so one that does not end is hung.
        var unused = outOfTime.completeOnTimeout(true, SECONDS_TO_END, TimeUnit.SECONDS);
        return;
      } else {
        if (shard.claims().isEmpty()) {
          sayThatItWaits(waitingSince);
        } else {
          waitingSince = System.nanoTime();
        }
        await(poll);
        poll = Math.min(2 * poll, LONGEST_POLL_MILLIS);
      }
    }
  }

  private synchronized void sayThatItWaits(long since) {
    long now = System.nanoTime();
    if (now - since > QUIET_WAIT.toNanos() && now - nextNotice >= 0) {
      nextNotice = now + TimeUnit.MINUTES.toNanos(1);
      services
          .listener()
          .waiting(
              "Waiting for files that another process is reading. If it hangs or has died, they are taken over.");
    }
  }

  private void publishIfOverdue(Run run, ShardContext shard) {
    Ingestion ingestion = run.ingestion();
    if (!stopping
        && !shard.onlySentBack()
        && !ingestion.spec().refines()
        && services
            .ledger()
            .intents()
            .isOverdue(ingestion, ingestion.spec().run().publishEvery())) {
      new IntentPublisher(services, ingestion).publishIfTypesAreFinal(run);
    }
  }

  private boolean isDone(Run run, boolean onlySentBack) {
    RunBacklog backlog = services.ledger().runTotals().backlog(run);
    return backlog.processing() + (onlySentBack ? backlog.sentBack() : backlog.pending()) == 0;
  }

  private void wakeWorkers() {
    synchronized (wakeSignal) {
      wakeSignal.notifyAll();
    }
  }

  @SuppressWarnings("WaitNotInLoop") // The caller's loop looks at the ledger again.
  private void await(long millis) {
    synchronized (wakeSignal) {
      try {
        wakeSignal.wait(millis);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        stopping = true;
      }
    }
  }
}
