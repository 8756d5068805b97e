package io.lading.upkeep;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.upkeep.LedgerComparison;
import io.lading.publish.IntentPublisher;
import io.lading.runtime.DeltaLogKeeper;
import io.lading.runtime.OutageBackoff;
import io.lading.runtime.StageServices;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.spec.table.TableSpec;
import io.lading.table.SideTable;
import io.lading.table.read.TableRowReader;
import io.lading.table.upkeep.DataFileDamage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.iceberg.Table;

/** Compares the ledger with the table file by file, and repairs the ledger if they differ. */
public final class TableVerifier {
  /**
   * What the comparison found.
   *
   * @param problem what is wrong with the table as a whole, and what to do
   * @param tableRepairs a sentence for each thing that a repair would do besides queueing files
   */
  public record Verification(
      Optional<String> problem, List<String> tableRepairs, LedgerComparison comparison) {
    public boolean agrees() {
      return problem.isEmpty() && comparison.differing() == 0 && comparison.mixedScopes().isEmpty();
    }
  }

  private static final int LOOKS_AT_LOG = 6;

  private final StageServices services;
  private final Ingestion ingestion;
  private final TableSpec spec;

  public TableVerifier(StageServices services, Ingestion ingestion) {
    this.services = services;
    this.ingestion = ingestion;
    this.spec = ingestion.spec().table();
  }

  /** Changes nothing, but that it finishes a commit that a dead publisher left open. */
  public Verification check() {
    while (true) {
      List<String> repairs = new ArrayList<>();
      Optional<String> problem = problem(repairs);
      CommitPosition position = position();
      LedgerComparison.RowCounter rows = rowCounter();
      CommitPosition after = position();
      // A load that commits meanwhile would show as a difference, so then it looks again.
      if (problem.isPresent() || (!after.intentOpen() && after.equals(position))) {
        Optional<LedgerComparison> comparison =
            services.ledger().repair().compare(ingestion, position, rows);
        if (comparison.isPresent()) {
          return new Verification(problem, repairs, comparison.get());
        }
      }
    }
  }

  private Optional<String> problem(List<String> repairs) {
    List<DataFileDamage> damages = damages(tables());
    damages.forEach(damage -> repairs.addAll(damage.describeFix()));
    Optional<DataFileDamage> incomplete =
        damages.stream().filter(damage -> !damage.missing().isEmpty()).findFirst();
    try {
      if (position().tableUuid().isEmpty()) {
        TableConsistencyCheck.requireNoEarlierLoads(services, ingestion);
        return Optional.empty();
      }
      TableConsistencyCheck.checkedTable(services, ingestion);
      damages.forEach(
          damage -> TableConsistencyCheck.requireVisibleValues(ingestion, damage.outdated()));
      return incomplete
          .map(
              damage ->
                  "The table %s cannot be read, because the warehouse lacks %s, such as %s. Restore that, or have the rows loaded again: lading verify %s --repair"
                      .formatted(
                          damage.table().name(),
                          QuantityFormat.format(damage.missing().size(), "data file"),
                          damage.missing().get(0).location(),
                          ingestion.name()))
          .or(this::finishOpenCommit);
    } catch (TableConsistencyCheck.TableMismatchException e) {
      repairs.add(0, e.finding());
      if (services.warehouse().find(spec.name()).isEmpty()) {
        repairs.add(
            1,
            lostMetadata(spec.name())
                .map(
                    file ->
                        "The repair registers it again from %s, and keeps its rows."
                            .formatted(file))
                .orElse("The repair creates a new, empty table of that name."));
      }
      return Optional.of(LadingException.reason(e));
    }
  }

  /** Says why it cannot be finished, if so. A repair gives such a commit up. */
  private Optional<String> finishOpenCommit() {
    try {
      new IntentPublisher(services, ingestion).recover();
    } catch (LedgerException | TableConsistencyCheck.TableMismatchException e) {
      throw e;
    } catch (LadingException e) {
      if (position().intentOpen()) {
        return Optional.of(
            "An earlier run's commit cannot be finished (%s). To give it up and read its files again: lading verify %s --repair"
                .formatted(LadingException.reason(e), ingestion.name()));
      }
    }
    return Optional.empty();
  }

