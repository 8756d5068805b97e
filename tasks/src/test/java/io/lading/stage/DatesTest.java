package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.spec.source.DateLayout;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class DatesTest {
  private static final String LAYOUT = "source.date_layout={yyyy}/{M}/{d}";

  @RegisterExtension final TestLake lake = new TestLake();

  private void file(int daysAgo, long number) {
    LocalDate date = LocalDate.now(ZoneOffset.UTC).minusDays(daysAgo);
    lake.numbers(new DateLayout("{yyyy}/{M}/{d}").prefix(date) + "/" + number + ".json", number);
  }

  @Test
  void aDateCoversItsOwnFolderAloneAndOnlyOnce() {
    lake.numbers("2026/1/1/a.json", 1);
    lake.numbers("2026/1/12/a.json", 2);
    lake.set(LAYOUT);

    lake.ingest("--date", "2026-01-01").expecting(0);
    lake.numbers("2026/1/1/late.json", 3);
    lake.ingest("--date", "2026-01-01").expecting(0);

    lake.assertHolds(1, 3);
  }

  @Test
  void withoutALayoutADateIsWhenTheFileWasWrittenInUtc() throws IOException {
    Files.setLastModifiedTime(
        lake.numbers("a.json", 1), FileTime.from(Instant.parse("2026-01-01T23:59:59Z")));
    Files.setLastModifiedTime(
        lake.numbers("b.json", 2), FileTime.from(Instant.parse("2026-01-02T00:00:00Z")));

    lake.ingest("--date", "2026-01-01").expecting(0);

    lake.assertHolds(1);
  }

  @Test
  void theLookbackCatchesLateFilesAndTheFullListingLaterOnes() {
    lake.set(LAYOUT, "source.lookback=3d");
    file(40, 1);
    lake.load();
    file(2, 2);
    file(30, 3);

    lake.load();
    lake.assertHolds(1, 2);

    lake.sql("UPDATE ingestions SET last_full_listing_at = now() - interval '8 days'");
    lake.load();
    lake.assertHolds(1, 2, 3);
  }

  @Test
  void aDateWithoutFilesFailsOnlyIfFilesAreRequired() {
    lake.numbers("2026/1/1/a.json", 1);
    lake.set(LAYOUT).ingest("--date", "2026-01-02").expecting(0);

    lake.set(LAYOUT, "source.require_files=true");
    assertThat(lake.ingest("--date", "2026-01-02").expecting(1).err())
        .contains("no files for 2026-01-02");
    lake.ingest("--date", "2026-01-01").expecting(0);
    lake.ingest("--date", "2026-01-01").expecting(0);
  }

  @Test
  void tenDatesAtOnceLoadEachRowOnce() {
    IntStream.rangeClosed(1, 10)
        .forEach(
            day ->
                lake.write(
                    "2026/1/" + day + "/a.json", "{'n':" + day + ",'only" + day + "':true}"));
    lake.set(LAYOUT);

    IntStream.rangeClosed(1, 10)
        .mapToObj(
            day ->
                CompletableFuture.supplyAsync(
                    () -> lake.ingest("--date", LocalDate.of(2026, 1, day).toString()),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(
            run ->
                assertThat(run.join().expecting(0).json().path("records_ingested").asInt())
                    .isEqualTo(1));

    assertThat(lake.rows())
        .containsExactlyInAnyOrderElementsOf(
            IntStream.rangeClosed(1, 10)
                .mapToObj(day -> "{'n':" + day + ",'only" + day + "':true}")
                .toList());
  }

  @Test
  void aDateIsReloaded() {
    lake.numbers("2026/1/1/a.json", 1);
    lake.numbers("2026/1/2/a.json", 2);
    lake.set(LAYOUT).load();

    assertThat(lake.cli("reload", TestLake.NAME, "--date", "2026-01-02").expecting(0).out())
        .contains("Queued 1 file");

    assertThat(lake.load().records()).isEqualTo(1);
    lake.assertHolds(1, 2);
  }
}
