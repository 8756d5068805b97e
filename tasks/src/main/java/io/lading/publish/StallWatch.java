package io.lading.publish;

import io.lading.spark.SparkRuntime;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;

/**
 * Tells a hung thread from a busy one. A thread is busy while it uses the processor, or while the
 * Spark jobs that it has started finish tasks.
 */
final class StallWatch implements AutoCloseable {
  /** A thread that only polls for a hung one uses far less than one part in this many. */
  private static final int BUSY_SHARE = 50;

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final long thread = Thread.currentThread().getId();
  private final SparkRuntime.TaskWatch spark;
  private final Duration limit;
  private long lastLook = System.nanoTime();
  private long lastProgress = lastLook;
  private long processorTime = threads.getThreadCpuTime(thread);
  private long tasks;
  private volatile boolean everStalled;

  /** Watches the calling thread. */
  StallWatch(SparkRuntime spark, Duration limit) {
    this.spark = spark.watchTasks();
    this.limit = limit;
  }

  /** For one other thread to call now and then. */
  boolean isStalled() {
    long now = System.nanoTime();
    long used = threads.getThreadCpuTime(thread);
    long finished = spark.finishedTasks();
    if (finished != tasks || (used - processorTime) * BUSY_SHARE > now - lastLook) {
      lastProgress = now;
    }
    lastLook = now;
    processorTime = used;
    tasks = finished;
    boolean stalled = now - lastProgress > limit.toNanos();
    everStalled = everStalled || stalled;
    return stalled;
  }

  boolean hasEverStalled() {
    return everStalled;
  }

  @Override
  public void close() {
    spark.close();
  }
}
