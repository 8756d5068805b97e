package io.lading.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Runs Python that has PyIceberg and boto3, which share no code with Lading. */
public final class PythonScript {
  private static final String READ =
      """
      import json, sys
      from pyiceberg.catalog import load_catalog
      table = load_catalog("lading", **json.loads(sys.argv[1])).load_table(sys.argv[2])
      for n in sorted(table.scan().to_arrow()["n"].to_pylist()):
          print(n)
      """;

  private PythonScript() {}

  static String program() {
    return TestServers.installed(".venv/tools/bin/python");
  }

  /** The lines that it prints. */
  public static List<String> run(String code, String... arguments) {
    List<String> command = new ArrayList<>(List.of(program(), "-W", "ignore", "-c", code));
    command.addAll(List.of(arguments));
    try {
      Process python = new ProcessBuilder(command).redirectErrorStream(true).start();
      String printed = new String(python.getInputStream().readAllBytes(), UTF_8);
      assertThat(python.onExit().join().exitValue()).as(printed).isZero();
      return printed.lines().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The column n of the lake's table, as PyIceberg finds it through this catalog. */
  public static List<Long> numbers(Map<String, String> catalog) {
    return run(READ, new ObjectMapper().valueToTree(catalog).toString(), TestLake.NAME).stream()
        .map(Long::valueOf)
        .toList();
  }
}
