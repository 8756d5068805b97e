package io.lading.upkeep;

import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.DeltaLogKeeper;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.schema.TableColumns;
import io.lading.spec.table.TableSpec;
import io.lading.table.LastCommitMarker;
import io.lading.table.SideTable;
import io.lading.table.TableChange;
import io.lading.table.TableDefinitions;
import io.lading.table.commit.CommitPermit;
import io.lading.table.commit.TableCommit;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.iceberg.Table;

/**
 * The commit of a repair or a reset. Its number is beyond any that was given out, so the fence
 * refuses every publisher that is still at work.
 */
record ShutOutCommit(StageServices services, Ingestion ingestion) {
  enum TableRole {
    MAIN,
    SIDE
  }

  /** Plans one table's part of the commit. */
  interface TableChangePlanner {
    /**
     * Plans the change.
     *
     * @param token names the data files that it writes
     */
    TableChange plan(Table table, TableRole target, UUID token);
  }

  /**
   * Commits to the ingestion's table, which it creates if it is not there, and then to its side
   * tables.
   *
   * @param kind begins the commit's id
   * @return the position that the ledger is to take
   */
  CommitPosition make(String kind, CommitPosition ledger, TableChangePlanner planner) {
    TableSpec spec = ingestion.spec().table();
    Table main = services.warehouse().findOrCreate(spec.name(), TableColumns.initial().schema());
    List<Table> tables =
        Stream.concat(Stream.of(main), SideTable.findAll(services.warehouse(), spec).stream())
            .toList();
    long number =
        2
            + tables.stream()
                .mapToLong(table -> LastCommitMarker.of(table, ingestion.name()).number())
                .reduce(ledger.number(), Math::max);
    UUID token = UUID.randomUUID();
    String id = kind + "-" + token;
    for (Table table : tables) {
      CommitPermit permit =
          CommitPermit.later(ingestion.name(), TableDefinitions.uuid(table), number, id);
      new TableCommit(
              permit,
              token,
              planner.plan(table, table.equals(main) ? TableRole.MAIN : TableRole.SIDE, token),
              services.spark())
          .attempt(
              table, () -> services.listener().reached(ProgressListener.ProtocolStep.COMMITTING));
      services.listener().reached(ProgressListener.ProtocolStep.COMMITTED);
    }
    new DeltaLogKeeper(services, ingestion).follow(main).ifPresent(services.listener()::warning);
    return new CommitPosition(Optional.of(TableDefinitions.uuid(main)), number, id, false, false);
  }
}
