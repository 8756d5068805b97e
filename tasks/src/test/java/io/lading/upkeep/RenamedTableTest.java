package io.lading.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.CommandResult;
import io.lading.testing.TestLake;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class RenamedTableTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @BeforeEach
  void loadAndRename() {
    lake.set("format.bad_records=quarantine");
    lake.write("a.json", "{'n':1}", "{broken");
    lake.numbers("b.json", 2);
    lake.load();
    lake.write("a.json", "{'n':10}", "{broken");
    lake.load();
    lake.services().warehouse().rename(TestLake.NAME, "raw.kept");
  }

  private List<Object> kept() {
    return lake.records("raw.kept").stream().map(row -> row.getField("n")).toList();
  }

  private CommandResult ingestIntoKept(String... flags) {
    return lake.cli(
        Stream.concat(
                Stream.of(
                    "ingest",
                    lake.source.toString(),
                    "--table",
                    "raw.kept",
                    "--set",
                    "format.bad_records=quarantine"),
                Stream.of(flags))
            .toArray(String[]::new));
  }

  @Test
  void maintenanceOfTheNewTableLeavesTheRenamedOneWhole() {
    assertThat(lake.ingest().expecting(1).err()).contains("was renamed to raw.kept");
    assertThat(lake.cli("verify", TestLake.NAME, "--repair").expecting(0).out())
        .contains("creates a new, empty table");
    lake.load();

    lake.cli("maintain", TestLake.NAME, "--keep-snapshots", "0s").expecting(0);

    lake.assertHolds(2, 10);
    assertThat(kept()).containsExactlyInAnyOrder(2L, 10L);
  }

  @Test
  void anotherIngestionIntoItIsRefusedAndTheOldOneMayFollow() {
    assertThat(ingestIntoKept().expecting(2).err())
        .contains("would arrive twice", "--set name=raw.events");

    lake.numbers("a.json", 11);
    assertThat(ingestIntoKept("--set", "name=raw.events").expecting(0).err())
        .contains("table.name: raw.events -> raw.kept");

    assertThat(kept()).containsExactlyInAnyOrder(2L, 11L);
    assertThat(lake.records("raw.kept_rejects")).isEmpty();
    lake.cli("verify", TestLake.NAME).expecting(0);
  }
}
