package io.lading.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.db.DatabaseAddress;
import io.lading.runtime.ProgressListener;
import io.lading.schema.TableColumns;
import io.lading.testing.CommandResult;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import io.lading.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.iceberg.DataFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class VerifyTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @BeforeEach
  void loadOneFile() {
    separateCatalog();
    lake.numbers("a.json", 1, 2);
    lake.load();
  }

  /** The catalog must outlast a ledger that is lost. */
  void separateCatalog() {
    lake.separateCatalog(TestPostgres.port());
  }

  private void assertStopsAndIsRepaired(String cause, long... numbers) {
    assertThat(lake.ingest().expecting(1).err())
        .contains(cause, "lading verify raw.events --repair");
    assertThat(lake.cli("verify", TestLake.NAME).expecting(1).err()).contains(cause);
    assertThat(lake.cli("maintain", TestLake.NAME).expecting(1).err()).contains(cause);

    lake.cli("verify", TestLake.NAME, "--repair").expecting(0);
    lake.ingest().expecting(0);

    lake.assertHolds(numbers);
  }

  private void drop() {
    lake.spark().sql("DROP TABLE " + TestLake.NAME);
  }

  @Test
  void agreementIsReported() {
    assertThat(lake.cli("verify", TestLake.NAME).expecting(0).out())
        .isEqualTo("Ledger and table agree: 1 file, 2 rows.\n");
  }

  @Test
  void lostAndDoubledRowsAreNamedByFileAndRepaired() {
    DataFile ofA = lake.dataFiles().get(0);
    lake.numbers("b.json", 3);
    lake.numbers("c.json", 4);
    lake.load();
    lake.table().newFastAppend().appendFile(ofA).commit();
    lake.spark().sql("DELETE FROM raw.events WHERE n = 3");

    CommandResult printed = lake.cli("verify", TestLake.NAME).expecting(1);
    assertThat(printed.out())
        .containsPattern("a.json +2 +4")
        .containsPattern("b.json +1 +0")
        .doesNotContain("c.json");
    assertThat(printed.err()).contains("verify raw.events --repair");

    assertThat(lake.cli("verify", TestLake.NAME, "--repair").expecting(0).out())
        .contains("Queued 2 files");
    lake.load();
    lake.assertHolds(1, 2, 3, 4);
  }

  @Test
  void aDroppedTableIsLoadedAgain() {
    drop();

    assertStopsAndIsRepaired("was dropped", 1, 2);
  }

  @Test
  void aTableThatWasDroppedAndMadeAgainIsNoticed() {
    drop();
    lake.services().warehouse().findOrCreate(TestLake.NAME, TableColumns.initial().schema());

    assertStopsAndIsRepaired("made again", 1, 2);
  }

  @Test
  void aRollbackIsNoticedEvenUnderLaterCommitsAndWithEqualCounts() {
    long first = lake.table().currentSnapshot().snapshotId();
    lake.numbers("a.json", 3, 4);
    lake.load();
    lake.table().manageSnapshots().rollbackTo(first).commit();
    lake.table().newAppend().commit();

    assertStopsAndIsRepaired("was rolled back", 3, 4);
  }

  /** A rewind below the marker, as in apache/iceberg 10892. */
  @Test
  void aRestoredLedgerNeitherSkipsNorDoublesWhatCameLater() {
    lake.numbers("staged.json", 3);
    lake.staged();
    DatabaseAddress backup = lake.backUpLedger();
    lake.numbers("a.json", 4, 5);
    lake.numbers("later.json", 6);
    lake.load();
    lake.useLedger(backup);
    lake.numbers("new.json", 7);

    assertStopsAndIsRepaired("that the ledger does not know", 3, 4, 5, 6, 7);
  }

  @Test
  void aLostLedgerIsRebuiltAndKeepsTheRowsOfDeletedFiles() throws IOException {
    Path gone = lake.numbers("gone.json", 3);
    lake.load();
    Files.delete(gone);
    lake.useLedger(TestPostgres.withLedger());
    lake.ingest().expecting(1);

    lake.cli("verify", TestLake.NAME, "--repair").expecting(0);
    lake.load();

    lake.assertHolds(1, 2, 3);
    assertThat(lake.status("gone.json")).isEqualTo("SKIPPED");
  }

  @Test
  void aRepairShutsOutAPublisherThatIsStillAtWork() {
    lake.numbers("b.json", 3);
    ProtocolFaults.Frozen zombie =
        ProtocolFaults.freeze(ProgressListener.ProtocolStep.INSPECTED, lake::load);

    new TableVerifier(lake.services(), lake.ingestion()).repair();
    lake.load();
    zombie.wake();

    lake.assertHolds(1, 2, 3);
  }
}
