package io.lading.table.commit;

import io.lading.schema.TableColumns;
import io.lading.spark.SparkRuntime;
import io.lading.table.LastCommitMarker;
import io.lading.table.StagedDataFiles;
import io.lading.table.TableChange;
import io.lading.table.TableDefinitions;
import io.lading.table.WarehouseException;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.iceberg.AppendFiles;
import org.apache.iceberg.BaseTable;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.HasTableOperations;
import org.apache.iceberg.OverwriteFiles;
import org.apache.iceberg.SnapshotUpdate;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.exceptions.CommitStateUnknownException;
import org.apache.iceberg.exceptions.ValidationException;
import org.jspecify.annotations.Nullable;

/**
 * Makes one snapshot, which adds staged data files, removes the rows of replaced source files, and
 * changes the schema. Neither the success nor the failure of an attempt proves whether it landed.
 * Only the table's {@link LastCommitMarker} does.
 */
public final class TableCommit {
  private final CommitPermit permit;
  private final UUID token;
  private final TableChange change;
  private final SparkRuntime spark;
  private @Nullable DataFileRewrite rewrite;
  private boolean rewriteMayBePublished;

  /**
   * @param token names the data files that a rewrite makes
   */
  public TableCommit(CommitPermit permit, UUID token, TableChange change, SparkRuntime spark) {
    this.permit = permit;
    this.token = token;
    this.change = change;
    this.spark = spark;
  }

  /** Whether the table has not been seen to change under it. False before the first attempt. */
  public boolean isPlanned() {
    return rewrite != null;
  }

  /** Uses up the permit's number and changes no row. It moves the main branch all the same. */
  public static TableCommit empty(CommitPermit permit, Table table) {
    TableColumns columns = TableDefinitions.columns(table);
    return new TableCommit(
        permit,
        UUID.randomUUID(),
        TableChange.plain(columns, columns, List.of(), Set.of()),
        new SparkRuntime());
  }

  /**
   * Tries once.
   *
   * @param beforeSwap runs when all is written but the catalog's pointer
   * @throws WarehouseException if it may not have landed
   * @throws PublishedRowConverter.DoesNotFit if a published value does not fit the new schema
   */
  public void attempt(Table table, Runnable beforeSwap) {
    WarehouseException.attempt(
        "commit to " + table.name(),
        () -> {
          LastCommitMarker before = LastCommitMarker.of(table, permit.ingestion());
          boolean rolledBack = before.isRolledBack(table);
          if (rewrite == null) {
            rewrite = DataFileRewrite.plan(table, change, token, spark);
          }
          TableOperations operations = ((HasTableOperations) table).operations();
          TableMetadata latest = operations.refresh();
          try {
            ValidationException.check(
                TableDefinitions.columns(latest).sameAs(change.base()),
                "its columns were changed meanwhile");
            ValidationException.check(
                before.isRolledBack(latest, table.io()) == rolledBack,
                "it was rolled back meanwhile");
            CommitFence fence =
                new CommitFence(
                    operations,
                    latest,
                    TableDefinitions.evolve(latest, change),
                    permit,
                    () -> {
                      rewriteMayBePublished = true;
                      beforeSwap.run();
                    });
            SnapshotUpdate<?> update = update(new BaseTable(fence, table.name()), rewrite);
            update.set("lading.ingestion", permit.ingestion());
            update.commit();
          } catch (ValidationException conflict) {
            // Maintenance cannot tell them from the files that this token goes on to publish.
            if (!rewriteMayBePublished) {
              StagedDataFiles.discard(table, rewrite.added());
            }
            rewrite = null;
            rewriteMayBePublished = false;
            throw conflict;
          } catch (CommitStateUnknownException e) {
            throw WarehouseException.of("commit to " + table.name(), e);
          }
          return this;
        });
    if (change.base().partitions().isEmpty() && !change.target().partitions().isEmpty()) {
      try {
        TableDefinitions.removeUnusedFirstSpec(table);
      } catch (WarehouseException notSupportedOrLostARace) {
        // The rows are published, and the table is valid with the spec too.
      }
    }
  }

  private SnapshotUpdate<?> update(Table fenced, DataFileRewrite planned) {
    List<DataFile> added =
        Stream.concat(change.added().stream(), planned.added().stream())
            .map(file -> StagedDataFiles.read(file, fenced.spec()))
            .toList();
    if (planned.isPlainAppend()) {
      AppendFiles append = fenced.newAppend();
      added.forEach(append::appendFile);
      return append;
    }
    // Without these checks, a data file that compaction has just replaced would be passed over in
    // silence, and the old rows would stay.
    OverwriteFiles overwrite =
        fenced
            .newOverwrite()
            .conflictDetectionFilter(planned.conflicts())
            .validateNoConflictingData()
            .validateNoConflictingDeletes();
    if (planned.snapshotId() != null) {
      overwrite.validateFromSnapshot(planned.snapshotId());
    }
    planned.removed().forEach(overwrite::deleteFile);
    added.forEach(overwrite::addFile);
    return overwrite;
  }
}
