package io.lading.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.runtime.ProgressListener;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class ModelTest {
  @Test
  void theTableIsAsTheModelSaysAfterEveryStepOfTheFixedSeeds() {
    try (ModelSearch search = new ModelSearch()) {
      assertThat(search.from(0, 13, Integer.MAX_VALUE, line -> {})).isEmpty();

      assertThat(search.tally.faults).containsOnlyKeys(Fault.Kind.values());
      assertThat(search.tally.crashes).containsOnlyKeys(ProgressListener.ProtocolStep.values());
    }
  }

  @Test
  void aSeedAlwaysGivesTheSameHistoryAndItsTextCanBeReplayed() {
    History history = HistoryGenerator.of(7);

    assertThat(HistoryGenerator.of(7)).isEqualTo(history).isNotEqualTo(HistoryGenerator.of(20));
    assertThat(History.parse("# A comment\n" + history)).isEqualTo(history);
  }

  @Test
  void aHistoryShrinksToTheStepsAndFaultsThatMakeItFail() {
    History history =
        History.parse(
            """
        APPEND
        UPLOAD a.json 1
        UPLOAD b.json 2
        RUN - 3 CRASH:STAGED:1 FREEZE:COMMITTING:1 LOST_REPLY:SETTLED:1
        RETRY - 4
        WAKE - 5
        """);

    History shortest =
        HistoryShrinker.shrink(
            history, tried -> tried.toString().matches("(?s).*b.json.*FREEZE.*WAKE.*"));

    assertThat(shortest)
        .hasToString("APPEND\nUPLOAD b.json 2\nRUN - 3 FREEZE:COMMITTING:1\nWAKE - 5\n");
  }

  @Test
  void theModelSharesNoCodeWithTheLoader() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/test/java/io/lading/model/reference"))) {
      assertThat(files)
          .isNotEmpty()
          .allSatisfy(
              file ->
                  assertThat(Files.readAllLines(file))
                      .filteredOn(line -> line.startsWith("import") || line.contains("io.lading"))
                      .allMatch(
                          line -> line.startsWith("import java.") || line.startsWith("package ")));
    }
  }

  @ParameterizedTest
  @EnumSource(PlantedBug.class)
  void everyPlantedBugStillFitsTheSource(PlantedBug bug, @TempDir Path folder) throws IOException {
    bug.compileInto(folder);

    assertThat(folder).isDirectoryRecursivelyContaining("glob:**.class");
  }
}
