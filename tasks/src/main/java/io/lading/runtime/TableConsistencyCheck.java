package io.lading.runtime;

import io.lading.LadingException;
import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.table.LastCommitMarker;
import io.lading.table.TableDefinitions;
import java.util.Optional;
import org.apache.iceberg.Table;

/**
 * Checks that a table is at the commit that its ledger expects. Loading into one that is not would
 * lose or double rows.
 */
public final class TableConsistencyCheck {
  /** The ledger and the table do not match, and loading needs a repair first. */
  public static final class TableMismatchException extends LadingException {
    TableMismatchException(Ingestion ingestion, String what) {
      super(
          "The table %s %s. Undo that, or have the files that differ loaded again: lading verify %s --repair"
              .formatted(ingestion.spec().table().name(), what, ingestion.name()));
    }
  }

  private TableConsistencyCheck() {}

  /**
   * The ingestion's table as it is now. Throws {@link TableMismatchException} unless it agrees with
   * the ledger.
   */
  public static Table checkedTable(StageServices services, Ingestion ingestion) {
    // Others may publish meanwhile, so the ledger is read both before and after the table.
    CommitPosition before = services.ledger().intents().position(ingestion);
    Table table =
        services
            .warehouse()
            .find(ingestion.spec().table().name())
            .orElseThrow(() -> new TableMismatchException(ingestion, "was dropped"));
    CommitPosition after = services.ledger().intents().position(ingestion);
    LastCommitMarker marker = LastCommitMarker.of(table, ingestion.name());
    if (!after.tableUuid().equals(Optional.of(TableDefinitions.uuid(table)))) {
      throw new TableMismatchException(ingestion, "was dropped and made again");
    } else if (marker.number() < before.number()) {
      throw new TableMismatchException(
          ingestion,
          "is at commit %s, but the ledger is at %s, as after restoring the catalog"
              .formatted(marker.number(), before.number()));
    } else if (marker.number() > after.number() + (after.intentOpen() ? 1 : 0)
        || (marker.number() == after.number() && !marker.id().equals(after.id()))) {
      throw unknownCommit(ingestion, marker);
    } else if (marker.isRolledBack(table)) {
      throw new TableMismatchException(
          ingestion, "was rolled back to before its last load, snapshot " + marker.snapshotId());
    }
    return table;
  }

  public static TableMismatchException unknownCommit(Ingestion ingestion, LastCommitMarker marker) {
    return new TableMismatchException(
        ingestion,
        "has a commit (number %s) that the ledger does not know, as after restoring or losing the ledger"
            .formatted(marker.number()));
  }
}