  /**
   * Resets the ledger to what the table holds, and queues the files that differ for the next run.
   */
  public LedgerComparison repair() {
    return services.audited(
        ingestion, "repair", Map.of(), this::adoptTable, done -> Map.of("files", done.queued()));
  }

  private LedgerComparison adoptTable() {
    while (true) {
      CommitPosition position = position();
      CommitPosition adopted =
          OutageBackoff.retrying(
              services,
              () -> {
                registerLostTables();
                return new ShutOutCommit(services, ingestion)
                    .make(
                        "repair",
                        position,
                        (table, target, token) -> DataFileDamage.of(table).fix(token));
              });
      Optional<LedgerComparison> comparison =
          services.ledger().repair().adopt(ingestion, position, rowCounter(), adopted);
      if (comparison.isPresent()) {
        return comparison.get();
      }
    }
  }

  /** The side tables go first, so that an interrupted repair still finds the main table lost. */
  private void registerLostTables() {
    Optional<String> main = lostMetadata(spec.name());
    if (main.isPresent()) {
      for (SideTable side : SideTable.values()) {
        lostMetadata(side.name(spec))
            .ifPresent(file -> services.warehouse().register(side.name(spec), file));
      }
      services.warehouse().register(spec.name(), main.get());
    }
  }

  /** A ledger that knows its table was not lost, so then a missing table was dropped on purpose. */
  private Optional<String> lostMetadata(String table) {
    return position().tableUuid().isEmpty() && services.warehouse().find(table).isEmpty()
        ? services.warehouse().lostMetadata(table, ingestion.name())
        : Optional.empty();
  }

  private CommitPosition position() {
    return services.ledger().intents().position(ingestion);
  }

  private List<Table> tables() {
    return Stream.concat(
            services.warehouse().find(spec.name()).stream(),
            SideTable.findAll(services.warehouse(), spec).stream())
        .toList();
  }

  private static List<DataFileDamage> damages(List<Table> tables) {
    return tables.stream().map(DataFileDamage::of).toList();
  }

  /** Counts the tables as they are now. */
  private LedgerComparison.RowCounter rowCounter() {
    Optional<Table> table = services.warehouse().find(spec.name());
    Optional<Table> rejects = SideTable.REJECTS.find(services.warehouse(), spec);
    return (rows, rejected) -> {
      table.ifPresent(present -> count(present, rows));
      rejects.ifPresent(present -> count(present, rejected));
    };
  }

  private static void count(Table table, Consumer<List<LedgerComparison.FileRowCount>> counts) {
    TableRowReader.countBySourceFile(
        table,
        DataFileDamage.missingLocations(table),
        shares ->
            counts.accept(
                shares.entrySet().stream()
                    .map(
                        file ->
                            new LedgerComparison.FileRowCount(
                                file.getKey(),
                                file.getValue().count(),
                                file.getValue().first(),
                                file.getValue().last()))
                    .toList()));
  }

  /**
   * Says how the Delta log differs from the table, if it has one.
   *
   * @param repair whether to bring it up to date first
   */
  public Optional<String> checkDeltaLog(boolean repair) {
    DeltaLogKeeper keeper = new DeltaLogKeeper(services, ingestion);
    return services
        .warehouse()
        .find(spec.name())
        .flatMap(
            table -> {
              if (repair) {
                keeper.applySpec(table);
                return keeper.followThoroughly(table);
              }
              Optional<String> difference = keeper.check(table);
              // A run that has just committed is about to write the log.
              for (int looks = 0;
                  difference.isPresent()
                      && looks < LOOKS_AT_LOG
                      && services.ledger().runs().hasOpenRun(ingestion);
                  looks++) {
                OutageBackoff.sleep(Duration.ofMillis(500));
                difference = keeper.check(table);
              }
              return difference;
            });
  }
}
