package io.lading.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.runtime.ProgressListener;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class SpecChangeTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @Test
  void ingestAndApplyPrintWhatDiffers() throws IOException {
    lake.numbers("a.json", 1);
    assertThat(lake.set("source.on_change=ignore", "labels.team=x").ingest().expecting(0).err())
        .doesNotContain("Changed");

    assertThat(lake.set("labels.team=y").ingest().expecting(0).err())
        .contains(
            "Changed the spec of raw.events:",
            "  source.on_change: ignore -> (not set)",
            "  labels.team: x -> y");

    Path file =
        Files.writeString(
            lake.root.resolve("spec.yaml"),
            "{source: {path: source, include: ['*.json']}, table: {name: raw.events}, labels: {team: y}}");
    assertThat(lake.cli("apply", file.toString()).expecting(0).out())
        .contains("  source.include: (not set) -> [\"*.json\"]")
        .doesNotContain("labels");
    assertThat(lake.cli("apply", file.toString()).expecting(0).out()).doesNotContain("Changed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"schema.columns.n=date", "table.partition_by=[nothing]"})
  void aRefusedSpecIsNotStored(String refused) {
    lake.numbers("a.json", 1);
    lake.ingest().expecting(0);
    lake.numbers("b.json", 2);

    lake.set(refused).ingest().expecting(2);

    lake.cli("run", TestLake.NAME).expecting(0);
    assertThat(lake.numbers()).containsExactly(1L, 2L);
  }

  @Test
  void aTypeThatIsDeclaredAfterAWideningIsNotIgnored() {
    lake.write("a.json", "{'n':1}");
    lake.load();
    lake.write("b.json", "{'n':'x'}");
    assertThat(lake.ingest().expecting(3).err()).contains("--action ACTION").doesNotContain("|");
    lake.cli("schema", "approve", TestLake.NAME, "2", "--action", "merge").expecting(0);
    lake.load();

    assertThat(lake.set("schema.columns.n=long").ingest().expecting(2).err())
        .contains("another type than the table, where it is string");
  }

  @ParameterizedTest
  @EnumSource(
      value = ProgressListener.ProtocolStep.class,
      names = {"STAGED", "INTENDED"})
  void rowsStagedUnderAFormerFilterAreNotPublished(ProgressListener.ProtocolStep step) {
    lake.numbers("a.json", 1);
    lake.numbers("secret.json", 2);
    ProtocolFaults.crash(step, lake::load);
    lake.expireLeases();

    lake.set("source.exclude=[secret*]").load();

    assertThat(lake.history()).allSatisfy(snapshot -> assertThat(snapshot).doesNotContain(2L));
    lake.assertHolds(1);
  }

  @Test
  void rowsStagedFromAFormerSourceAreNotPublished() {
    lake.numbers("wrong.json", 1);
    lake.staged();
    lake.numbers("../right/a.json", 2);

    lake.cli("ingest", lake.root.resolve("right").toString(), "--table", TestLake.NAME);

    assertThat(lake.history()).containsExactly(List.of(2L));
  }

  @Test
  void oneChangedFileDoesNotBecomeTheWholeTableAfterASwitchToOverwrite() {
    lake.numbers("a.json", 1);
    lake.numbers("b.json", 2);
    lake.load();
    lake.numbers("a.json", 10);

    lake.set("table.mode=overwrite").load();

    lake.assertHolds(2, 10);
  }
}
