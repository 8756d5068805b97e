package io.lading.runtime;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.ShellWord;
import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.table.LastCommitMarker;
import io.lading.table.TableDefinitions;
import io.lading.table.read.SourceFileRowFinder;
import io.lading.table.upkeep.OutdatedDataFiles;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.iceberg.Table;

/**
 * Checks that a table is at the commit that its ledger expects. Loading into one that is not would
 * lose or double rows.
 */
public final class TableConsistencyCheck {
  /** The ledger and the table do not match, and loading needs a repair first. */
  public static final class TableMismatchException extends LadingException {
    private final String finding;

    TableMismatchException(Ingestion ingestion, String what) {
      this(
          ingestion,
          what,
          "Undo that, or have the files that differ loaded again: " + repair(ingestion));
    }

    TableMismatchException(Ingestion ingestion, String what, String advice) {
      super("The table %s %s. %s".formatted(ingestion.spec().table().name(), what, advice));
      this.finding = "The table %s %s.".formatted(ingestion.spec().table().name(), what);
    }

    /** The message without its advice. */
    public String finding() {
      return finding;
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
    if (before.resetting()) {
      throw new TableMismatchException(
          ingestion,
          "is being reset",
          "If the reset was interrupted, finish it: lading reset " + ingestion.name());
    }
    Table table =
        services
            .warehouse()
            .find(ingestion.spec().table().name())
            .orElseThrow(() -> renamedOr("was dropped", services, ingestion, before));
    CommitPosition after = services.ledger().intents().position(ingestion);
    LastCommitMarker marker = LastCommitMarker.of(table, ingestion.name());
    if (!after.tableUuid().equals(Optional.of(TableDefinitions.uuid(table)))) {
      throw renamedOr("was dropped and made again", services, ingestion, after);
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
    } else if (table.currentSnapshot() != null
        && table.currentSnapshot().snapshotId() != marker.snapshotId()) {
      requireVisibleValues(
          ingestion, new OutdatedDataFiles(table).addedAfter(marker.snapshotSequence()));
    }
    return table;
  }

  private static TableMismatchException renamedOr(
      String what, StageServices services, Ingestion ingestion, CommitPosition position) {
    return position
        .tableUuid()
        .flatMap(uuid -> services.warehouse().nameOf(uuid, ingestion.spec().table().name()))
        .map(
            name ->
                new TableMismatchException(
                    ingestion,
                    "was renamed to " + name,
                    "To go on loading it, give the spec table.name: %1$s and name: %2$s (for ingest: --table %3$s --set name=%2$s). To leave it and load every file into a new table: %4$s"
                        .formatted(name, ingestion.name(), ShellWord.of(name), repair(ingestion))))
        .orElseGet(() -> new TableMismatchException(ingestion, what));
  }

  /** Throws if there are such files, since readers see null in place of some of their values. */
  public static void requireVisibleValues(
      Ingestion ingestion, List<OutdatedDataFiles.OutdatedFile> outdated) {
    if (!outdated.isEmpty()) {
      throw new TableMismatchException(
          ingestion,
          "has %s in which column %s still has its type from before it was widened, and so reads as null"
              .formatted(
                  QuantityFormat.format(outdated.size(), "data file"), outdated.get(0).column()),
          "To convert these values: " + repair(ingestion));
    }
  }

  /**
   * Before an ingestion's first run: throws if its files were loaded before, as when its ledger was
   * lost.
   */
  public static void requireNoEarlierLoads(StageServices services, Ingestion ingestion) {
    try {
      lookForEarlierLoads(services, ingestion);
    } catch (TableMismatchException e) {
      // They may be those of a first run that overlaps this one.
      if (services.ledger().intents().position(ingestion).tableUuid().isEmpty()) {
        throw e;
      }
    }
  }

  private static void lookForEarlierLoads(StageServices services, Ingestion ingestion) {
    String name = ingestion.spec().table().name();
    String advice =
        "The command reset starts afresh. To keep its rows and go on: " + repair(ingestion);
    Optional<Table> table = services.warehouse().find(name);
    if (table.isEmpty()) {
      if (services.warehouse().lostMetadata(name, ingestion.name()).isPresent()) {
        throw new TableMismatchException(
            ingestion,
            "is in the warehouse but not in the catalog, as after losing the ledger",
            advice);
      }
    } else if (LastCommitMarker.of(table.get(), ingestion.name()).number() > 0) {
      throw unknownCommit(ingestion, LastCommitMarker.of(table.get(), ingestion.name()));
    } else if (new SourceFileRowFinder(
            table.get(),
            Set.of(ingestion.spec().source().path().toString()),
            ingestion.spec().source().ownFolder())
        .areIn(table.get())) {
      throw new TableMismatchException(
          ingestion,
          "already has rows from this source, which a run would load a second time",
          advice);
    }
  }

  private static String repair(Ingestion ingestion) {
    return "lading verify %s --repair".formatted(ingestion.name());
  }

  public static TableMismatchException unknownCommit(Ingestion ingestion, LastCommitMarker marker) {
    return new TableMismatchException(
        ingestion,
        "has a commit (number %s) that the ledger does not know, as after restoring or losing the ledger"
            .formatted(marker.number()));
  }
}
