package io.lading.table;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableMetadataParser;
import org.apache.iceberg.io.FileIO;

/**
 * The ancestors of a table's current snapshot. Expiry removes them from the table's metadata, and
 * PyIceberg also clears the link to them, so earlier metadata files are read where the line breaks.
 */
final class SnapshotLineage {
  private final TableMetadata table;
  private final FileIO io;
  private final Map<Long, Snapshot> known = new HashMap<>();

  /** The newest first. */
  private final Deque<String> unreadFiles = new ArrayDeque<>();

  SnapshotLineage(TableMetadata table, FileIO io) {
    this.table = table;
    this.io = io;
    table.previousFiles().forEach(entry -> unreadFiles.push(entry.file()));
  }

  /**
   * Whether the line provably leaves out this snapshot. A line that ends too soon proves nothing.
   */
  boolean bypasses(long snapshotId, long sequence) {
    Snapshot snapshot = table.currentSnapshot();
    if (snapshot == null) {
      return true;
    } else if (snapshot.snapshotId() == snapshotId) {
      return false;
    }
    learn(table);
    while (snapshot.snapshotId() != snapshotId) {
      Long parentId = snapshot.parentId();
      if (snapshot.sequenceNumber() < sequence) {
        return true;
      } else if (parentId != null && parentId == snapshotId) {
        return false;
      } else if (parentId != null && known.containsKey(parentId)) {
        snapshot = known.get(parentId);
      } else if (readEarlierFile()) {
        snapshot = known.getOrDefault(snapshot.snapshotId(), snapshot);
      } else {
        return parentId == null && beginsNewLine(snapshot, snapshotId, sequence);
      }
    }
    return false;
  }

  /**
   * No snapshot that could have been its parent is missing, so it never had one, as after REPLACE
   * TABLE.
   */
  private boolean beginsNewLine(Snapshot snapshot, long sinceId, long since) {
    long between =
        known.values().stream()
            .mapToLong(Snapshot::sequenceNumber)
            .filter(sequence -> sequence > since && sequence < snapshot.sequenceNumber())
            .count();
    return known.containsKey(sinceId) && between >= snapshot.sequenceNumber() - since - 1;
  }

  private boolean readEarlierFile() {
    String file = unreadFiles.poll();
    if (file != null) {
      try {
        learn(TableMetadataParser.read(io, file));
      } catch (RuntimeException deletedOrForbidden) {
        // Older files are gone too, and without them nothing more can be proved.
        unreadFiles.clear();
      }
    }
    return file != null;
  }

  private void learn(TableMetadata metadata) {
    for (Snapshot snapshot : metadata.snapshots()) {
      known.merge(
          snapshot.snapshotId(), snapshot, (seen, older) -> seen.parentId() == null ? older : seen);
    }
  }
}
