package io.lading.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.Ledger;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.upkeep.LedgerComparison;
import io.lading.runtime.ProgressListener;
import io.lading.spec.SpecDocument;
import io.lading.stage.RunPipeline;
import io.lading.table.TableDefinitions;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import io.lading.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class RepairTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private void merge(String file, String... rows) {
    lake.write(file, rows);
    lake.load();
  }

  private void repair() {
    TableVerifier verifier = new TableVerifier(lake.services(), lake.ingestion());
    assertThat(verifier.check().agrees()).isFalse();
    verifier.repair();
    lake.load();
  }

  @Test
  void aMergeGetsItsLostRowBackAndKeepsNewerValues() {
    lake.set("table.mode=merge", "table.keys=[id]");
    merge("z.json", "{'id':1,'n':1}", "{'id':2,'n':2}");
    merge("a.json", "{'id':2,'n':20}");
    lake.spark().sql("DELETE FROM raw.events WHERE id = 1");

    repair();

    lake.assertHolds(1, 20);
  }

  @Test
  void afterADropEveryFileLoadsInItsOrder() {
    lake.set("table.mode=merge", "table.keys=[id]");
    merge("z.json", "{'id':1,'n':1}");
    merge("y.json", "{'id':2,'n':2}");
    merge("gone.json", "{'id':1,'n':10}");
    merge("a.json", "{'id':2,'n':20}");
    lake.delete("gone.json");
    lake.spark().sql("DROP TABLE raw.events");

    repair();

    lake.assertHolds(1, 20);
  }

  @Test
  void aLedgerThatWasLostWithTheCatalogKeepsTheTable() {
    lake.set("format.bad_records=quarantine");
    lake.numbers("a.json", 1);
    lake.write("gone.json", "{'n':2}", "{broken");
    lake.load();
    String uuid = TableDefinitions.uuid(lake.table());
    lake.delete("gone.json");
    lake.useLedger(TestPostgres.withLedger());
    lake.numbers("new.json", 3);

    assertThat(lake.ingest().expecting(1).err())
        .contains("in the warehouse but not in the catalog", "--repair");
    assertThat(lake.cli("verify", TestLake.NAME, "--repair").expecting(0).out())
        .contains("registers it again");
    lake.load();

    lake.assertHolds(1, 2, 3);
    assertThat(TableDefinitions.uuid(lake.table())).isEqualTo(uuid);
    assertThat(lake.records("raw.events_rejects")).hasSize(1);
  }

  @Test
  void aLostLedgerDoesNotMixTheDumpsOfAnOverwrite() {
    lake.set("table.mode=overwrite");
    Instant earlier = Instant.now().minusSeconds(60);
    for (int day = 1; day <= 2; day++) {
      lake.numbers("dump" + day + ".json", day);
      lake.touch("dump" + day + ".json", earlier.plusSeconds(day));
      lake.load();
    }
    lake.useLedger(TestPostgres.withLedger());

    repair();

    lake.assertHolds(2);
  }

  @Test
  void aCommitThatCanNeverLandDoesNotBlockTheRepair() throws IOException {
    lake.numbers("a.json", 1);
    lake.load();
    Path published = lake.filesOnDisk().get(0);
    lake.numbers("a.json", 20);
    ProtocolFaults.crash(ProgressListener.ProtocolStep.INTENDED, lake::load);
    lake.expireLeases();
    Files.delete(published);

    assertThat(lake.cli("verify", TestLake.NAME).expecting(1).err())
        .contains("the warehouse lacks 1 data file");
    String printed = lake.cli("verify", TestLake.NAME, "--repair").expecting(0).out();

    assertThat(printed)
        .containsSubsequence(
            "a.json", "load it again", "The repair takes 1 data file out", "Repaired");
    lake.load();
    lake.assertHolds(20);
  }

  @Test
  void aVerifyThatIsFrozenWhileItCountsHoldsUpNoRun() {
    lake.numbers("a.json", 1);
    lake.load();
    Ledger ledger = lake.services().ledger();
    Ingestion ingestion = lake.ingestion();
    lake.numbers("b.json", 2);

    Optional<LedgerComparison> stale =
        ledger
            .repair()
            .compare(
                ingestion,
                ledger.intents().position(ingestion),
                (rows, rejects) ->
                    CompletableFuture.runAsync(lake::load).orTimeout(1, TimeUnit.MINUTES).join());

    assertThat(stale).isEmpty();
    lake.assertHolds(1, 2);
  }

  @Test
  void twoIngestionsThatMergeIntoOneTableCountEachRowOnce() {
    lake.set("table.mode=merge", "table.keys=[id]", "source.include=[a*]");
    lake.write("a.json", "{'id':1,'n':1}", "{'id':2,'n':2}");
    ProtocolFaults.crash(ProgressListener.ProtocolStep.SETTLING, lake::load);
    SpecDocument other =
        SpecDocument.of(lake.source.resolveSibling("other").toString(), TestLake.NAME);
    Stream.of("name=other", "table.mode=merge", "table.keys=[id]").forEach(other::set);
    lake.write("../other/b.json", "{'id':1,'n':10}");
    Ingestion neighbour = new SpecRegistration(lake.services(), other.validate()).register();

    new RunPipeline(lake.services()).run(neighbour, Optional.empty(), Optional.of(1));
    lake.expireLeases();
    lake.load();

    lake.assertHolds(2, 10);
    assertThat(new TableVerifier(lake.services(), neighbour).check().agrees()).isTrue();
  }
}
