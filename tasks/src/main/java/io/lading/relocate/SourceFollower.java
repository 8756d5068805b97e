package io.lading.relocate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.StoredJson;
import io.lading.home.SourceMove;
import io.lading.ledger.commit.CommitPosition;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.relocate.SourcePathStore;
import io.lading.ledger.relocate.SourcePathStore.RecordedFile;
import io.lading.ledger.relocate.SourcePathStore.RetimedFile;
import io.lading.publish.IntentPublisher;
import io.lading.relocate.CopiedFileComparison.Likeness;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.source.SourceFile;
import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDifference;
import io.lading.spec.source.SourcePath;
import io.lading.spec.table.TableSpec;
import io.lading.table.LastCommitMarker;
import io.lading.table.TableDefinitions;
import io.lading.table.commit.CommitPermit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.iceberg.Table;

/**
 * Has one ingestion follow its source: first the rows of its tables, then its ledger. The commits
 * carry the move's id, which shows a second attempt what the first one has done.
 */
final class SourceFollower {
  private final StageServices services;
  private final SourcePathStore store;
  private final SourceMove move;
  private final Ingestion ingestion;
  private final FolderMapping mapping;
  private final String commitId;

  SourceFollower(StageServices services, SourcePathStore store, SourceMove move) {
    this.services = services;
    this.store = store;
    this.move = move;
    this.ingestion = services.ledger().ingestions().namedOrDeleted(move.ingestion());
    this.mapping = new FolderMapping(Map.of(move.fromFolder(), move.toFolder()));
    this.commitId = "relocate-" + move.id();
  }

  /**
   * Does nothing if the ingestion has followed already.
   *
   * @param timesChanged whether the way of copying has given every file a new time
   * @param catalogTables the names of the catalog's tables, as far as they are known
   */
  void follow(boolean timesChanged, List<String> catalogTables) {
    if (!ingestion.spec().source().path().toString().equals(move.formerSource())) {
      return;
    }
    Optional<CommitPosition> commit =
        move.changesSource() ? moveRows(catalogTables) : Optional.empty();
    List<RetimedFile> retimed = move.changesSource() ? retimedFiles(timesChanged) : List.of();
    services.listener().reached(ProgressListener.ProtocolStep.SETTLING);
    IngestionSpec moved = movedSpec();
    SourcePathStore.SourceChange change =
        new SourcePathStore.SourceChange(
            moved,
            FolderMapping.prefix(move.fromFolder()),
            FolderMapping.prefix(move.toFolder()),
            retimed,
            commit);
    services.audited(
        ingestion,
        "relocate",
        Map.of("changes", SpecDifference.withoutSecrets(Optional.of(ingestion.spec()), moved)),
        () -> store.apply(ingestion, change));
    services.listener().reached(ProgressListener.ProtocolStep.SETTLED);
  }

  private IngestionSpec movedSpec() {
    JsonNode spec = StoredJson.parse(ingestion.spec().json());
    ObjectNode source = ((ObjectNode) spec.path("source")).put("path", move.source());
    if (move.archive() != null) {
      ((ObjectNode) source.path("after_load")).put("move_to", move.archive());
    }
    return IngestionSpec.parse(spec.toString());
  }

  /** Gives the commit that the ledger has to adopt. */
  private Optional<CommitPosition> moveRows(List<String> catalogTables) {
    TableSpec spec = ingestion.spec().table();
    services.ledger().abandonedClaims().takeBackAbandoned(ingestion);
    boolean agrees = finishOpenCommit();
    UnaryOperator<String> newPath = newPaths();
    // A commit that the ledger does not adopt keeps the runs stopped until the repair.
    String id = agrees ? commitId : "unmatched-" + commitId;
    moveRows(spec.name(), newPath, id, 0, agrees);
    if (!agrees) {
      renamedTables(catalogTables).forEach(name -> moveRows(name, newPath, id, 0, false));
    }
    Optional<LastCommitMarker> marker = services.warehouse().find(spec.name()).map(this::marker);
    for (String side : List.of(spec.rejectsName(), spec.deletedKeysName())) {
      if (services.warehouse().find(side).filter(table -> marker(table).number() > 0).isPresent()) {
        moveRows(side, newPath, id, marker.map(LastCommitMarker::number).orElse(0L), false);
      }
    }
    return marker
        .filter(last -> last.id().equals(commitId))
        .map(
            last ->
                new CommitPosition(position().tableUuid(), last.number(), last.id(), false, false));
  }

