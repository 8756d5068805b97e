package io.lading.spark;

import java.util.List;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.ExceptionFailure;
import org.apache.spark.TaskFailedReason;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.SparkPlugin;
import org.jspecify.annotations.Nullable;

/**
 * Hands a task's {@link OutOfMemoryError} to this process's handler of uncaught errors, which
 * reports it. Spark would exit with status 52, and say why only in its own log, which is off.
 */
public final class SparkOutOfMemoryPlugin implements SparkPlugin, ExecutorPlugin {
  @Override
  public @Nullable DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return this;
  }

  @Override
  public void onTaskFailed(TaskFailedReason reason) {
    if (reason instanceof ExceptionFailure failure && failure.exception().isDefined()) {
      List<Throwable> causes = ExceptionUtils.getThrowableList(failure.exception().get());
      // Spark survives its own subclass, and reports it as the job's failure.
      causes.stream()
          .filter(cause -> cause.getClass() == OutOfMemoryError.class)
          .findFirst()
          .ifPresent(SparkOutOfMemoryPlugin::report);
    }
  }

  private static void report(Throwable error) {
    Thread thread = Thread.currentThread();
    thread.getUncaughtExceptionHandler().uncaughtException(thread, error);
  }
}
