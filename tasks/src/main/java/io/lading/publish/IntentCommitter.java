package io.lading.publish;

import io.lading.LadingException;
import io.lading.OutageException;
import io.lading.ledger.commit.CommitIntent;
import io.lading.ledger.commit.IntentStore;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.refine.RowRefiner;
import io.lading.runtime.IdentityColumnCheck;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.runtime.StageServices;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.schema.TableColumns;
import io.lading.schema.convert.PublishedRowConverter;
import io.lading.spec.table.TableSpec;
import io.lading.table.LastCommitMarker;
import io.lading.table.SideTable;
import io.lading.table.StagedDataFiles;
import io.lading.table.TableChange;
import io.lading.table.TableDefinitions;
import io.lading.table.commit.CommitPermit;
import io.lading.table.commit.TableCommit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.apache.iceberg.Table;
import org.jspecify.annotations.Nullable;

/**
 * Commits one intent to the table, and closes it in the ledger. Each step starts by reading the
 * table, so a first attempt, a retry and a recovery are the same code, and several may run at once.
 */
final class IntentCommitter {
  private final StageServices services;
  private final CommitIntent intent;
  private final Ingestion ingestion;
  private final IntentStore intents;
  private final SharedSchemaDraft draft;
  private final SchemaCommitPlan plan;
  private final String voidId;
  private final Set<UUID> lost = new HashSet<>();
  private @Nullable TableCommit commit;
  private final Optional<RefinedCommitBuilder> refining;
  private @Nullable LadingException failure;
  private boolean mustVoid;
  private boolean gaveUp;

  IntentCommitter(StageServices services, CommitIntent intent, SharedSchemaDraft draft) {
    this.services = services;
    this.intent = intent;
    this.ingestion = intent.ingestion();
    this.intents = services.ledger().intents();
    this.draft = draft;
    this.plan = SchemaCommitPlan.fromJson(intent.plan());
    this.refining =
        plan.refinedBy().map(spec -> new RefinedCommitBuilder(services, intent, plan, spec));
    // The user may have stopped the run in order to fix the spec.
    this.mustVoid =
        plan.refinedBy().filter(spec -> !spec.json().equals(ingestion.spec().json())).isPresent();
    this.voidId = "void-" + intent.id();
  }

  /** True if this call published the rows. Safe to call again after it has thrown. */
  boolean run() {
    boolean published = commitUntilClosed();
    // A publisher that was overtaken may have failed only because the intent's records were gone.
    if (failure == null || !gaveUp) {
      return published;
    } else if (failure instanceof RowRefiner.BadFiles bad
        && services.ledger().refinements().failFiles(ingestion, bad.reasons()) > 0) {
      return false;
    }
    throw failure;
  }

  private boolean commitUntilClosed() {
    while (true) {
      Table table = TableConsistencyCheck.checkedTable(services, ingestion);
      Optional<CommitIntent.Contents> contents = intents.contents(intent);
      LastCommitMarker marker = LastCommitMarker.of(table, ingestion.name());
      if (contents.isEmpty()) {
        return false;
      } else if (marker.number() == intent.number()) {
        closeIntent(table, marker, contents.get());
        return !marker.id().equals(voidId);
      } else if (!intents.renew(intent, ingestion.spec().run().lease())) {
        return false;
      }
      settleNeighbours(services, ingestion, table);
      services.listener().reached(ProgressListener.ProtocolStep.INSPECTED);
      attempt(table, contents.get());
    }
  }

  /**
   * Settles the commits of other ingestions that the table has and the ledger does not. A merge or
   * an overwrite may displace their rows, which the ledger has to know of first.
   */
  private static void settleNeighbours(StageServices services, Ingestion ingestion, Table table) {
    IntentStore intents = services.ledger().intents();
    for (CommitIntent theirs : intents.openOnSameTable(ingestion)) {
      LastCommitMarker marker = LastCommitMarker.of(table, theirs.ingestion().name());
      if (marker.id().equals(theirs.id().toString())) {
        intents
            .contents(theirs)
            .ifPresent(
                contents ->
                    new IntentCommitter(
                            services, theirs, new SharedSchemaDraft(services, theirs.ingestion()))
                        .closeIntent(table, marker, contents));
      }
    }
  }

  private void attempt(Table table, CommitIntent.Contents contents) {
    contents.batches().stream()
        .filter(
            batch ->
                !StagedDataFiles.exist(table, batch.dataFiles())
                    || !StagedDataFiles.exist(table, batch.rejectFiles()))
        .forEach(batch -> lost.add(batch.token()));
    // An intent that cannot land as it is must never land. If it may have been tried, an empty
    // commit takes its number.
    if (mustVoid || !lost.isEmpty() || !plan.startsFrom(table) || intents.isOfFormerSpec(intent)) {
      gaveUp = services.ledger().intentSettler().withdraw(intent, lost);
      if (!gaveUp && intents.renew(intent, ingestion.spec().run().lease())) {
        attempt(TableCommit.empty(permit(table, voidId), table), table);
      }
      return;
    }
    try {
      // What Spark made holds only for the table that it was made from.
      if (commit == null || (refining.isPresent() && !commit.isPlanned())) {
        commit =
            tableChange(table, contents)
                .map(
                    next ->
                        new TableCommit(
                            permit(table, intent.id().toString()),
                            intent.id(),
                            next,
                            services.spark()))
                .orElse(null);
      }
      if (commit != null) {
        attempt(commit, table);
      }
    } catch (PublishedRowConverter.DoesNotFit e) {
      retreat(e.column());
    }
  }