  /**
   * @param leastNumber a side table follows the main table's number
   * @param always whether to use up a number even if no row changes
   */
  private void moveRows(
      String name, UnaryOperator<String> newPath, String id, long leastNumber, boolean always) {
    Table table = services.warehouse().find(name).orElse(null);
    if (table == null || marker(table).id().endsWith(commitId)) {
      return;
    }
    SourceFileColumnRewriter rewriter = new SourceFileColumnRewriter(services, table, newPath);
    if (always || rewriter.hasOldPaths()) {
      long number = Math.max(leastNumber, marker(table).number() + 1);
      rewriter.commit(
          CommitPermit.later(ingestion.name(), TableDefinitions.uuid(table), number, id));
    }
  }

  /** False if the ledger and the table do not agree, or the ledger knows no table. */
  private boolean finishOpenCommit() {
    if (position().tableUuid().isEmpty()) {
      return false;
    }
    try {
      TableConsistencyCheck.checkedTable(services, ingestion);
      new IntentPublisher(services, ingestion).recover();
    } catch (TableConsistencyCheck.TableMismatchException e) {
      return false;
    } catch (LadingException e) {
      // A transform that fails gives up its commit, and the next run reports it.
      if (position().intentOpen()) {
        throw e;
      }
    }
    return true;
  }

  private List<String> renamedTables(List<String> catalogTables) {
    Optional<String> uuid = position().tableUuid();
    return catalogTables.stream()
        .filter(
            name ->
                uuid.isPresent()
                    && services.warehouse().find(name).map(TableDefinitions::uuid).equals(uuid))
        .toList();
  }

  /** Other ingestions may load the same table from nearby folders. */
  private UnaryOperator<String> newPaths() {
    SourcePath source = ingestion.spec().source().path();
    Map<String, String> paths = new HashMap<>();
    store
        .files(ingestion)
        .forEach(file -> paths.put(file.version().path(), mapping.apply(file.version().path())));
    return path ->
        paths.computeIfAbsent(path, other -> source.contains(other) ? mapping.apply(other) : other);
  }

  private List<RetimedFile> retimedFiles(boolean timesChanged) {
    CopiedFileComparison comparison = new CopiedFileComparison(mapping);
    List<RetimedFile> retimed = new ArrayList<>();
    List<RetimedFile> unproven = new ArrayList<>();
    boolean anyKeptItsTime = false;
    for (RecordedFile file : store.files(ingestion)) {
      SourceFile copy = comparison.copyOf(file).orElse(null);
      if (copy == null) {
        continue;
      } else if (copy.version().equals(file.version().etag())) {
        anyKeptItsTime = true;
        continue;
      }
      Likeness likeness = comparison.compare(file);
      if (likeness != Likeness.OTHER) {
        (likeness == Likeness.SAME ? retimed : unproven)
            .add(
                new RetimedFile(
                    file.version().etag(),
                    new FileVersion(copy.path(), copy.size(), copy.modified(), copy.version())));
      }
    }
    // Where times were kept, a new time means that the file was written again.
    if (timesChanged && !anyKeptItsTime) {
      retimed.addAll(unproven);
      warnOfUnproven(
          unproven.stream().map(RetimedFile::version).filter(file -> file.size() > 0).toList());
    }
    return retimed;
  }

  private void warnOfUnproven(List<FileVersion> files) {
    if (!files.isEmpty()) {
      services
          .listener()
          .warning(
              "%s: only the size could be compared for %s with a new time, such as %s. The size is the same, so that counts as unchanged. Use reload for a file that you have edited."
                  .formatted(
                      ingestion.name(),
                      QuantityFormat.format(files.size(), "file"),
                      files.get(0).path()));
    }
  }

  private CommitPosition position() {
    return services.ledger().intents().position(ingestion);
  }

  private LastCommitMarker marker(Table table) {
    return LastCommitMarker.of(table, ingestion.name());
  }
}
