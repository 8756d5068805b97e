package io.lading.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Starts other projects' servers on loopback, each once for a JVM. */
final class TestServers {
  private TestServers() {}

  /** Each of the JVMs that run the tests side by side has its own. */
  static Path folder() throws IOException {
    String name = "servers-" + System.getProperty("lading.test.fork", "1");
    return Files.createDirectories(Path.of("target", name).toAbsolutePath());
  }

  /** Something that {@code make} fetches, by its path from the checkout's root. */
  static String installed(String path) {
    Path file = Path.of("..", path).toAbsolutePath().normalize();
    assertThat(file).as("a server that `make test-servers cloud-emulators` fetches").exists();
    return file.toString();
  }

  /** The command for a main class of {@code tests/servers/pom.xml}, after any options. */
  static List<String> java(String... arguments) {
    try {
      String libraries = Files.readString(Path.of(installed("tests/servers/target/classpath")));
      List<String> command =
          new ArrayList<>(
              List.of(
                  JavaProcess.JAVA,
                  "-Xmx300m",
                  "-XX:TieredStopAtLevel=1",
                  "-Dlogback.configurationFile=" + installed("tests/servers/logback.xml"),
                  "-cp",
                  installed("tests/servers/target/classes") + ":" + libraries));
      command.addAll(List.of(arguments));
      return command;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns once it listens. Its output goes to NAME.log in the {@link #folder}. */
  static void start(String name, int port, Map<String, String> environment, List<String> command) {
    try {
      Path log = folder().resolve(name + ".log");
      ProcessBuilder builder =
          new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
      builder.environment().putAll(environment);
      Process server = builder.start();
      // SeaweedFS would outlive the tests, trying to save data that nobody needs.
      Runtime.getRuntime().addShutdownHook(new Thread(server::destroyForcibly));
      Waiting.until(name + " listens", () -> FaultProxy.accepts(port) || !server.isAlive());
      assertThat(server.isAlive()).as("%s runs. It said: %s", name, Files.readString(log)).isTrue();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
