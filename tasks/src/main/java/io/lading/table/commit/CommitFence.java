package io.lading.table.commit;

import io.lading.table.LastCommitMarker;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.encryption.EncryptionManager;
import org.apache.iceberg.exceptions.CommitStateUnknownException;
import org.apache.iceberg.exceptions.ValidationException;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.io.LocationProvider;

/**
 * Refuses a commit unless the table metadata that it replaces holds a commit number that the {@link
 * CommitPermit} allows, which is normally the previous number. A commit that passes stores its own
 * number there, so no number is committed twice, however late an attempt arrives. An instance
 * serves one attempt.
 */
final class CommitFence implements TableOperations {
  private final TableOperations table;
  private final TableMetadata base;
  private final CommitPermit permit;
  private final Runnable beforeSwap;
  private TableMetadata current;

  /**
   * @param base the table's metadata, which the catalog swaps only if it is still the latest
   * @param evolved the same with the commit's schema, on which Iceberg builds the snapshot
   */
  CommitFence(
      TableOperations table,
      TableMetadata base,
      TableMetadata evolved,
      CommitPermit permit,
      Runnable beforeSwap) {
    this.table = table;
    this.base = base;
    this.current = evolved;
    this.permit = permit;
    this.beforeSwap = beforeSwap;
  }

  @Override
  public void commit(TableMetadata evolved, TableMetadata next) {
    LastCommitMarker held = LastCommitMarker.of(base, permit.ingestion());
    ValidationException.check(
        base.uuid().equals(permit.tableUuid()) && permit.follows().test(held.number()),
        "Cannot commit number %s: the table holds number %s",
        permit.number(),
        held.number());
    Snapshot snapshot = next.currentSnapshot();
    LastCommitMarker marker =
        new LastCommitMarker(
            permit.number(), permit.id(), snapshot.snapshotId(), snapshot.sequenceNumber());
    TableMetadata marked =
        TableMetadata.buildFrom(next).setProperties(marker.properties(permit.ingestion())).build();
    try {
      beforeSwap.run();
      table.commit(base, marked);
    } catch (RuntimeException e) {
      // Even "failed" may be the answer to a client's own retry of a swap that landed. So Iceberg
      // must delete nothing, and the publisher looks at the table to learn what happened.
      throw new CommitStateUnknownException(e);
    }
    current = marked;
  }

  @Override
  public TableMetadata current() {
    return current;
  }

  @Override
  public TableMetadata refresh() {
    return current;
  }

  @Override
  public FileIO io() {
    return table.io();
  }

  @Override
  public EncryptionManager encryption() {
    return table.encryption();
  }

  @Override
  public String metadataFileLocation(String fileName) {
    return table.metadataFileLocation(fileName);
  }

  @Override
  public LocationProvider locationProvider() {
    return table.locationProvider();
  }
}
