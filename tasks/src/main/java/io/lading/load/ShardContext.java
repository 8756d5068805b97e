package io.lading.load;

import io.lading.ProcessCapacity;
import io.lading.SpareCores;
import io.lading.ledger.claim.FileClaim;
import io.lading.preset.SourceReaders;
import io.lading.runtime.LeaseHeartbeat;
import io.lading.runtime.StageServices;
import io.lading.source.FileSource;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.function.BooleanSupplier;

/**
 * What the workers of one shard process share.
 *
 * @param helpers threads for downloads and for the work of spare cores
 * @param suspectLock held exclusively while a file is read that may have killed a worker before
 * @param memory the bytes that each worker's writers may buffer
 * @param onlySentBack whether to claim only the files that were staged before and must be read
 *     again
 * @param claims the claims that its workers hold now
 */
public record ShardContext(
    StageServices services,
    FileSource source,
    SourceReaders readers,
    Executor helpers,
    ReadWriteLock suspectLock,
    long memory,
    boolean onlySentBack,
    BooleanSupplier stopping,
    Set<FileClaim> claims) {

  /**
   * The cores that have no worker, shared evenly among the workers that have files. Each result
   * counts only its own tasks, so a busy reader leaves room for the writer.
   */
  SpareCores spareCores() {
    int cores = ProcessCapacity.ofThisProcess().cores();
    return new SpareCores(helpers, () -> (cores - 1) / Math.max(1, claims.size()));
  }

  /** Notes a worker's progress, and says whether it should go on with its batch. */
  boolean shouldContinue(LeaseHeartbeat heartbeat) {
    heartbeat.progress();
    return !stopping.getAsBoolean() && !heartbeat.isLost();
  }
}
