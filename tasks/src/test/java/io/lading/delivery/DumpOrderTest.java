package io.lading.delivery;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.TestLake;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which files make one dump of an overwrite, and which dump is the newest. */
@Tag("slow")
class DumpOrderTest {
  private static final String DATED = "source.date_layout='{yyyy}-{MM}-{dd}'";

  @RegisterExtension final TestLake lake = new TestLake().set("table.mode=overwrite");

  @Test
  void aDumpThatWasHeldIsNotMixedIntoTheNextOnceItIsApproved() {
    lake.write("sunday.json", "{'n':1,'code':7}");
    lake.load();
    lake.write("monday.json", "{'n':2,'code':'x'}");
    lake.load();
    lake.cli("schema", "approve", NAME, "2", "--action", "merge").expecting(0);
    lake.numbers("tuesday.json", 3);
    lake.load();

    assertThat(lake.history()).hasToString("[[1], [3]]");
    lake.assertHolds(3);
  }

  @Test
  void namesThatOnceFailedJoinALaterDump() {
    lake.numbers("a.json", 1);
    lake.write("b.json", "{broken");
    lake.load();
    lake.numbers("other.json", 2);
    lake.load();
    lake.numbers("a.json", 3);
    lake.numbers("b.json", 4);
    lake.numbers("c.json", 5);
    lake.load();

    assertThat(lake.history()).hasToString("[[2], [3, 4, 5]]");
    lake.assertHolds(3, 4, 5);
  }

  @Test
  void aFixThatComesWithTheNextDumpIsNotMixedIntoIt() {
    lake.write("monday.json", "{broken");
    lake.load();
    lake.numbers("monday.json", 1);
    lake.numbers("tuesday.json", 2);
    lake.load();

    assertThat(lake.history()).hasToString("[[2]]");
  }

  @Test
  void aCorrectionOfAnOlderDumpNeverBringsItBackButAReusedNameIsANewDump() {
    lake.numbers("dump-2026-01-01.json", 1);
    lake.load();
    lake.numbers("monday.json", 2);
    lake.load();
    lake.numbers("tuesday.json", 3);
    lake.load();

    lake.numbers("dump-2026-01-01.json", 10);
    lake.touch("monday.json", Instant.now().plusSeconds(5));
    lake.load();
    lake.assertHolds(3);

    lake.numbers("monday.json", 20);
    lake.load();
    lake.assertHolds(20);
  }

  @Test
  void aPartWithTheSameBytesStaysInTheNextDump() {
    lake.numbers("part-1.json", 1);
    lake.numbers("part-2.json", 2);
    lake.load();
    lake.numbers("part-1.json", 1);
    lake.numbers("part-2.json", 20);
    lake.numbers("part-3.json", 30);
    lake.load();

    assertThat(lake.history()).hasToString("[[1, 2], [1, 20, 30]]");
    lake.assertHolds(1, 20, 30);
  }

  @Test
  void datedDumpsStayApartAndALatePartJoinsItsOwn() {
    lake.set(
        "table.mode=overwrite",
        DATED,
        "source.full_listing_every=0s",
        "source.max_files_per_run=1");
    lake.numbers("2026-01-01/a.json", 1);
    lake.numbers("2026-01-02/a.json", 2);
    lake.numbers("2026-01-02/b.json", 3);
    lake.load();
    lake.numbers("2026-01-01/late.json", 4);
    lake.numbers("2026-01-02/late.json", 5);
    lake.numbers("stray.json", 6);
    lake.load();

    assertThat(lake.history()).hasToString("[[2, 3], [2, 3, 5]]");
    lake.assertHolds(2, 3, 5);
  }

