package io.lading.delivery;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.testing.TestLake;
import org.apache.iceberg.DataFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class DeliveriesTest {
  private static final String FOLDERS = "source.deliveries={period}/{version}/";

  @RegisterExtension final TestLake lake = new TestLake().set(FOLDERS);

  @Test
  void theNewestVersionReplacesItsPeriodInOneSnapshotAndRewritesNoDataFile() {
    lake.numbers("feb/v1/a.json", 1);
    lake.numbers("mar/v9/a.json", 2);
    lake.numbers("mar/v9/b.json", 3);
    lake.numbers("mar/v8/a.json", -1);
    lake.load();
    lake.numbers("mar/v10/a.json", 4);
    lake.load();

    assertThat(lake.history()).hasToString("[[1, 2, 3], [1, 4]]");
    assertThat(lake.table().currentSnapshot().summary())
        .containsEntry("added-records", "1")
        .containsEntry("deleted-records", "2");
    assertThat(lake.deliveries())
        .containsExactly(
            "feb v1 LOADED*", "mar v8 SUPERSEDED", "mar v9 SUPERSEDED", "mar v10 LOADED*");
    assertThat(lake.file("mar/v8/a.json").path("bytes_read").asLong()).isZero();
    lake.assertHolds(1, 4);
  }

  @Test
  void replacingAPeriodStartsNoSpark() {
    // No Spark can start with this plugin, as the run with a transform shows.
    lake.environment.put("LADING_SPARK_MASTER", "local");
    lake.environment.put("LADING_SPARK_CONF_PLUGINS", "no.such.Plugin");
    for (int version = 1; version <= 2; version++) {
      lake.numbers("mar/v" + version + "/a.json", version);
      lake.ingest().expecting(0);
    }
    lake.assertHolds(2);

    lake.numbers("mar/v3/a.json", 3);
    assertThat(lake.set(FOLDERS, "transforms=[{drop_nulls: [n]}]").ingest().expecting(1).err())
        .contains("Cannot use Spark");
  }

  @Test
  void aPeriodIsReplacedAfterCompactionHasMixedItWithAnother() {
    lake.numbers("feb/v1/a.json", 1);
    lake.numbers("mar/v1/a.json", 2);
    lake.load();
    assertThat(lake.compact()).isEqualTo(2);
    lake.numbers("mar/v2/a.json", 3);
    lake.load();

    lake.assertHolds(1, 3);
  }

  @Test
  void anOlderVersionThatArrivesLateIsRecordedAndIsNoError() {
    lake.numbers("mar/v2/a.json", 2);
    lake.load();
    lake.numbers("mar/v1/a.json", 1);

    JsonNode run = lake.ingest().expecting(0).json();

    assertThat(run.path("status").asText()).isEqualTo("SUCCESS");
    assertThat(run.path("notes").toString())
        .contains("Did not load 1 file outside the newest complete delivery");
    assertThat(lake.file("mar/v1/a.json").path("error_type").asText()).isEqualTo("SUPERSEDED");
    lake.cli("reload", NAME, "--path", "**").expecting(0);
    lake.load();
    lake.assertHolds(2);
  }

  @Test
  void aBadPartLeavesTheEarlierDeliveryAndHoldsUpNoOtherPeriod() {
    lake.numbers("mar/v1/a.json", 1);
    lake.numbers("mar/v2/a.json", 2);
    lake.write("mar/v2/b.json", "{broken");
    lake.numbers("apr/v1/a.json", 5);

    lake.ingest("--shards", "2").expecting(3);

    lake.assertHolds(1, 5);
    assertThat(lake.deliveries())
        .containsExactly("apr v1 LOADED*", "mar v1 LOADED*", "mar v2 FAILED");
    assertThat(lake.cli("deliveries", NAME, "--scope", "mar").out())
        .contains("mar/v2/b.json")
        .doesNotContain("apr");
    assertThat(lake.select("SELECT health FROM ingestion_health")).doesNotContain("healthy");

    lake.numbers("mar/v2/b.json", 3);
    lake.ingest().expecting(0);
    lake.assertHolds(2, 3, 5);
    assertThat(lake.select("SELECT health FROM ingestion_health")).containsExactly("healthy");
  }

  @Test
  void aNewerDeliveryEndsTheTroubleOfABadOne() {
    lake.write("mar/v1/a.json", "{broken");
    lake.load();
    lake.numbers("mar/v2/a.json", 2);
    lake.load();

    assertThat(lake.status("mar/v1/a.json")).isEqualTo("SKIPPED");
    assertThat(lake.select("SELECT health FROM ingestion_health")).containsExactly("healthy");
  }

  @Test
  void aLateOrCorrectedPartJoinsItsOwnDelivery() {
    lake.numbers("mar/v1/a.json", 1);
    lake.numbers("mar/v2/a.json", 2);
    lake.load();
    lake.numbers("mar/v1/late.json", -1);
    lake.numbers("mar/v2/late.json", 3);
    assertThat(lake.load().processed()).isEqualTo(1);
    lake.numbers("mar/v2/a.json", 4);
    lake.load();

    assertThat(lake.history()).hasToString("[[2], [2, 3], [3, 4]]");
  }

  @Test
  void withoutAPeriodAVersionReplacesEverything() {
    lake.set("source.deliveries=dump-{version}-*.json");
    lake.numbers("dump-9-a.json", 1);
    lake.load();
    lake.numbers("dump-10-a.json", 2);
    lake.numbers("dump-10-b.json", 3);
    lake.load();

    lake.assertHolds(2, 3);
  }

  @Test
  void withoutAVersionAPeriodIsWhatItsFolderHoldsWhenAPartArrives() {
    lake.set("source.deliveries={period}/");
    lake.numbers("mar/a.json", 1);
    lake.numbers("mar/b.json", 2);
    lake.load();
    lake.delete("mar/b.json");
    lake.load();
    lake.assertHolds(1, 2);

    lake.numbers("mar/a.json", 3);
    lake.load();

    assertThat(lake.history()).hasToString("[[1, 2], [3]]");
    lake.assertHolds(3);
  }

  @Test
  void filesOutsideThePatternLoadAsUsualAndTheRunSaysSo() {
    lake.numbers("loose.json", 1);
    lake.numbers("mar/v1/a.json", 2);

    assertThat(lake.ingest().expecting(0).err())
        .contains("1 file did not match source.deliveries", "loose.json");

    lake.assertHolds(1, 2);
  }

  @Test
  void verifyFindsAnOlderDeliveryBesideTheNewOneAndTheRepairRemovesIt() {
    lake.numbers("mar/v1/a.json", 1);
    lake.load();
    DataFile older = lake.dataFiles().get(0);
    lake.numbers("mar/v2/a.json", 2);
    lake.load();
    assertThat(lake.cli("verify", NAME).expecting(0).out()).contains("Deliveries: 1 in the table");
    lake.table().newFastAppend().appendFile(older).commit();

    assertThat(lake.cli("verify", NAME).expecting(1).out())
        .contains("mar has rows of 2 deliveries: v1, v2.");

    lake.cli("verify", NAME, "--repair").expecting(0);
    lake.load();
    lake.assertHolds(2);
  }

  @Test
  void theRepairOfARollbackRestoresTheNewestDeliveryInOneSnapshot() {
    lake.numbers("mar/v1/a.json", 1);
    lake.load();
    long first = lake.table().currentSnapshot().snapshotId();
    lake.numbers("mar/v2/a.json", 2);
    lake.load();
    lake.table().manageSnapshots().rollbackTo(first).commit();

    lake.cli("verify", NAME, "--repair").expecting(0);
    lake.load();

    assertThat(lake.history()).allMatch(rows -> rows.size() == 1);
    lake.assertHolds(2);
  }

  @Test
  void describingTheFoldersLaterRemovesTheDoubledRowsInOneSnapshot() {
    lake.numbers("feb/v1/a.json", 1);
    lake.numbers("feb/v2/a.json", 2);
    lake.numbers("mar/v1/a.json", 3);
    lake.numbers("mar/v2/a.json", 4);
    lake.set().load();

    JsonNode run = lake.set(FOLDERS).ingest().expecting(0).json();

    assertThat(run.path("snapshot_id").asLong())
        .isEqualTo(lake.table().currentSnapshot().snapshotId());
    assertThat(lake.history()).hasToString("[[1, 2, 3, 4], [2, 4]]");
    lake.assertHolds(2, 4);
  }

  @ParameterizedTest
  @CsvSource({
    "9, 10",
    "1.9, 1.10",
    "2026-03-09, 2026-03-10",
    "v2026-03-09T23-00, v2026-03-09T23-30"
  })
  void aVersionInANameEndsBeforeTheRestOfTheName(String older, String newer) {
    lake.set("source.deliveries=dump-{version}-*.json");
    lake.numbers("dump-" + older + "-orders.json", -1);
    lake.numbers("dump-" + newer + "-orders.json", 1);
    lake.numbers("dump-" + newer + "-eu-west.json", 2);
    lake.numbers("dump-" + newer + "-00000-7.json", 3);
    lake.load();

    lake.assertHolds(1, 2, 3);
  }

  @Test
  void aSchemaQuestionEndsWithItsDelivery() {
    lake.set("source.deliveries={version}/").numbers("v1/a.json", 1);
    lake.load();
    lake.write("v2/a.json", "{'n':'text'}");
    lake.ingest().expecting(3);
    lake.numbers("v3/a.json", 3);
    lake.load();

    assertThat(lake.select("SELECT health FROM ingestion_health")).containsExactly("healthy");
  }
}
