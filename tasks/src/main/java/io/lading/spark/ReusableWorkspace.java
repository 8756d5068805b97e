package io.lading.spark;

import java.util.function.Function;

/** A workspace that serves one piece of work after another. */
interface ReusableWorkspace extends SparkWorkspace, AutoCloseable {
  /** Does the work on this thread, and releases what it has pinned. */
  <R> R run(Function<SparkWorkspace, R> work);

  /** False if its session is gone. */
  boolean isUsable();

  @Override
  void close();
}
