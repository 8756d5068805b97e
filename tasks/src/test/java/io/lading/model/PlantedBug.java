package io.lading.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.ToolProvider;

/** Faults that are put into the product's source on purpose, to show that the model finds them. */
enum PlantedBug {
  MAINTAIN_DELETES_A_RENAMED_TABLES_FILES(
      "table/upkeep/TableMaintenance",
      "table.snapshot(committedTokens.get(token)) != null",
      "true",
      "table/TableFolders",
      "metadataFiles(io, table).size() + 1",
      "1"),
  A_COPIED_HOME_WORKS_ON_THE_ORIGINAL(
      "home/HomeLocation", "record.isPresent() && !isInPlace(record.get())", "false"),
  THE_FENCE_LETS_ANY_NUMBER_THROUGH(
      "table/commit/CommitFence", "permit.follows().test(held.number())", "true"),
  A_ROLLBACK_GOES_UNNOTICED("runtime/TableConsistencyCheck", "marker.isRolledBack(table)", "false"),
  A_RELOAD_UNDOES_LATER_MERGES(
      "ledger/claim/FileOutcomeStore", "CASE WHEN reload AND NOT companion", "CASE WHEN false"),
  A_REPAIR_FORGETS_THAT_ROWS_ARE_MISSING(
      "ledger/upkeep/LedgerComparison",
      "WHERE in_ledger <> in_table OR",
      "WHERE in_ledger < in_table OR"),
  ROWS_STAGED_UNDER_A_FORMER_FILTER_ARE_PUBLISHED(
      "spec/IngestionSpec", "source.takesSameFilesAs(other.source)", "true");

  private final String edits;

  /**
   * @param edits for each, a class's path, its text, and what takes the text's place
   */
  PlantedBug(String... edits) {
    this.edits = String.join("\n", edits);
  }

  /** Compiles the changed classes into the folder, which then goes first on a class path. */
  void compileInto(Path folder) throws IOException {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                "-d",
                folder.toString()));
    List<String> words = edits.lines().toList();
    for (int i = 0; i < words.size(); i += 3) {
      Path original = Path.of("src/main/java/io/lading", words.get(i) + ".java");
      String source = Files.readString(original);
      assertThat(source).as("the place of %s", this).containsOnlyOnce(words.get(i + 1));
      arguments.add(
          Files.writeString(
                  folder.resolve(original.getFileName()),
                  source.replace(words.get(i + 1), words.get(i + 2)))
              .toString());
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .as("javac's status for %s", this)
        .isZero();
  }
}
