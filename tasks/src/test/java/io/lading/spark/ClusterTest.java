package io.lading.spark;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.cli.Lading;
import io.lading.testing.JavaProcess;
import io.lading.testing.S3Server;
import io.lading.testing.SparkCluster;
import io.lading.testing.TestJars;
import io.lading.testing.TestLake;
import java.io.File;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

// Its JVMs want both cores for two minutes, and share them with the other tests.
@Timeout(value = 8, unit = TimeUnit.MINUTES)
@Tag("slow")
class ClusterTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @Test
  void aUsersOwnTransformIsFoundInItsJar() throws IOException {
    lake.environment.put("LADING_PLUGINS", TestJars.examplePlugin(lake.root).toString());
    lake.write("a.json", "{'card':'DE-12345678'}");

    assertThat(lake.set("transforms=[{mask: [card]}]").ingest().expecting(2).err())
        .contains("Invalid transforms.mask: expected a column");
    lake.set("transforms=[{mask: card}]").ingest().expecting(0);

    assertThat(lake.rows()).containsExactly("{'card':'*******5678'}");
  }

  @Test
  void workersRewriteRefineAndCompact() throws IOException {
    lake.environment.putAll(
        Map.of(
            "LADING_PLUGINS",
            TestJars.examplePlugin(lake.root).toString(),
            "LADING_WAREHOUSE",
            "s3://" + S3Server.newBucket(),
            "AWS_ENDPOINT_URL",
            S3Server.endpoint()));
    lake.set("table.partition_by=[part]");
    lake.write("a.json", "{'id':1,'n':1,'part':1}", "{'id':2,'n':2,'part':2}");
    lake.write("b.json", "{'id':3,'n':3,'part':1}", "{'id':4,'n':4,'part':2}");
    lake.load();
    String classPath =
        TestJars.product(lake.root) + File.pathSeparator + System.getProperty("java.class.path");

    try (SparkCluster cluster = new SparkCluster(lake.root)) {
      Map<String, String> environment = new HashMap<>(lake.environment);
      environment.putAll(
          Map.of(
              "LADING_SPARK_MASTER", cluster.url(),
              "LADING_SPARK_CONF_DRIVER_HOST", "127.0.0.1",
              "LADING_SPARK_CONF_spark_sql_shuffle_partitions", "2",
              "LADING_SPARK_CONF_scheduler_minRegisteredResourcesRatio", "1",
              "LADING_SPARK_CONF_CORES_MAX", "2",
              "LADING_SPARK_CONF_executor_extraJavaOptions", "-XX:TieredStopAtLevel=1",
              "LADING_PATIENCE", "2m"));
      Consumer<String> onCluster =
          command -> {
            JavaProcess.start(
                    environment, List.of("-Xmx1g", "-cp", classPath), Lading.class, command, NAME)
                .await()
                .expecting(0);
            assertThat(String.join("", cluster.executorLogs()))
                .as("executors, in %s", command)
                .contains("Finished task");
          };

      lake.write("a.json", "{'id':1,'n':5,'part':1}");
      Map<String, String> tooLarge = new HashMap<>(environment);
      tooLarge.putAll(Map.of("LADING_SPARK_CONF_EXECUTOR_MEMORY", "64g", "LADING_PATIENCE", "1s"));
      assertThat(JavaProcess.start(tooLarge, Lading.class, "run", NAME).await().expecting(1).err())
          .contains("no executor came within 1 s");
      onCluster.accept("run");
      lake.assertHolds(3, 4, 5);

      lake.set(
              "table.partition_by=[part]",
              "table.mode=merge",
              "table.keys=[id]",
              "transforms=[{mask: card}]")
          .ingestion();
      lake.write("c.json", "{'id':4,'n':6,'part':1,'card':'ab-1234'}");
      onCluster.accept("run");
      assertThat(cluster.executorLogs()).allMatch(log -> log.contains("Finished task"));
      assertThat(lake.rows()).contains("{'id':4,'n':6,'part':1,'card':'***1234'}");

      onCluster.accept("maintain");
      assertThat(lake.dataFiles()).hasSize(1);
      lake.assertHolds(3, 5, 6);
    }
  }
}
