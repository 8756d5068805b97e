package io.lading.spark;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.scheduler.cluster.k8s.KubernetesExecutorBackend;

/**
 * Lets Lading's image be a Spark executor on Kubernetes, as the script in Spark's own image does.
 */
public final class SparkExecutorEntryPoint {
  /** The executor's options, and the variables in which the driver puts their values. */
  private static final Map<String, String> OPTIONS =
      Map.of(
          "--driver-url", "SPARK_DRIVER_URL",
          "--executor-id", "SPARK_EXECUTOR_ID",
          "--cores", "SPARK_EXECUTOR_CORES",
          "--app-id", "SPARK_APPLICATION_ID",
          "--hostname", "SPARK_EXECUTOR_POD_IP",
          "--resourceProfileId", "SPARK_RESOURCE_PROFILE_ID",
          "--podName", "SPARK_EXECUTOR_POD_NAME");

  private SparkExecutorEntryPoint() {}

  /** Whether a driver has started this container. */
  public static boolean isCalled(List<String> args, Map<String, String> environment) {
    return args.equals(List.of("executor")) && environment.containsKey("SPARK_DRIVER_URL");
  }

  public static void run(Map<String, String> environment) {
    // These hold the settings that an executor needs before it has reached the driver.
    environment.forEach(
        (name, option) -> {
          if (name.startsWith("SPARK_JAVA_OPT_") && option.startsWith("-D")) {
            String[] property = option.substring(2).split("=", 2);
            System.setProperty(property[0], property.length > 1 ? property[1] : "");
          }
        });
    KubernetesExecutorBackend.main(
        OPTIONS.entrySet().stream()
            .flatMap(option -> Stream.of(option.getKey(), environment.get(option.getValue())))
            .toArray(String[]::new));
  }
}
