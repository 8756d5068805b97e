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
 * Plants each bug in turn, and has {@link ModelSearch} look for it from seed 0, in a process of its
 * own.
 */
public final class PlantedBugSearch {
  private static final String MOST_FAULTS = "10000";

  private PlantedBugSearch() {}

  /** Takes the bugs' names, or else tries them all. */
  public static void main(String[] names) throws IOException, InterruptedException {
    List<PlantedBug> missed = new ArrayList<>();
    for (PlantedBug bug :
        names.length == 0
            ? List.of(PlantedBug.values())
            : Stream.of(names).map(PlantedBug::valueOf).toList()) {
      System.out.println("== " + bug);
      Path folder = Files.createTempDirectory(Path.of("target"), "planted");
      bug.compileInto(folder);
      List<String> command =
          new ArrayList<>(List.of(ProcessHandle.current().info().command().orElseThrow()));
      command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
      command.addAll(
          List.of(
              "-cp",
              folder + File.pathSeparator + System.getProperty("java.class.path"),
              ModelSearch.class.getName(),
              "0",
              MOST_FAULTS));
      if (new ProcessBuilder(command).inheritIO().start().waitFor() != ModelSearch.FOUND) {
        missed.add(bug);
      }
    }
    System.out.println(
        missed.isEmpty() ? "The model found every bug." : "The model missed " + missed);
    System.exit(missed.isEmpty() ? 0 : 1);
  }
}
