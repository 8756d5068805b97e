package io.lading.table.upkeep;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.StreamSupport;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.SnapshotRef;
import org.apache.iceberg.SnapshotSummary;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.util.PropertyUtil;
import org.apache.iceberg.util.SnapshotUtil;

/**
 * Chooses the snapshots to expire in a table that gets one every few seconds. Every commit rewrites
 * the list of all snapshots, so days of them would slow it down.
 */
public final class SnapshotThinning {
  private static final int LATEST_KEPT = 100;
  private static final Duration LONGEST_QUERY = Duration.ofHours(1);

  private SnapshotThinning() {}

  /**
   * Of the snapshots within the table's age limit, it keeps the latest, the first of each hour, and
   * those before and after a removal of data files that a query may still be reading.
   */
  public static List<Snapshot> surplus(Table table, Instant now) {
    List<Snapshot> all =
        StreamSupport.stream(table.snapshots().spliterator(), false)
            .sorted(Comparator.comparingLong(Snapshot::sequenceNumber))
            .toList();
    int least =
        PropertyUtil.propertyAsInt(table.properties(), TableProperties.MIN_SNAPSHOTS_TO_KEEP, 1);
    long oldest =
        now.toEpochMilli()
            - PropertyUtil.propertyAsLong(
                table.properties(),
                TableProperties.MAX_SNAPSHOT_AGE_MS,
                TableProperties.MAX_SNAPSHOT_AGE_MS_DEFAULT);
    Set<Long> needed = ofOthers(table);
    Set<Long> hours = new HashSet<>();
    List<Snapshot> surplus = new ArrayList<>();
    for (Snapshot snapshot : all) {
      if (snapshot.summary().containsKey(SnapshotSummary.DELETED_FILES_PROP)
          && snapshot.timestampMillis() > now.minus(LONGEST_QUERY).toEpochMilli()) {
        needed.add(snapshot.snapshotId());
        Optional.ofNullable(snapshot.parentId()).ifPresent(needed::add);
      }
    }
    for (int i = 0; i < all.size() - least; i++) {
      Snapshot snapshot = all.get(i);
      boolean kept =
          snapshot.timestampMillis() >= oldest
              && (hours.add(TimeUnit.MILLISECONDS.toHours(snapshot.timestampMillis()))
                  || i >= all.size() - LATEST_KEPT
                  || snapshot.summary().containsKey(SnapshotSummary.STAGED_WAP_ID_PROP));
      if (!kept && !needed.contains(snapshot.snapshotId())) {
        surplus.add(snapshot);
      }
    }
    return surplus;
  }

  /** The current snapshot, the tagged ones, and the history of every other branch. */
  private static Set<Long> ofOthers(Table table) {
    Set<Long> ids = new HashSet<>();
    table
        .refs()
        .forEach(
            (name, ref) -> {
              ids.add(ref.snapshotId());
              if (ref.isBranch() && !name.equals(SnapshotRef.MAIN_BRANCH)) {
                ids.addAll(
                    SnapshotUtil.ancestorIds(table.snapshot(ref.snapshotId()), table::snapshot));
              }
            });
    return ids;
  }
}
