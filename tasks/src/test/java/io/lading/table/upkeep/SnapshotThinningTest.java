package io.lading.table.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.TestLake;
import io.lading.upkeep.IngestionMaintenance;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SnapshotThinningTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private Table table;

  @BeforeEach
  void commitOften() {
    lake.numbers("a.json", 1);
    lake.load();
    table = lake.table();
    IntStream.range(0, 4).forEach(unused -> table.newFastAppend().commit());
    table.manageSnapshots().createTag("audit", table.currentSnapshot().snapshotId()).commit();
    IntStream.range(0, 4).forEach(unused -> table.newFastAppend().commit());
    table.newDelete().deleteFile(lake.dataFiles().get(0)).commit();
    IntStream.range(0, 105).forEach(unused -> table.newFastAppend().commit());
  }

  /**
   * Those below the latest hundred, by sequence number, apart from one that may begin a new hour.
   */
  private List<Long> keptOfTheOldest(Duration later) {
    List<Snapshot> surplus = SnapshotThinning.surplus(table, Instant.now().plus(later));
    long firstHour = TimeUnit.MILLISECONDS.toHours(table.history().get(0).timestampMillis());
    assertThat(surplus).allMatch(snapshot -> snapshot.sequenceNumber() <= 15);
    return StreamSupport.stream(table.snapshots().spliterator(), false)
        .filter(snapshot -> !surplus.contains(snapshot) && snapshot.sequenceNumber() <= 15)
        .filter(
            snapshot ->
                List.of(5L, 9L, 10L).contains(snapshot.sequenceNumber())
                    || TimeUnit.MILLISECONDS.toHours(snapshot.timestampMillis()) == firstHour)
        .map(Snapshot::sequenceNumber)
        .toList();
  }

  @Test
  void itKeepsTheLatestTheFirstOfTheHourTheTaggedAndForAnHourRemovedFiles() {
    assertThat(keptOfTheOldest(Duration.ZERO)).containsExactly(1L, 5L, 9L, 10L);
    assertThat(keptOfTheOldest(Duration.ofHours(2))).contains(1L, 5L).hasSizeLessThan(4);
    assertThat(SnapshotThinning.surplus(table, Instant.now().plus(Duration.ofDays(6))))
        .hasSize(113);

    new IngestionMaintenance(
            lake.services(), lake.ingestion(), Optional.empty(), Duration.ofDays(1))
        .tidy(false);
    assertThat(lake.table().snapshots()).hasSizeBetween(104, 105);
    assertThat(lake.filesOnDisk()).hasSize(1);
  }
}
