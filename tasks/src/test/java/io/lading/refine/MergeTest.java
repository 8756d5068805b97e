package io.lading.refine;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.runtime.ProgressListener;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import io.lading.upkeep.IngestionMaintenance;
import io.lading.upkeep.TableVerifier;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.iceberg.DataFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class MergeTest {
  private static final String[] MERGE = {"table.mode=merge", "table.keys=[id]", "table.order_by=v"};

  @RegisterExtension final TestLake lake = new TestLake().set(MERGE);

  @Test
  void theGreatestOrderWinsInTheRunAndAgainstTheTable() {
    lake.write("a.json", "{'id':1,'v':5,'n':15}", "{'id':2,'v':1,'n':21}", "{'id':3,'v':1,'n':31}");
    lake.load();
    lake.write("far.json", "{'id':900,'v':1,'n':900}");
    lake.load();
    String untouched =
        lake.dataFiles().stream()
            .filter(file -> file.recordCount() == 1)
            .findFirst()
            .orElseThrow()
            .location();
    lake.write("b.json", "{'id':1,'v':4,'n':14}", "{'id':2,'v':3,'n':23}", "{'id':3,'n':30}");
    lake.write("c.json", "{'id':2,'v':2,'n':22}", "{'id':4,'n':40}");

    lake.load();

    lake.assertHolds(15, 23, 31, 40, 900);
    assertThat(lake.dataFiles()).extracting(DataFile::location).contains(untouched);
    assertThat(lake.table().currentSnapshot().deleteManifests(lake.table().io())).isEmpty();
    assertThat(lake.file("a.json").path("records_in_table").asInt()).isEqualTo(2);
  }

  @Test
  void tiesGoToTheLaterRunThenPathThenRecordAndNullIsAKey() {
    lake.write("z.json", "{'id':1,'v':1,'n':1}", "{'v':1,'n':2}", "{'id':7,'v':1,'n':3}");
    lake.load();
    lake.write("b.json", "{'id':1,'v':1,'n':6}", "{'id':1,'v':1,'n':5}", "{'v':2,'n':7}");
    lake.write("a.json", "{'id':1,'v':1,'n':8}", "{'v':1,'n':9}");

    assertThat(lake.ingest("--shards", "2").expecting(0).err()).contains("Some rows have no id");

    lake.assertHolds(3, 5, 7);
  }

  @Test
  void aChangedFileIsMergedAgainAndDeletesNothing() {
    lake.write("a.json", "{'id':1,'v':1,'n':1}", "{'id':2,'v':1,'n':2}");
    lake.load();
    lake.write("a.json", "{'id':2,'v':1,'n':3}");
    lake.load();
    lake.assertHolds(1, 3);

    lake.write("b.json", "{'id':2,'v':2,'n':4}");
    lake.load();
    lake.assertHolds(1, 4);
  }

  @Test
  void keysStillMatchAfterTheyAreWidened() {
    lake.set(
        "table.mode=merge",
        "table.keys=[id]",
        "schema.on_conflict=widen",
        "table.partition_by=[part]");
    lake.write(
        "a.json",
        "{'id':1,'n':1,'part':'x'}",
        "{'id':2,'n':2,'part':'x'}",
        "{'id':3,'n':3,'part':'y'}");
    lake.load();
    lake.write("b.json", "{'id':'one','n':4,'part':'x'}", "{'id':2,'n':5,'part':'z','new':true}");

    lake.load();

    assertThat(lake.rows())
        .containsExactly(
            "{'id':'1','n':1,'part':'x'}",
            "{'id':'2','n':5,'part':'z','new':true}",
            "{'id':'3','n':3,'part':'y'}",
            "{'id':'one','n':4,'part':'x'}");
    lake.assertHolds(1, 3, 4, 5);
  }

  @ParameterizedTest
  @EnumSource(
      value = ProgressListener.ProtocolStep.class,
      names = {"INTENDED", "REFINED", "COMMITTING", "COMMITTED", "SETTLED"})
  void aCrashAtAnyProtocolStepMergesOnce(ProgressListener.ProtocolStep step) {
    lake.set().write("a.json", "{'id':1,'v':1,'n':1}", "{'id':2,'v':1,'n':2}");
    lake.load();
    lake.set(MERGE).write("b.json", "{'id':2,'v':2,'n':3}");

    ProtocolFaults.crash(step, lake::load);
    lake.expireLeases();
    lake.load();

    assertThat(lake.history()).containsExactly(List.of(1L, 2L), List.of(1L, 3L));
    lake.assertHolds(1, 3);
    assertThat(lake.select("SELECT count(*) FROM intent_rows")).containsExactly("0");
  }

  @ParameterizedTest
  @EnumSource(
      value = ProgressListener.ProtocolStep.class,
      names = {"INSPECTED", "REFINED", "COMMITTING"})
  void aFrozenPublisherCannotBringBackAnOlderRow(ProgressListener.ProtocolStep step) {
    lake.write("a.json", "{'id':1,'v':1,'n':1}");
    lake.set("table.mode=merge", "table.keys=[id]", "table.order_by=v", "run.lease=1h");
    ProtocolFaults.Frozen zombie = ProtocolFaults.freeze(step, lake::load);
    lake.expireLeases();
    lake.load();
    lake.write("b.json", "{'id':1,'v':2,'n':2}");
    lake.load();

    zombie.wake();

    assertThat(lake.history()).containsExactly(List.of(1L), List.of(2L));
    lake.assertHolds(2);
    new IngestionMaintenance(
            lake.services(), lake.ingestion(), Optional.of(Duration.ZERO), Duration.ofDays(90))
        .run();
    assertThat(lake.filesOnDisk()).hasSize(1);
  }

  @Test
  void anotherWritersRowThatArrivesMeanwhileIsMergedWith() {
    lake.write("a.json", "{'id':1,'v':1,'n':1}");
    lake.load();
    lake.write("b.json", "{'id':2,'v':1,'n':2}", "{'id':3,'v':5,'n':3}");

    lake.load(
        ProtocolFaults.at(
            ProgressListener.ProtocolStep.REFINED,
            () ->
                lake.spark()
                    .sql("insert into raw.events (id, v, n) values (2, 9, 20), (3, 1, 30)")));

    lake.assertHolds(1, 3, 20);
  }

  @Test
  void verifyFindsLostRowsAndTheRepairMergesThemAgain() {
    lake.write("a.json", "{'id':1,'v':1,'n':1}", "{'id':2,'v':1,'n':2}");
    lake.load();
    long first = lake.table().currentSnapshot().snapshotId();
    lake.write("b.json", "{'id':2,'v':2,'n':3}");
    lake.load();
    lake.table().manageSnapshots().rollbackTo(first).commit();

    assertThat(lake.cli("verify", NAME).status()).isNotZero();
    new TableVerifier(lake.services(), lake.ingestion()).repair();
    lake.load();

    lake.assertHolds(1, 3);
  }
}
