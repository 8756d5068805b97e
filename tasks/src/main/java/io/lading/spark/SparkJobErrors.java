package io.lading.spark;

import io.lading.LadingException;
import io.lading.OutageException;
import io.lading.SpecException;
import java.lang.reflect.Constructor;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.iceberg.IcebergBuild;
import org.apache.spark.sql.AnalysisException;

/** Turns the failures of Spark's jobs into Lading's exceptions. */
public final class SparkJobErrors {
  private static final String EXECUTOR_LOST =
      " If the executor ran out of memory, raise LADING_SPARK_CONF_EXECUTOR_MEMORY.";

  /** How Spark Connect's client reports an exception whose class it does not know. */
  private static final Pattern OURS_ON_SERVER =
      Pattern.compile("(io\\.lading\\.[\\w.$]+): (.*)", Pattern.DOTALL);

  private static final Pattern LOST_CONNECTION =
      Pattern.compile("[\\w.]*StatusRuntimeException: UNAVAILABLE");

  private static final Pattern MISSING_SDK =
      Pattern.compile(
          "(?:Failed to load class|NoClassDefFoundError|ClassNotFoundException): (software.amazon|com.azure|com.google)");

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
      if (isLostConnection(e)) {
        throw new OutageException(
            "Lost the connection to the Spark Connect server: " + LadingException.reason(e), e);
      }
      requireCloudBundle(e);
      ExceptionUtils.getThrowableList(e).forEach(SparkJobErrors::throwIfOursOnServer);
      String reason = LadingException.reason(e);
      throw new LadingException(
          "%s failed: %s%s"
              .formatted(what, reason, reason.contains("ExecutorLostFailure") ? EXECUTOR_LOST : ""),
          e);
    }
  }

  /** A Spark's own Iceberg does not see the SDKs that Lading sends. */
  private static void requireCloudBundle(Throwable failure) {
    Matcher missing = MISSING_SDK.matcher(ExceptionUtils.getStackTrace(failure));
    if (missing.find()) {
      String cloud =
          missing.group(1).endsWith("amazon")
              ? "aws"
              : missing.group(1).endsWith("azure") ? "azure" : "gcp";
      throw new SpecException(
          "Spark has an Iceberg of its own, but lacks its libraries for this cloud. Add to its --packages: org.apache.iceberg:iceberg-%s-bundle:%s"
              .formatted(cloud, IcebergBuild.version()));
    }
  }

  static boolean isLostConnection(Throwable failure) {
    return ExceptionUtils.getThrowableList(failure).stream()
        .anyMatch(
            cause ->
                Stream.of(cause.toString(), String.valueOf(cause.getMessage()))
                    .anyMatch(text -> LOST_CONNECTION.matcher(text).lookingAt()));
  }

  /** Makes the exception again from its class and its message. */
  private static void throwIfOursOnServer(Throwable reported) {
    Matcher ours = OURS_ON_SERVER.matcher(String.valueOf(reported.getMessage()));
    if (!ours.matches()) {
      return;
    }
    try {
      Class<? extends RuntimeException> type =
          Class.forName(ours.group(1), false, SparkJobErrors.class.getClassLoader())
              .asSubclass(RuntimeException.class);
      if (OutageException.class.isAssignableFrom(type)) {
        throw new OutageException(
            ours.group(2) + " (on the Spark Connect server, which needs its own access to it)",
            reported);
      }
      Constructor<? extends RuntimeException> constructor =
          type.getDeclaredConstructor(String.class);
      constructor.setAccessible(true);
      throw constructor.newInstance(ours.group(2));
    } catch (ReflectiveOperationException | ClassCastException notOurs) {
      // It is reported by its message.
    }
  }
}
