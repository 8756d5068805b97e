package io.lading.relocate;

import io.lading.home.SourceMove;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.relocate.SourcePathStore;
import io.lading.runtime.StageServices;
import io.lading.spec.source.SourcePath;
import io.lading.spec.table.TableSpec;
import io.lading.table.LastCommitMarker;
import io.lading.table.TableDefinitions;
import io.lading.table.commit.CommitPermit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.iceberg.Table;

/**
 * Gives new paths to the rows that a rollback has brought back from before a relocation. A repair
 * would take them for another writer's, and have their files loaded beside them.
 */
public final class RolledBackRowRelocator {
  private final StageServices services;
  private final SourcePathStore store;
  private final Ingestion ingestion;
  private final List<FolderMapping> moves;

  /**
   * @param moves those of the home's record, the oldest first
   */
  public RolledBackRowRelocator(
      StageServices services, SourcePathStore store, Ingestion ingestion, List<SourceMove> moves) {
    this.services = services;
    this.store = store;
    this.ingestion = ingestion;
    this.moves =
        moves.stream()
            .filter(move -> move.changesSource() && move.ingestion().equals(ingestion.name()))
            .map(move -> new FolderMapping(Map.of(move.fromFolder(), move.toFolder())))
            .toList();
  }

  /**
   * Its commits are unknown to the ledger, so runs stop until a repair has followed.
   *
   * @param announce is told of each change before it is made
   * @return whether a table has changed
   */
  public boolean run(Consumer<String> announce) {
    if (moves.isEmpty()) {
      return false;
    }
    UnaryOperator<String> newPath = newPaths();
    TableSpec spec = ingestion.spec().table();
    boolean changed = false;
    for (String name : List.of(spec.name(), spec.rejectsName())) {
      Table table = services.warehouse().find(name).orElse(null);
      long number = table == null ? 0 : LastCommitMarker.of(table, ingestion.name()).number();
      if (table == null || number == 0) {
        continue;
      }
      SourceFileColumnRewriter rewriter = new SourceFileColumnRewriter(services, table, newPath);
      if (rewriter.hasOldPaths()) {
        announce.accept(
            "Rows of %s name their files as before the home was relocated. They get the new paths."
                .formatted(name));
        rewriter.commit(
            CommitPermit.later(
                ingestion.name(),
                TableDefinitions.uuid(table),
                number + 1,
                "unmatched-relocate-" + UUID.randomUUID()));
        changed = true;
      }
    }
    return changed;
  }

  /** A path changes only if the moves lead from it to a file of this ingestion. */
  private UnaryOperator<String> newPaths() {
    Set<String> known =
        store.files(ingestion).stream()
            .map(file -> file.version().path())
            .collect(Collectors.toSet());
    List<SourcePath> otherSources =
        services.ledger().ingestions().all().stream()
            .filter(other -> other.id() != ingestion.id())
            .filter(other -> other.spec().table().name().equals(ingestion.spec().table().name()))
            .map(other -> other.spec().source().path())
            .toList();
    return path -> {
      if (known.contains(path) || otherSources.stream().anyMatch(source -> source.contains(path))) {
        return path;
      }
      String moved = path;
      for (FolderMapping move : moves) {
        moved = move.apply(moved);
      }
      return known.contains(moved) ? moved : path;
    };
  }
}
