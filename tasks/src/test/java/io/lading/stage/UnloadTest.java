package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.file.LedgerFile;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.upkeep.FileUnloadStore;
import io.lading.runtime.ProgressListener;
import io.lading.spec.source.PathGlob;
import io.lading.testing.CommandResult;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class UnloadTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @BeforeEach
  void loadTwoFiles() {
    lake.numbers("a.json", 1, 2);
    lake.numbers("it's b.json", 3);
    lake.load();
  }

  private CommandResult unload(String glob) {
    return lake.cli("unload", TestLake.NAME, "--path", glob, "--yes").expecting(0);
  }

  @Test
  void theRowsStayOutUntilTheFileChanges() {
    assertThat(unload("a.*").out()).contains("removes 2 rows of 1 file", "a.json");

    lake.assertHolds(3);
    assertThat(lake.message("a.json")).contains("was unloaded");
    assertThat(lake.select("SELECT status FROM runs")).containsExactly("SUCCESS");
    lake.touch("a.json", Instant.now().plusSeconds(5));
    lake.cli("retry", TestLake.NAME).expecting(0);
    lake.ingest().expecting(0);
    lake.assertHolds(3);
    assertThat(unload("a.*").out()).startsWith("Nothing to unload");

    lake.numbers("a.json", 40);
    lake.load();
    lake.assertHolds(3, 40);
  }

  @Test
  void aReloadUndoesItAndTheAdviceIsQuoted() {
    lake.cli("pause", TestLake.NAME).expecting(0);
    assertThat(unload("it's*").out()).endsWith("reload raw.events --path 'it'\\''s*'\n");
    lake.assertHolds(1, 2);

    lake.cli("resume", TestLake.NAME).expecting(0);
    lake.cli("reload", TestLake.NAME, "--path", "it's*").expecting(0);
    lake.load();
    lake.assertHolds(1, 2, 3);
  }

  @ParameterizedTest
  @EnumSource(
      value = ProgressListener.ProtocolStep.class,
      names = {"INTENDED", "COMMITTED"})
  void theNextRunFinishesAnInterruptedUnload(ProgressListener.ProtocolStep step) {
    ProtocolFaults.crash(
        step,
        listener ->
            new FileUnloader(lake.services(listener), lake.ingestion(), new PathGlob("a.json"))
                .run());
    lake.expireLeases();

    lake.load();

    lake.assertHolds(3);
  }

  @Test
  void aStagedVersionIsNotPublishedAfterwards() {
    lake.numbers("a.json", 10);
    lake.numbers("c.json", 5);
    Run run = lake.staged();

    unload("a.json");
    lake.finish(run);

    lake.assertHolds(3, 5);
  }

  @Test
  void aRepairAfterARollbackTakesTheRowsOutAgain() {
    long before = lake.table().currentSnapshot().snapshotId();
    unload("a.json");
    lake.table().manageSnapshots().rollbackTo(before).commit();

    assertThat(lake.cli("verify", TestLake.NAME, "--repair").expecting(0).out())
        .contains("remove its rows");
    lake.load();

    lake.assertHolds(3);
  }

  @Test
  void anInterruptedUnloadIsFinishedEvenIfTheFileIsBrokenMeanwhile() {
    Ingestion ingestion = lake.ingestion();
    FileUnloadStore store = lake.services().ledger().unloads();
    store.mark(
        ingestion,
        store.candidates(ingestion).filter(file -> file.rows() == 2).map(LedgerFile::id).toList());
    lake.write("a.json", "{broken");

    assertThat(lake.load().failed()).isEqualTo(1);

    lake.assertHolds(3);
    assertThat(lake.status("a.json")).isEqualTo("FAILED");
  }
}
