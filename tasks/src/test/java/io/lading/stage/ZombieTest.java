package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.ledger.run.Run;
import io.lading.runtime.ProgressListener.ProtocolStep;
import io.lading.schema.TableColumns;
import io.lading.table.LastCommitMarker;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import io.lading.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.iceberg.Schema;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Workers that stand still for longer than their lease, are replaced, and then go on. */
@Tag("slow")
class ZombieTest {
  @RegisterExtension final TestLake lake = new TestLake();

  /**
   * The table has its columns already, or the first commit's new schema would stop a zombie too.
   */
  @BeforeEach
  void tableAndFile() {
    List<NestedField> columns =
        new ArrayList<>(List.of(NestedField.optional(3, "n", Types.LongType.get())));
    columns.addAll(TableColumns.initial().schema().columns());
    lake.services().warehouse().findOrCreate(TestLake.NAME, new Schema(columns));
    lake.numbers("a.json", 1, 2);
  }

  private ProtocolFaults.Frozen frozenPublisher(ProtocolStep step) {
    Run run = lake.staged();
    ProtocolFaults.Frozen zombie =
        ProtocolFaults.freeze(step, listener -> lake.finish(run, listener));
    lake.expireLeases();
    return zombie;
  }

  private void strangerCommitsAndExpiresSnapshots() {
    lake.table().newAppend().commit();
    lake.table().expireSnapshots().expireOlderThan(Long.MAX_VALUE).commit();
    assertThat(lake.table().snapshots()).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"CLAIMED", "WRITTEN"})
  void aFrozenShardStagesNothing(ProtocolStep step) {
    Run run = lake.queued();
    ProtocolFaults.Frozen zombie =
        ProtocolFaults.freeze(step, listener -> lake.shard(run, listener));
    lake.expireLeases();
    lake.staged();

    zombie.wake();
    lake.finish(run);

    lake.assertHolds(1, 2);
    assertThat(lake.filesOnDisk()).hasSize(1);
  }

  @Test
  void aFrozenShardCannotFailAFileThatAnotherHasLoaded() {
    Run run = lake.queued();
    ProtocolFaults.Frozen zombie =
        ProtocolFaults.freeze(ProtocolStep.CLAIMED, listener -> lake.shard(run, listener));
    lake.expireLeases();
    lake.load();
    assertThat(lake.source.resolve("a.json").toFile().delete()).isTrue();

    zombie.wake();

    assertThat(lake.status("a.json")).isEqualTo("SUCCESS");
  }

  @Test
  void aLiveWorkerKeepsItsLeaseAndAnOverlappingRunWaitsForIt() {
    lake.set("run.lease=4s");
    Run first = lake.queued();
    ProtocolFaults.Frozen slow =
        ProtocolFaults.freeze(ProtocolStep.CLAIMED, listener -> lake.shard(first, listener));
    Run second = lake.queued();
    assertThat(lake.select("SELECT shards FROM runs WHERE id = " + second.id()))
        .as("leased files count")
        .containsExactly("1");
    CompletableFuture<FinalizeStage.RunVerdict> waiting =
        CompletableFuture.supplyAsync(() -> lake.finish(second));
    Waiting.until(
        "the first lease is over",
        () ->
            !lake.select("SELECT 1 FROM batches WHERE claimed_at < now() - interval '6 s'")
                .isEmpty());
    assertThat(waiting).isNotDone();

    slow.wake();

    assertThat(waiting.join().totals().processed()).isEqualTo(1);
    assertThat(lake.select("SELECT state FROM batches")).containsExactly("PUBLISHED");
    lake.assertHolds(1, 2);
  }

  /** The zombie coordinators of apache/iceberg 16016 and 17551. */
  @ParameterizedTest
  @EnumSource(names = {"INTENDED", "INSPECTED", "COMMITTING", "COMMITTED", "SETTLING"})
  void aFrozenPublisherCommitsNothingAfterItsSuccessors(ProtocolStep step) {
    ProtocolFaults.Frozen zombie = frozenPublisher(step);
    lake.load();
    lake.numbers("b.json", 3);
    lake.load();

    zombie.wake();

    assertThat(lake.history()).containsExactly(List.of(1L, 2L), List.of(1L, 2L, 3L));
    lake.assertHolds(1, 2, 3);
  }

  /** As in apache/iceberg 14425. */
  @ParameterizedTest
  @EnumSource(names = {"INSPECTED", "COMMITTING"})
  void aCommitThatLandsAfterRecoveryHasLookedIsNotRepeated(ProtocolStep recoveryStandsAt) {
    ProtocolFaults.Frozen original = frozenPublisher(ProtocolStep.COMMITTING);
    ProtocolFaults.Frozen recovery = ProtocolFaults.freeze(recoveryStandsAt, lake::load);

    original.wake();
    recovery.wake();

    assertThat(lake.history()).containsExactly(List.of(1L, 2L));
    lake.assertHolds(1, 2);
  }

  /** As in apache/iceberg 5846. */
  @Test
  void recoveryKnowsACommitWhoseSnapshotHasExpired() {
    ProtocolFaults.crash(ProtocolStep.COMMITTED, lake::load);
    strangerCommitsAndExpiresSnapshots();
    lake.expireLeases();

    lake.load();

    lake.assertHolds(1, 2);
  }

  @Test
  void theFenceOutlastsExpiryAndAForeignWriter() {
    ProtocolFaults.Frozen zombie = frozenPublisher(ProtocolStep.INSPECTED);
    lake.load();
    strangerCommitsAndExpiresSnapshots();

    zombie.wake();

    lake.assertHolds(1, 2);
  }

  /** The branch is then where the zombie left it, and a REST catalog looks at nothing else. */
  @Test
  void aRollbackToWhereAZombieBeganDoesNotLetItLand() {
    lake.load();
    long before = lake.table().currentSnapshot().snapshotId();
    lake.numbers("b.json", 3);
    ProtocolFaults.Frozen zombie = frozenPublisher(ProtocolStep.COMMITTING);
    lake.load();
    lake.numbers("c.json", 4);
    lake.load();
    lake.table().manageSnapshots().rollbackTo(before).commit();

    assertThatThrownBy(zombie::wake).hasMessageContaining("was rolled back");

    assertThat(lake.numbers()).containsExactly(1L, 2L);
    assertThat(LastCommitMarker.of(lake.table(), TestLake.NAME).number()).isEqualTo(3);
  }

  @Test
  void aValidCommitSucceedsAfterAnotherWritersCommit() {
    lake.load(ProtocolFaults.at(ProtocolStep.COMMITTING, this::strangerCommitsAndExpiresSnapshots));

    lake.assertHolds(1, 2);
  }

  /** As in apache/iceberg 16008, where the marker was lost with the job's id. */
  @Test
  void anotherRunUnderAnotherSpecRecoversTheSameCommit() {
    ProtocolFaults.crash(ProtocolStep.COMMITTED, lake::load);
    lake.expireLeases();

    lake.set("schema.on_conflict=rescue", "labels.team=new").ingest().expecting(0);

    lake.assertHolds(1, 2);
  }

  /** As in apache/iceberg 14090, where one marker stood for two commits. */
  @Test
  void rowsAndRejectsEachHaveAFenceOfTheirOwn() {
    lake.set("format.bad_records=quarantine").write("a.json", "{'n':1}", "{bad}");
    Run run = lake.staged();
    ProtocolFaults.crash(ProtocolStep.COMMITTING, 2, listener -> lake.finish(run, listener));
    assertThat(lake.numbers()).containsExactly(1L);
    assertThat(lake.records(TestLake.NAME + "_rejects")).isEmpty();
    assertThat(lake.status("a.json")).isEqualTo("STAGED");
    lake.expireLeases();
    ProtocolFaults.Frozen zombie = ProtocolFaults.freeze(ProtocolStep.COMMITTING, lake::load);
    lake.expireLeases();

    lake.load();
    zombie.wake();

    assertThat(lake.records(TestLake.NAME + "_rejects")).hasSize(1);
    lake.assertHolds(1);
  }

  @Test
  void anIntentThatWasVoidedCannotLandLater() throws IOException {
    ProtocolFaults.Frozen zombie = frozenPublisher(ProtocolStep.INSPECTED);
    Path staged = lake.filesOnDisk().get(0);
    Path away = Files.move(staged, lake.root.resolve("away"));
    lake.load();
    Files.move(away, staged);

    zombie.wake();

    lake.assertHolds(1, 2);
  }
}
