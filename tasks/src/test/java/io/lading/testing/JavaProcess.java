package io.lading.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One of the product's mains in a process of its own. */
public record JavaProcess(Process process, Path out, Path err) implements AutoCloseable {
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  public static JavaProcess start(Map<String, String> environment, Class<?> main, String... args) {
    return start(environment, List.of(), main, args);
  }

  public static JavaProcess start(
      Map<String, String> environment, List<String> options, Class<?> main, String... args) {
    try {
      List<String> command =
          new ArrayList<>(
              List.of(JAVA, "@src/main/jvm/jvm.options", "-Xmx512m", "-XX:TieredStopAtLevel=1"));
      command.addAll(options);
      command.add(main.getName());
      command.addAll(List.of(args));
      Path out = Files.createTempFile(Path.of("target"), "jvm", ".out");
      Path err = Files.createTempFile(Path.of("target"), "jvm", ".err");
      ProcessBuilder builder =
          new ProcessBuilder(command).redirectOutput(out.toFile()).redirectError(err.toFile());
      builder.environment().keySet().removeIf(name -> name.startsWith("LADING_"));
      builder.environment().putAll(environment);
      builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
      return new JavaProcess(builder.start(), out, err);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public CommandResult await() {
    try {
      Waiting.until("the process ends", () -> !process.isAlive());
      return new CommandResult(process.exitValue(), Files.readString(out), Files.readString(err));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      close();
    }
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }
}