  @Test
  void aBackfillByTheFilesTimesDoesNotUndoANewerDump() {
    lake.numbers("a.json", 1);
    lake.touch("a.json", Instant.parse("2026-01-01T10:00:00Z"));
    lake.numbers("b.json", 2);
    lake.touch("b.json", Instant.parse("2026-01-02T10:00:00Z"));

    lake.ingest("--date", "2026-01-02").expecting(0);
    lake.load();

    assertThat(lake.history()).hasToString("[[2]]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1=10 2=20 3=30", "3=30 1=10 2=20", "1=1 2=20 3=30", "2=20 3=30 1=1"})
  void aDumpThatIsUploadedAgainOverSeveralRunsIsOneIfItsMarkerWaits(String uploads) {
    lake.set("table.mode=overwrite", "source.complete_when=_SUCCESS");
    lake.numbers("part-1.json", 1);
    lake.numbers("part-2.json", 2);
    lake.touch("part-1.json", Instant.now().minusSeconds(60));
    lake.write("_SUCCESS");
    lake.load();

    lake.delete("_SUCCESS");
    for (String upload : uploads.split(" ", -1)) {
      lake.numbers("part-" + upload.charAt(0) + ".json", Long.parseLong(upload.substring(2)));
      lake.load();
    }
    lake.write("_SUCCESS");
    lake.load();

    assertThat(lake.history())
        .hasToString("[[1, 2], [%s, 20, 30]]".formatted(uploads.contains("10") ? 10 : 1));
  }

  @Test
  void aDumpThatArrivesOverTwoRunsIsOneIfItHasAMarker() {
    lake.set("table.mode=overwrite", "source.complete_when=_SUCCESS");
    lake.numbers("a.json", 1);
    lake.load();
    lake.numbers("b.json", 2);
    lake.write("_SUCCESS");
    lake.load();
    lake.numbers("next/a.json", 3);
    lake.load();
    lake.numbers("next/b.json", 4);
    lake.write("next/_SUCCESS");
    lake.load();

    assertThat(lake.history()).hasToString("[[1, 2], [3, 4]]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"source.complete_when=_SUCCESS", "source.date_layout={yyyy}-{MM}-{dd}"})
  void aDumpFromBeforeMarkersOrDatesWereUsedIsOlderThanOneThatHasThem(String setting) {
    lake.set("table.mode=overwrite").numbers("a.json", 1);
    lake.load();
    lake.set("table.mode=overwrite", setting);
    LocalDate earlier = LocalDate.now(ZoneOffset.UTC).minusDays(2);
    lake.numbers(earlier + "/a.json", 2);
    lake.write(earlier + "/_SUCCESS");
    lake.load();

    assertThat(lake.history()).hasToString("[[1], [2]]");
  }

  @Test
  void filesThatWereAppendedAreOneDumpAfterTheModeChanges() {
    lake.set().numbers("a.json", 1);
    lake.load();
    lake.numbers("b.json", 2);
    lake.load();
    lake.set("table.mode=overwrite").load();
    lake.numbers("a.json", 10);
    lake.load();

    lake.assertHolds(2, 10);
  }

  @ParameterizedTest
  @CsvSource({
    "region=eu/day=1, region=us/day=1, 1 2",
    "eu/day=1, us/day=1, 1 2",
    "export-1/day=1, export-2/day=1, 2",
    "at=2026-01-01/day=1, at=2026-01-02/day=1, 2"
  })
  void foldersOfOnePartitionStandSideBySideUnlessTheyAreVersions(
      String first, String second, String expected) {
    lake.set("table.mode=overwrite_partitions", "table.partition_by=[day]");
    lake.numbers(first + "/a.json", 1);
    lake.load();
    lake.numbers(second + "/a.json", 2);
    lake.load();

    lake.assertHolds(Arrays.stream(expected.split(" ")).mapToLong(Long::parseLong).toArray());
  }

  @Test
  void eachPartitionGetsItsNewestDateAndABadDateHoldsUpNoOther() {
    lake.set("table.mode=overwrite_partitions", "table.partition_by=[part]", DATED);
    lake.write("2026-01-01/a.json", "{'n':1,'part':1}", "{'n':2,'part':2}");
    lake.write("2026-01-02/a.json", "{'n':3,'part':2}");
    lake.write("2026-01-03/a.json", "{'n':4,'part':1}");
    lake.write("2026-01-03/b.json", "{broken");
    lake.load();

    assertThat(lake.history()).hasToString("[[1, 3]]");
    lake.assertHolds(1, 3);
  }

  @Test
  void aRunWarnsOfAFileThatChangedBesideANewDump() {
    lake.set("table.mode=overwrite").numbers("a.json", 1);
    lake.numbers("b.json", 2);
    lake.ingest().expecting(0);
    lake.numbers("b.json", 20);
    lake.numbers("c.json", 30);

    assertThat(lake.ingest().expecting(0).json().path("warnings").toString())
        .contains("a new dump, and also 1 file of an earlier dump changed");
    lake.assertHolds(30);
  }
}
