package io.lading.spark;

import io.lading.LadingException;
import io.lading.SpecException;
import java.util.concurrent.Callable;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.AnalysisException;

/** Turns the failures of Spark's jobs into Lading's exceptions. */
public final class SparkJobErrors {
  private static final String EXECUTOR_LOST =
      " If the executor ran out of memory, raise LADING_SPARK_CONF_EXECUTOR_MEMORY.";

  private SparkJobErrors() {}

  /**
   * Does the work. A failure of Lading's own in a task comes out as it was thrown there.
   *
   * @param what names the work, at the start of a sentence
   * @throws SpecException if Spark refuses the work before it has read a row
   */
  public static <T> T attempt(String what, Callable<T> work) {
    try {
      return work.call();
    } catch (AnalysisException e) {
      throw new SpecException(
          "%s is invalid: %s"
              .formatted(what, e.getSimpleMessage().strip().lines().findFirst().orElse("")));
    } catch (Exception e) {
      // Scala throws checked exceptions without declaring them.
      for (Throwable cause : ExceptionUtils.getThrowableList(e)) {
        if (cause instanceof RuntimeException ours
            && cause.getClass().getName().startsWith("io.lading.")) {
          throw ours;
        }
      }
      String reason = LadingException.reason(e);
      throw new LadingException(
          "%s failed: %s%s"
              .formatted(what, reason, reason.contains("ExecutorLostFailure") ? EXECUTOR_LOST : ""),
          e);
    }
  }
}
