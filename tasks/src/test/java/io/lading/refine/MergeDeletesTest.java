package io.lading.refine;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.runtime.ProgressListener;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import io.lading.upkeep.IngestionMaintenance;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class MergeDeletesTest {
  private static final String[] SPEC = {
    "table.mode=merge",
    "table.keys=[id]",
    "table.order_by=n",
    "table.delete_when=op = 'D'",
    "schema.on_conflict=widen"
  };

  @RegisterExtension final TestLake lake = new TestLake().set(SPEC);

  private void load(String name, String... changes) {
    lake.writeText(name, "op,id,n\n" + String.join("\n", changes) + "\n");
    lake.load();
  }

  @Test
  void anOlderChangeDoesNotBringADeletedRowBackAndANewerOneDoes() {
    load("a.csv", "I,1,1", "I,2,2", ",4,4");
    load("b.csv", "D,1,10", "D,3,10", "D,2,1");
    lake.assertHolds(2, 4);

    load("late.csv", "U,1,9", "I,3,10");
    lake.assertHolds(2, 4);

    load("c.csv", "I,1,11");
    lake.assertHolds(2, 4, 11);
    assertThat(lake.table().currentSnapshot().deleteManifests(lake.table().io())).isEmpty();
  }

  @Test
  void aDeletionOutlastsItsFileBeingOverwrittenAWiderKeyAndMaintenance() {
    load("changes.csv", "D,1,10");
    load("changes.csv", "I,one,5", "D,2,3");
    new IngestionMaintenance(
            lake.services(), lake.ingestion(), Optional.of(Duration.ZERO), Duration.ofDays(90))
        .run();
    load("late.csv", "I,1,9", "I,2,2");

    lake.assertHolds(5);
  }

  @ParameterizedTest
  @EnumSource(
      value = ProgressListener.ProtocolStep.class,
      names = {"REFINED", "COMMITTED"})
  void aCrashForgetsNoDeletion(ProgressListener.ProtocolStep step) {
    lake.writeText("a.csv", "op,id,n\nD,1,10\nI,2,2\n");
    ProtocolFaults.crash(step, lake::load);
    lake.expireLeases();

    load("late.csv", "I,1,9");

    lake.assertHolds(2);
  }

  @Test
  void aWrongConditionIsNamedAndPublishesNothing() {
    lake.set("table.mode=merge", "table.keys=[id]", "table.delete_when=opp = 'D'");
    lake.writeText("a.csv", "op,id,n\nI,1,1\n");

    assertThat(lake.ingest().expecting(2).err()).contains("table.delete_when is invalid", "`opp`");

    assertThat(lake.table().snapshots()).isEmpty();
  }

  @Test
  void theDeletionsOfAFileThatIsRemovedAreForgotten() {
    lake.set(
        Stream.concat(Stream.of(SPEC), Stream.of("source.on_delete=remove"))
            .toArray(String[]::new));
    load("a.csv", "I,1,1", "I,2,2");
    load("wrong.csv", "D,1,1000");
    lake.delete("wrong.csv");
    lake.load();

    load("b.csv", "U,1,3");

    lake.assertHolds(2, 3);
  }
}
