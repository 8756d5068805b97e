package io.lading;

import java.util.List;

/**
 * How much this process does at once. A pod without a CPU limit sees every core of its node, so the
 * number of threads is limited by the heap as well as by the cores.
 *
 * @param cores those that the JVM may use, which follow a container's CPU limit
 * @param heap in bytes
 */
public record ProcessCapacity(int cores, long heap) {
  /** What to tell the user when the heap has run out. */
  public static final String OUT_OF_MEMORY =
      "Out of memory. Raise -Xmx in LADING_JAVA_OPTS, or in a pod its memory limit, which Airflow takes from LADING_MEMORY.";

  private static final long HEAP_PER_WORKER = 200_000_000;

  /** A task reads one row group and writes another, outside the 60% that Spark manages. */
  private static final long HEAP_PER_SPARK_TASK = 600_000_000;

  /** The libraries' pools that would have a thread or two, with their buffers, for every core. */
  private static final List<String> LIBRARY_POOL_SIZES =
      List.of(
          "iceberg.worker.num-threads",
          "iceberg.worker.delete-num-threads",
          "io.netty.availableProcessors",
          "java.util.concurrent.ForkJoinPool.common.parallelism",
          "reactor.netty.ioWorkerCount",
          "reactor.schedulers.defaultPoolSize");

  public static ProcessCapacity ofThisProcess() {
    Runtime runtime = Runtime.getRuntime();
    return new ProcessCapacity(runtime.availableProcessors(), runtime.maxMemory());
  }

  /** What each of so many runs in this process may use. They take turns on the cores. */
  public ProcessCapacity sharedBy(int runs) {
    return new ProcessCapacity(cores, heap / runs);
  }

  /** The threads that read files. */
  public int workers() {
    return threads(HEAP_PER_WORKER);
  }

  /** The tasks that Spark runs at once in this process. */
  public int sparkTasks() {
    return threads(HEAP_PER_SPARK_TASK);
  }

  /** The connections to the ledger: one for each worker, and some for leases and publishing. */
  public int ledgerConnections() {
    return Math.max(4, workers()) + 2;
  }

  /** Call it before the libraries are loaded. A size that the user has set stays. */
  public void limitLibraryPools() {
    if (workers() < cores) {
      String threads = Integer.toString(Math.max(2, workers()));
      LIBRARY_POOL_SIZES.forEach(size -> System.getProperties().putIfAbsent(size, threads));
    }
  }

  private int threads(long heapPerThread) {
    return (int) Math.max(1, Math.min(cores, heap / heapPerThread));
  }
}
