package io.lading.testing;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** A standalone master and two workers, whose Spark has nothing of Lading, Iceberg or AWS. */
public final class SparkCluster implements AutoCloseable {
  private static final Pattern NOT_SPARKS =
      Pattern.compile(
          "/(org/apache/iceberg|software/amazon|org/postgresql|org/jdbi|dev/failsafe)/|/target/");

  private final Path home;
  private final List<Process> processes = new ArrayList<>();
  private final int port = FaultProxy.freePort();

  public SparkCluster(Path scratch) throws IOException {
    home = Files.createDirectory(scratch.resolve("spark"));
    Path jars = Files.createDirectory(home.resolve("jars"));
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      Path link = jars.resolve(Path.of(entry).getFileName());
      if (entry.endsWith(".jar") && !NOT_SPARKS.matcher(entry).find() && !Files.exists(link)) {
        Files.createSymbolicLink(link, Path.of(entry));
      }
    }
    start("master", "org.apache.spark.deploy.master.Master", "--port", Integer.toString(port));
    Waiting.until("the master listens", () -> FaultProxy.accepts(port));
    for (String worker : List.of("one", "two")) {
      start(
          worker,
          "org.apache.spark.deploy.worker.Worker",
          "--cores",
          "1",
          "--memory",
          "1g",
          "--work-dir",
          home.resolve(worker).toString(),
          url());
    }
    Waiting.until(
        "both workers have registered",
        () ->
            Stream.of("one", "two")
                .allMatch(
                    worker ->
                        read(home.resolve(worker + ".log")).contains("Successfully registered")));
  }

  public String url() {
    return "spark://127.0.0.1:" + port;
  }

  /** What each executor of the workers' last application has logged. */
  public List<String> executorLogs() {
    return Stream.of("one", "two")
        .map(
            worker ->
                FileUtils.listFiles(home.resolve(worker).toFile(), null, true).stream()
                    .filter(file -> file.getName().equals("stderr"))
                    .max(Comparator.naturalOrder())
                    .orElseThrow())
        .map(file -> read(file.toPath()))
        .toList();
  }

  private void start(String name, String main, String... args) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                JavaProcess.JAVA,
                "@src/main/jvm/jvm.options",
                "-Xmx200m",
                "-XX:TieredStopAtLevel=1",
                "-Dspark.master.rest.enabled=false",
                "-cp",
                home + "/jars/*",
                main,
                "--host",
                "127.0.0.1",
                "--webui-port",
                "0"));
    command.addAll(List.of(args));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(home.resolve(name + ".log").toFile());
    builder
        .environment()
        .putAll(
            Map.of(
                "SPARK_HOME",
                home.toString(),
                "SPARK_SCALA_VERSION",
                "2.13",
                "SPARK_LOCAL_IP",
                "127.0.0.1"));
    processes.add(builder.start());
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    for (Process process : processes) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().onExit().join();
    }
  }
}
