package io.lading.upkeep;

import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.file.LedgerFile;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.IdentityColumnCheck;
import io.lading.runtime.OutageBackoff;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.schema.TableColumns;
import io.lading.source.FileSource;
import io.lading.spec.source.SourceSpec;
import io.lading.table.upkeep.TableClearing;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.types.Types.NestedField;

/**
 * A full refresh: takes out an ingestion's rows, and forgets its files and schema decisions. Runs
 * stop from its start to its end, so one that is interrupted leaves nothing half loaded.
 */
public final class IngestionReset {
  /**
   * What a reset removes.
   *
   * @param gone the files that have rows and have left the source, so that their rows cannot come
   *     back
   */
  public record ResetPlan(FileTally files, FileTally gone) {}

  private final StageServices services;
  private final Ingestion ingestion;
  private final SourceSpec source;

  public IngestionReset(StageServices services, Ingestion ingestion) {
    this.services = services;
    this.ingestion = ingestion;
    this.source = ingestion.spec().source();
  }

  /** Changes nothing. */
  public ResetPlan plan() {
    Set<String> listed = listed();
    return new ResetPlan(
        FileTally.of(files()),
        FileTally.of(files().filter(file -> file.rows() > 0 && !listed.contains(file.path()))));
  }

  /** Gives the columns that the table keeps, besides Lading's own. */
  public List<String> run() {
    String name = ingestion.spec().table().name();
    services
        .warehouse()
        .find(name)
        .ifPresent(table -> IdentityColumnCheck.requireSourceFile(table, ingestion.spec()));
    Set<String> listed = listed();
    FileTally loaded = FileTally.of(files());
    return services.audited(
        ingestion,
        "reset",
        Map.of("files", loaded.files(), "rows", loaded.rows()),
        () -> clear(name, listed),
        unused -> Map.of());
  }

  private List<String> clear(String name, Set<String> listed) {
    while (true) {
      services.ledger().reset().begin(ingestion);
      CommitPosition position = services.ledger().intents().position(ingestion);
      Set<String> elsewhere = paths(path -> source.ownFolder().filter(path::startsWith).isEmpty());
      elsewhere.add(source.path().toString());
      CommitPosition cleared =
          OutageBackoff.retrying(
              services,
              () ->
                  new ShutOutCommit(services, ingestion)
                      .make(
                          "reset",
                          position,
                          (table, kind, token) -> {
                            TableClearing clearing =
                                new TableClearing(table, source.ownFolder(), elsewhere);
                            return kind == ShutOutCommit.TableRole.MAIN
                                ? clearing.rowsAndColumns(ingestion.spec())
                                : clearing.rows();
                          }));
      services.listener().reached(ProgressListener.ProtocolStep.SETTLING);
      if (services
          .ledger()
          .reset()
          .finish(ingestion, position, cleared, paths(path -> !listed.contains(path)))) {
        return services.warehouse().find(name).stream()
            .flatMap(table -> table.schema().columns().stream())
            .map(NestedField::name)
            .filter(column -> !TableColumns.OURS.contains(column))
            .toList();
      }
    }
  }

  private Stream<LedgerFile> files() {
    return services.ledger().reset().files(ingestion);
  }

  private Set<String> paths(Predicate<String> wanted) {
    return files()
        .map(LedgerFile::path)
        .filter(wanted)
        .collect(Collectors.toCollection(HashSet::new));
  }

  private Set<String> listed() {
    Set<String> paths = new HashSet<>();
    try (FileSource files = services.sources().apply(source)) {
      files.list("", file -> paths.add(file.path()));
    }
    return paths;
  }
}
