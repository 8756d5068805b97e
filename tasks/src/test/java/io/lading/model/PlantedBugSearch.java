package io.lading.model;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Plants each bug in turn, and has {@link ModelSearch} look for it from seed 0. A bug counts as
 * found if the short history fails again in a new process, and passes without the bug.
 */
public final class PlantedBugSearch {
  private static final String MOST_FAULTS = "10000";
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  private PlantedBugSearch() {}

  /** Takes the bugs' names, or else tries them all. */
  public static void main(String[] names) throws IOException, InterruptedException {
    List<PlantedBug> missed = new ArrayList<>();
    for (PlantedBug bug :
        names.length == 0
            ? List.of(PlantedBug.values())
            : Stream.of(names).map(PlantedBug::valueOf).toList()) {
      System.out.println("== " + bug);
      if (!isFound(bug)) {
        missed.add(bug);
      }
    }
    System.out.println(
        missed.isEmpty() ? "The model found every bug." : "The model missed " + missed);
    System.exit(missed.isEmpty() ? 0 : 1);
  }

  private static boolean isFound(PlantedBug bug) throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory(Path.of("target"), "planted");
    bug.compileInto(folder);
    String withBug = folder + File.pathSeparator + CLASS_PATH;
    Process search = start(withBug, "0", MOST_FAULTS);
    List<String> history = new ArrayList<>();
    for (String line : printedLines(search)) {
      if (!history.isEmpty() || line.startsWith("# Seed")) {
        history.add(line);
      }
    }
    String file = Files.write(folder.resolve("history.txt"), history).toString();
    return search.waitFor() == ModelSearch.FOUND
        && replay("With the bug:", withBug, file) == ModelSearch.FOUND
        && replay("Without it:", CLASS_PATH, file) == 0;
  }

  private static int replay(String title, String classPath, String file)
      throws IOException, InterruptedException {
    System.out.println(title);
    Process replay = start(classPath, file);
    printedLines(replay);
    return replay.waitFor();
  }

  private static Process start(String classPath, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(List.of(ProcessHandle.current().info().command().orElseThrow()));
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(List.of("-cp", classPath, ModelSearch.class.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
  }

  /** Shows the process's output as it comes, and gives it when the process has closed it. */
  private static List<String> printedLines(Process process) {
    return process.inputReader().lines().peek(System.out::println).toList();
  }
}
