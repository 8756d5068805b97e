package io.lading.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.run.Run;
import io.lading.runtime.ProgressListener;
import io.lading.table.upkeep.TableMaintenance;
import io.lading.testing.CommandResult;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class MaintainTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @Test
  void itCompactsExpiresAndArchivesAndNoFileLooksNew() {
    for (int i = 0; i < 4; i++) {
      lake.numbers(i + ".json", i);
      lake.load();
    }
    lake.sql("UPDATE runs SET ended_at = now() - interval '91 days' WHERE id < 4");
    lake.sql("UPDATE file_history SET recorded_at = now() - interval '91 days' WHERE run_id < 4");

    CommandResult printed =
        lake.cli("maintain", TestLake.NAME, "--keep-snapshots", "0s").expecting(0);

    assertThat(printed.out()).startsWith("Compacted 4 data files, expired 4 snapshots");
    assertThat(lake.filesOnDisk()).hasSize(1);
    assertThat(
            lake.select("SELECT run_id FROM run_files UNION ALL SELECT run_id FROM file_history"))
        .containsExactly("4", "4");
    assertThat(lake.select("SELECT records_ingested FROM runs"))
        .containsExactly("1", "1", "1", "1");
    assertThat(lake.load().files()).isZero();
    lake.numbers("0.json", 10);
    lake.load();
    lake.assertHolds(1, 2, 3, 10);
  }

  @Test
  void aRunThatNeverEndedIsArchivedWithItsTotalsAndACause() {
    lake.numbers("a.json", 1);
    lake.queued();
    lake.load();
    lake.sql("UPDATE runs SET started_at = now() - interval '91 days' WHERE id = 1");

    lake.services().ledger().cleanup().removeDetail(lake.ingestion(), Duration.ofDays(90));

    assertThat(
            lake.select(
                "SELECT concat_ws(' ', status, files_processed, errors[1], ended_at = started_at) FROM runs WHERE archived"))
        .containsExactly("FAILED 1 It never ended. t");
    assertThat(lake.select("SELECT run_id FROM run_files")).containsExactly("2");
  }

  @Test
  void itRemovesAbandonedFilesAndNoneThatIsLiveOrOfUnknownState() throws IOException {
    lake.numbers("a.json", 1);
    ProtocolFaults.crash(ProgressListener.ProtocolStep.WRITTEN, lake::load);
    Path abandoned = lake.filesOnDisk().get(0);
    lake.expireLeases();
    ProtocolFaults.crash(ProgressListener.ProtocolStep.COMMITTING, lake::load);
    lake.expireLeases();
    lake.numbers("staged.json", 2);
    lake.staged();
    lake.numbers("claimed.json", 3);
    Run run = lake.queued();
    ProtocolFaults.Frozen working =
        ProtocolFaults.freeze(
            ProgressListener.ProtocolStep.WRITTEN, listener -> lake.shard(run, listener));
    Files.copy(abandoned, abandoned.resolveSibling("lading-" + UUID.randomUUID() + "-0-1.parquet"));
    Files.copy(abandoned, abandoned.resolveSibling("theirs.parquet"));

    IngestionMaintenance.MaintenanceSummary result =
        new IngestionMaintenance(
                lake.services(), lake.ingestion(), Optional.empty(), Duration.ofDays(90))
            .run();

    assertThat(result.abandonedFilesRemoved()).isEqualTo(1);
    assertThat(lake.filesOnDisk()).hasSize(5).doesNotContain(abandoned);
    working.wake();
    lake.finish(run);
    lake.assertHolds(1, 2, 3);
    assertThat(lake.select("SELECT state FROM intents")).containsOnly("COMMITTED");
  }

  @Test
  void aPublishedFileStaysEvenIfTheLedgerCallsItsTokenDead() {
    lake.numbers("a.json", 1);
    lake.load();
    Set<UUID> tokens = Set.of(UUID.fromString(lake.select("SELECT token FROM batches").get(0)));

    assertThat(new TableMaintenance(lake.table()).abandonedFiles(tokens, Map.of()))
        .contains(List.of());

    lake.assertHolds(1);
  }

  @Test
  void oldMetadataFilesDoNotPileUp() throws IOException {
    lake.set("table.properties={write.metadata.previous-versions-max: 2}");
    for (int i = 0; i < 5; i++) {
      lake.numbers(i + ".json", i);
      lake.load();
    }

    try (Stream<Path> files = Files.list(Path.of(lake.table().location(), "metadata"))) {
      assertThat(files.filter(file -> file.toString().endsWith(".metadata.json"))).hasSize(3);
    }
  }

  @Test
  void aDryRunListsWhatWouldGoAndChangesNothing() {
    lake.numbers("a.json", 1);
    ProtocolFaults.crash(ProgressListener.ProtocolStep.WRITTEN, lake::load);
    Path abandoned = lake.filesOnDisk().get(0);
    lake.expireLeases();
    lake.load();
    Path replaced = Path.of(lake.dataFiles().get(0).location());
    lake.numbers("a.json", 20);
    lake.load();
    List<Path> before = lake.filesOnDisk();

    String printed =
        lake.cli("maintain", TestLake.NAME, "--dry-run", "--keep-snapshots", "0s")
            .expecting(0)
            .out();

    assertThat(printed)
        .contains(
            "delete abandoned " + abandoned,
            "delete expired " + replaced,
            "expire 1 snapshot",
            "Nothing was changed");
    assertThat(lake.filesOnDisk()).containsExactlyInAnyOrderElementsOf(before);
    assertThat(lake.history()).hasSize(2);
  }

  @Test
  void aPublishedFileThatNoSnapshotHasAnyMoreIsNotItsToDelete() {
    lake.numbers("a.json", 1);
    lake.numbers("b.json", 2);
    lake.load();
    for (long n : new long[] {10, 100}) {
      lake.numbers("a.json", n);
      lake.numbers("b.json", 2 * n);
      lake.load();
      lake.numbers("a.json", n + 1);
      lake.load();
    }
    // Another table may share them, as one that was registered from an older metadata file does.
    lake.table()
        .expireSnapshots()
        .expireOlderThan(Long.MAX_VALUE)
        .cleanExpiredFiles(false)
        .commit();
    List<Path> before = lake.filesOnDisk();

    new IngestionMaintenance(
            lake.services(), lake.ingestion(), Optional.empty(), Duration.ofDays(90))
        .run();

    assertThat(lake.filesOnDisk()).containsAll(before);
  }

  @Test
  void onACatalogThatCollectsItsOwnGarbageItSaysSoAndGoesOn() {
    lake.set("table.properties={gc.enabled: false}");
    for (int i = 0; i < 2; i++) {
      lake.numbers(i + ".json", i);
      lake.load();
    }

    assertThat(lake.cli("maintain", TestLake.NAME, "--keep-snapshots", "0s").expecting(0).out())
        .contains("gc.enabled is false", "Compacted 2 data files, expired 0");

    lake.assertHolds(0, 1);
  }
}