  /** Chooses another type for a column whose old values do not fit the planned one. */
  private void retreat(String column) {
    // Transforms may have given the widened column another name.
    Set<String> inputs = draft.refresh().draft().automaticWidenings();
    boolean transformed = plan.refinedBy().filter(spec -> !spec.transforms().isEmpty()).isPresent();
    if (inputs.isEmpty() && refining.isPresent() && refining.get().fallBackToText(column)) {
      warn(column, "becomes text, because no other type holds both its old and its new values");
      return;
    }
    for (String path :
        transformed && !inputs.isEmpty() && !inputs.contains(column) ? inputs : Set.of(column)) {
      draft.change(shared -> warn(path, shared.retreat(path)));
    }
    mustVoid = true;
  }

  private void warn(String column, String outcome) {
    services.listener().warning("Column %s %s.".formatted(column, outcome));
  }

  private Optional<TableChange> tableChange(Table table, CommitIntent.Contents contents) {
    try {
      IdentityColumnCheck.require(table, ingestion.spec());
      return refining.isPresent()
          ? refining.get().prepare(table, contents)
          : Optional.of(
              TableChange.plain(
                  plan.base(), plan.target(), contents.dataFiles(), contents.leaving()));
    } catch (OutageException | LedgerException e) {
      throw e;
    } catch (LadingException e) {
      // The user is going to fix the spec, and the intent would keep using the old one.
      failure = e;
      mustVoid = true;
      return Optional.empty();
    }
  }

  private void attempt(TableCommit next, Table table) {
    next.attempt(
        table, () -> services.listener().reached(ProgressListener.ProtocolStep.COMMITTING));
    services.listener().reached(ProgressListener.ProtocolStep.COMMITTED);
  }

  private CommitPermit permit(Table table, String id) {
    return CommitPermit.next(ingestion.name(), TableDefinitions.uuid(table), intent.number(), id);
  }

  private void closeIntent(Table table, LastCommitMarker marker, CommitIntent.Contents contents) {
    if (marker.id().equals(voidId)) {
      gaveUp = true;
      services.ledger().intentSettler().closeAsVoid(intent, voidId, lost);
      services
          .listener()
          .event(
              "Gave up commit %s, because %s"
                  .formatted(
                      intent.number(),
                      !lost.isEmpty()
                          ? "staged files were missing"
                          : failure != null
                              ? "refining failed"
                              : "the schema or the spec had changed"));
    } else if (marker.id().equals(intent.id().toString())) {
      commitToSideTable(
          SideTable.REJECTS,
          contents.batches().stream().flatMap(batch -> batch.rejectFiles().stream()).toList(),
          contents.rejectsReplaced());
      commitToSideTable(
          SideTable.DELETED_KEYS,
          contents.deletedKeyFiles(),
          refining.map(builder -> builder.deletionsLeaving(contents)).orElse(Set.of()));
      services.listener().reached(ProgressListener.ProtocolStep.SETTLING);
      services
          .ledger()
          .intentSettler()
          .settle(intent, marker.snapshotId(), marker.bytesAdded(table), plan.versions());
      services
          .listener()
          .event(
              "Published commit %s as snapshot %s".formatted(intent.number(), marker.snapshotId()));
      services.listener().reached(ProgressListener.ProtocolStep.SETTLED);
      if (refining.isPresent()) {
        StagedDataFiles.discard(table, contents.dataFiles());
      }
    } else {
      throw TableConsistencyCheck.unknownCommit(ingestion, marker);
    }
  }

  /** Such a table has a fence of its own, and follows the main table by one commit. */
  private void commitToSideTable(SideTable side, List<String> files, Set<String> replaced) {
    TableSpec spec = ingestion.spec().table();
    if (!files.isEmpty()) {
      commitToSideTable(side.open(services.warehouse(), spec), files, replaced);
    } else if (!replaced.isEmpty()) {
      side.find(services.warehouse(), spec)
          .ifPresent(table -> commitToSideTable(table, files, replaced));
    }
  }

  private void commitToSideTable(Table table, List<String> files, Set<String> replaced) {
    if (LastCommitMarker.of(table, ingestion.name()).number() < intent.number()) {
      TableColumns columns = TableDefinitions.columns(table);
      CommitPermit permit =
          CommitPermit.later(
              ingestion.name(),
              TableDefinitions.uuid(table),
              intent.number(),
              intent.id().toString());
      // The rows are published by now, so lost rejects are left for verify to find and reload.
      List<String> present =
          files.stream().filter(file -> StagedDataFiles.exist(table, List.of(file))).toList();
      attempt(
          new TableCommit(
              permit,
              intent.id(),
              TableChange.plain(columns, columns, present, replaced),
              services.spark()),
          table);
    }
  }
}
