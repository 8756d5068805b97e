package io.lading.table;

import java.util.Map;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.SnapshotSummary;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.util.PropertyUtil;

/**
 * An ingestion's last commit, as the table's properties record it. Properties survive snapshot
 * expiry and other writers, which a marker in a snapshot does not.
 *
 * @param number 0 before the first commit
 * @param snapshotId the snapshot that the commit made
 * @param snapshotSequence that snapshot's sequence number
 */
public record LastCommitMarker(long number, String id, long snapshotId, long snapshotSequence) {
  private static final String PREFIX = "lading.commit.";

  /** Whether any ingestion has committed to the table. */
  static boolean isInAny(Table table) {
    return table.properties().keySet().stream().anyMatch(key -> key.startsWith(PREFIX));
  }

  public static LastCommitMarker of(Table table, String ingestion) {
    return of(TableDefinitions.metadata(table), ingestion);
  }

  public static LastCommitMarker of(TableMetadata table, String ingestion) {
    String prefix = prefix(ingestion);
    return new LastCommitMarker(
        table.propertyAsLong(prefix + "number", 0),
        table.property(prefix + "id", ""),
        table.propertyAsLong(prefix + "snapshot-id", 0),
        table.propertyAsLong(prefix + "snapshot-sequence", 0));
  }

  public Map<String, String> properties(String ingestion) {
    String prefix = prefix(ingestion);
    return Map.of(
        prefix + "number", Long.toString(number),
        prefix + "id", id,
        prefix + "snapshot-id", Long.toString(snapshotId),
        prefix + "snapshot-sequence", Long.toString(snapshotSequence));
  }

  /** The size of the data files that the commit added, or 0 if its snapshot has expired. */
  public long bytesAdded(Table table) {
    Snapshot snapshot = table.snapshot(snapshotId);
    return snapshot == null
        ? 0
        : PropertyUtil.propertyAsLong(snapshot.summary(), SnapshotSummary.ADDED_FILE_SIZE_PROP, 0);
  }

  private static String prefix(String ingestion) {
    return PREFIX + ingestion + ".";
  }

  /**
   * Whether the table has provably gone back to before this commit. Properties do not go with it.
   */
  public boolean isRolledBack(Table table) {
    return isRolledBack(TableDefinitions.metadata(table), table.io());
  }

  public boolean isRolledBack(TableMetadata table, FileIO io) {
    return number > 0 && new SnapshotLineage(table, io).bypasses(snapshotId, snapshotSequence);
  }
}
