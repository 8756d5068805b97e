package io.lading.spark;

import io.lading.LadingException;
import io.lading.OutageException;
import io.lading.SpareCores;
import io.lading.SpecException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.iceberg.IcebergBuild;
import org.apache.spark.SparkBuildInfo;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;

/** Prepares a new session on a Spark Connect server, and says what the server lacks. */
record ConnectServerCheck(ConnectAddress address, SparkSession session) {
  /** The first request, so it also meets a wrong address, certificate or token. */
  void requireVersion() {
    String theirs = attempt("cannot be used", session::version);
    String ours = SparkBuildInfo.spark_version().replaceFirst("(\\d+\\.\\d+).*", "$1");
    if (!theirs.startsWith(ours + ".")) {
      throw lacks("runs Spark %s, and Lading needs %s.".formatted(theirs, ours));
    }
  }

  void set(String key, String value) {
    attempt(
        "does not let a session set " + key,
        () -> {
          session.conf().set(key, value);
          return key;
        });
  }

  void send(List<String> jars) {
    attempt(
        "does not take Lading's jars",
        () -> {
          session.addArtifacts(jars.stream().map(URI::create).toArray(URI[]::new));
          return jars;
        });
  }

  /** A server's own jars come before those that it is sent. */
  void requireTasksRun(Duration patience) {
    CompletableFuture<String> task =
        CompletableFuture.supplyAsync(
            () ->
                attempt(
                    "cannot run Lading's code, which needs Java 17 and functions from a client's jars",
                    this::icebergOfATask),
            work -> new Thread(work, "lading-connect-check").start());
    String theirs =
        SpareCores.await(task.completeOnTimeout("", patience.toMillis(), TimeUnit.MILLISECONDS));
    if (theirs.isEmpty()) {
      throw new LadingException(
          "The Spark Connect server %s ran no task within %s s. See that it has a free executor, or raise LADING_PATIENCE."
              .formatted(address, patience.toSeconds()));
    } else if (!theirs.equals(IcebergBuild.version())) {
      throw lacks(
          "has Iceberg %s, and Lading needs %s. Replace that jar."
              .formatted(theirs, IcebergBuild.version()));
    }
  }

  private String icebergOfATask() {
    return session
        .range(0, 1, 1, 1)
        .map((MapFunction<Long, String>) unused -> IcebergBuild.version(), Encoders.STRING())
        .first();
  }

  private <T> T attempt(String fault, Callable<T> request) {
    try {
      return request.call();
    } catch (Exception e) {
      String all =
          address.withoutSecrets(
              ExceptionUtils.getThrowableList(e).stream()
                  .map(Throwable::toString)
                  .collect(Collectors.joining("\n")));
      String reason = address.withoutSecrets(LadingException.reason(e));
      if (all.contains("UNAUTHENTICATED") || all.contains("PERMISSION_DENIED")) {
        throw lacks(
            "has refused the token, or needs one. Set LADING_SPARK_REMOTE_TOKEN. It said: "
                + reason);
      } else if (SparkJobErrors.isLostConnection(e)) {
        throw new OutageException(
            "Cannot reach the Spark Connect server %s %s TLS: %s"
                .formatted(address, address.usesTls() ? "with" : "without", reason),
            e);
      }
      throw lacks(fault + ": " + reason);
    }
  }

  private SpecException lacks(String what) {
    return new SpecException("The Spark Connect server %s %s".formatted(address, what));
  }
}
