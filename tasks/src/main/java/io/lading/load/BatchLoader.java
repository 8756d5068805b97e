package io.lading.load;

import io.lading.ledger.claim.ClaimQueue;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.FileClaim;
import io.lading.ledger.claim.FileOutcomeStore;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.runtime.LeaseHeartbeat;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.source.ReadAheadSource;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;

/**
 * Claims a batch of files, loads each of them, and stages the batch. It keeps claiming files while
 * it works, so that small files make large data files.
 */
public final class BatchLoader {
  private static final int MAX_FILES = 10_000;
  private static final long MAX_BYTES = 1_000_000_000;
  private static final Duration MAX_TIME = Duration.ofMinutes(5);
  private static final Duration STALL = Duration.ofMinutes(5);
  private static final long LOCK_WAIT_SECONDS = 10;

  private final ShardContext shard;
  private final ClaimQueue claims;
  private final ProgressListener listener;
  private final FileClaim claim;
  private final LeaseHeartbeat heartbeat;
  private final SharedSchemaDraft draft;
  private final BatchOutput output;
  private final ReadAheadSource source;
  private final FileLoader loader;
  private final OutcomeRecorder recorder;
  private final Deque<ClaimedFile> unread = new ArrayDeque<>();
  private final Set<Long> counted = new HashSet<>();
  private final long deadline;
  private long bytes;
  private int files;

  private BatchLoader(ShardContext shard, FileClaim claim, LeaseHeartbeat heartbeat) {
    Ingestion ingestion = claim.run().ingestion();
    this.shard = shard;
    this.claims = shard.services().ledger().claims();
    this.listener = shard.services().listener();
    this.claim = claim;
    this.heartbeat = heartbeat;
    this.draft = new SharedSchemaDraft(shard.services(), ingestion);
    this.output = new BatchOutput(shard, claim, unread::add);
    this.source = new ReadAheadSource(shard.source(), shard.helpers(), shard.memory() / 2);
    this.loader = new FileLoader(shard, source, claim, draft, output, heartbeat);
    this.recorder = new OutcomeRecorder(shard.services(), claim);
    this.deadline =
        System.nanoTime()
            + Collections.min(List.of(MAX_TIME, ingestion.spec().run().publishEvery())).toNanos();
  }

  /** Claims, reads and stages one batch. False if there was no file to claim. */
  public static boolean loadNextBatch(ShardContext shard, Run run) {
    ClaimQueue claims = shard.services().ledger().claims();
    FileClaim claim = claims.begin(run);
    List<ClaimedFile> first = claims.extend(claim, shard.onlySentBack());
    if (first.isEmpty()) {
      return false;
    }
    Duration lease = run.ingestion().spec().run().lease();
    try (LeaseHeartbeat heartbeat =
        new LeaseHeartbeat(
            lease,
            Optional.of(Collections.max(List.of(lease, STALL))),
            () -> claims.renew(claim))) {
      shard.claims().add(claim);
      new BatchLoader(shard, claim, heartbeat).run(first);
    } finally {
      shard.claims().remove(claim);
    }
    return true;
  }

  private void run(List<ClaimedFile> first) {
    try {
      addClaimed(first);
      do {
        loadAll();
      } while (!stage());
    } catch (LedgerException e) {
      // The batch may have been staged after all, so its files stay. Its lease will run out.
      throw e;
    } catch (RuntimeException e) {
      if (claims.release(claim)) {
        output.discard();
      }
      throw e;
    } finally {
      source.close();
    }
  }

  private void addClaimed(List<ClaimedFile> claimed) {
    unread.addAll(claimed);
    files += claimed.size();
    bytes += claimed.stream().mapToLong(ClaimedFile::size).sum();
    if (!claimed.isEmpty()) {
      listener.reached(ProgressListener.ProtocolStep.CLAIMED);
      if (!claim.run().ingestion().spec().source().path().isLocal()) {
        // A file that may have killed a worker is read all alone.
        source.expect(
            claimed.stream()
                .filter(file -> !file.alreadyLoaded() && !file.suspect())
                .map(ChunkedFileReader::version)
                .toList());
      }
    }
  }

  private void loadAll() {
    do {
      while (shard.shouldContinue(heartbeat) && (!unread.isEmpty() || claimMore())) {
        ClaimedFile file = unread.remove();
        load(file);
        if (counted.add(file.id())) {
          listener.fileRead();
        }
      }
      flush();
    } while (shard.shouldContinue(heartbeat) && !unread.isEmpty());
  }

  private boolean claimMore() {
    if (files < MAX_FILES && bytes < MAX_BYTES && System.nanoTime() - deadline < 0) {
      addClaimed(claims.extend(claim, shard.onlySentBack(), files));
    }
    return !unread.isEmpty();
  }

  private void load(ClaimedFile file) {
    Lock lock = file.suspect() ? shard.suspectLock().writeLock() : shard.suspectLock().readLock();
    boolean locked = acquire(lock);
    try {
      if (file.suspect() && locked) {
        claims.recordSuspect(claim, Optional.of(file));
        recorder.record(loader.load(file));
        flush();
        claims.recordSuspect(claim, Optional.empty());
      } else {
        recorder.record(loader.load(file));
        if (loader.isBufferFull()) {
          flush();
        }
      }
    } finally {
      if (locked) {
        lock.unlock();
      }
    }
  }

  private void flush() {
    loader.flush().forEach(recorder::record);
  }

  /** The lock only helps to find which file kills workers, so the wait for it has a time limit. */
  private boolean acquire(Lock lock) {
    try {
      for (long waited = 0;
          waited < STALL.toSeconds() && shard.shouldContinue(heartbeat);
          waited += LOCK_WAIT_SECONDS) {
        if (lock.tryLock(LOCK_WAIT_SECONDS, TimeUnit.SECONDS)) {
          return true;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return false;
  }

  /** False if the schema has moved on, and the batch's files have to be read again. */
  private boolean stage() {
    while (!output.files().isEmpty()) {
      SharedSchemaDraft.DraftView now = draft.refresh();
      if (!output.fits(now.layout())) {
        output.startOver();
        return false;
      }
      output.seal();
      listener.reached(ProgressListener.ProtocolStep.WRITTEN);
      FileOutcomeStore.StagingResult staging = recorder.recordWritten(output, now.epoch());
      if (staging == FileOutcomeStore.StagingResult.STAGED) {
        listener.reached(ProgressListener.ProtocolStep.STAGED);
        return true;
      } else if (staging == FileOutcomeStore.StagingResult.REVOKED) {
        listener.warning(
            "This worker was too slow to renew its lease, and another has taken over its files.");
        break;
      }
    }
    if (claims.release(claim)) {
      output.discard();
    }
    return true;
  }
}
