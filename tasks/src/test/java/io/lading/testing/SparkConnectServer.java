package io.lading.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.apache.iceberg.Table;

/**
 * PySpark's Spark Connect server, in local mode and with nothing of Lading's. It asks for a token,
 * and a relay before it speaks TLS.
 */
public final class SparkConnectServer implements AutoCloseable {
  public static final String TOKEN = "the-connect-token";

  private final Path folder = Files.createTempDirectory(TestServers.folder(), "connect");
  private final int port = FaultProxy.freePort();
  private final TlsRelay relay = new TlsRelay(folder, port);
  private final String jars =
      PythonScript.run(
                  "import importlib.util; print(importlib.util.find_spec('pyspark').submodule_search_locations[0])")
              .get(0)
          + "/jars/*";
  private final Path product = TestJars.product(folder);
  private Process process;

  public SparkConnectServer() throws IOException {
    start(true);
  }

  /** The variables with which Lading uses it. */
  public Map<String, String> variables() {
    return Map.of(
        "LADING_SPARK_REMOTE",
        "sc://localhost:" + port,
        "LADING_SPARK_REMOTE_TOKEN",
        TOKEN,
        // In tests, Lading's classes are not in a jar.
        "LADING_SPARK_CONF_JARS",
        product.toString());
  }

  /** Those that lead it through the relay, which is slow in the tests' JVM. */
  public Map<String, String> tlsVariables() {
    return Map.of(
        "LADING_SPARK_REMOTE",
        "sc://localhost:" + relay.port() + "/;use_ssl=true",
        "LADING_SPARK_REMOTE_CA",
        relay.certificate().toString());
  }

  public void start(boolean withIceberg) {
    String iceberg = Table.class.getProtectionDomain().getCodeSource().getLocation().getPath();
    try {
      ProcessBuilder builder =
          new ProcessBuilder(
              JavaProcess.JAVA,
              "@" + Path.of("src/main/jvm/jvm.options").toAbsolutePath(),
              "-Xmx1g",
              "-XX:TieredStopAtLevel=1",
              "-XX:ReservedCodeCacheSize=240m",
              "-Djava.io.tmpdir=" + folder,
              "-Dspark.master=local[2]",
              "-Dspark.app.name=connect",
              "-Dspark.ui.enabled=false",
              "-Dspark.driver.host=127.0.0.1",
              "-Dspark.sql.shuffle.partitions=2",
              "-Dspark.connect.grpc.binding.address=127.0.0.1",
              "-Dspark.connect.grpc.binding.port=" + port,
              "-Dspark.connect.authenticate.token=" + TOKEN,
              "-cp",
              withIceberg ? jars + ":" + iceberg : jars,
              "org.apache.spark.sql.connect.service.SparkConnectServer");
      process =
          builder
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(
                  ProcessBuilder.Redirect.appendTo(folder.resolveSibling("connect.log").toFile()))
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Waiting.until("Spark Connect listens", () -> FaultProxy.accepts(port) || !process.isAlive());
    assertThat(process.isAlive()).as("Spark Connect runs").isTrue();
  }

  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() throws IOException {
    kill();
    relay.close();
    FileUtils.deleteQuietly(folder.toFile());
  }
}
