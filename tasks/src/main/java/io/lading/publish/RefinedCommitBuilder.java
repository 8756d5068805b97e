package io.lading.publish;

import io.lading.QuantityFormat;
import io.lading.ledger.commit.CommitIntent;
import io.lading.ledger.commit.RefinementStore;
import io.lading.preset.SourceRules;
import io.lading.refine.MergePlaces;
import io.lading.refine.RowRefiner;
import io.lading.refine.StepCount;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.schema.evolve.TransformedSchemaResolver;
import io.lading.spec.IngestionSpec;
import io.lading.spec.table.TableSpec;
import io.lading.table.SideTable;
import io.lading.table.TableChange;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.iceberg.Table;

/**
 * Has Spark write an intent's data files, and records their row counts in the ledger before the
 * commit is tried.
 */
final class RefinedCommitBuilder {
  private final StageServices services;
  private final CommitIntent intent;
  private final SchemaCommitPlan plan;
  private final RowRefiner refiner;
  private final IngestionSpec spec;
  private final SourceRules rules;

  RefinedCommitBuilder(
      StageServices services, CommitIntent intent, SchemaCommitPlan plan, IngestionSpec spec) {
    this.spec = spec;
    this.rules = new SourceRules(spec, intent.ingestion().sourceState().preset());
    this.services = services;
    this.intent = intent;
    this.plan = plan;
    this.refiner =
        new RowRefiner(
            spec,
            services.spark(),
            services.warehouse().sparkSettings(),
            services.listener()::warning);
  }

  /** Empty if another publisher has taken the intent over meanwhile. */
  Optional<TableChange> prepare(Table table, CommitIntent.Contents contents) {
    RefinementStore ledger = services.ledger().refinements();
    RefinementStore.IntentFiles files = ledger.intentFiles(intent);
    warnOfUnreadLosers(files.unreadLosers());
    RowRefiner.RefinedCommit result =
        refiner.refine(
            table,
            spec.table()
                .deleteWhen()
                .map(unused -> SideTable.DELETED_KEYS.open(services.warehouse(), spec.table())),
            new RowRefiner.StagedInput(
                contents.dataFiles(),
                new TransformedSchemaResolver.InputColumns(
                    plan.base(), plan.target(), plan.emptyColumns()),
                plan.time(),
                rules.mode(),
                files.paths(),
                leaving(contents),
                files.absentMates(),
                files.ranks(),
                new MergePlaces(files.places().arriving(), files.places().published())),
            intent.id());
    services.listener().reached(ProgressListener.ProtocolStep.REFINED);
    result
        .steps()
        .forEach(
            step ->
                services
                    .listener()
                    .event(
                        "%s: %s rows in, %s out"
                            .formatted(step.step(), step.rowsIn(), step.rowsOut())));
    List<RefinementStore.RowCountChange> tallies =
        result.rowChanges().stream()
            .map(
                file ->
                    new RefinementStore.RowCountChange(
                        file.path(), file.arrived(), file.departed(), file.cleared(), file.stamp()))
            .toList();
    return ledger.arm(intent, StepCount.toJson(result.steps()), tallies, result.deletedKeyFiles())
        ? Optional.of(result.change())
        : Optional.empty();
  }

  /** A changed file is only merged again, unless it is part of a delivery. */
  private Set<String> leaving(CommitIntent.Contents contents) {
    return rules.mode() == TableSpec.Mode.MERGE && !rules.replacesDeliveries()
        ? contents.removed()
        : contents.leaving();
  }

  /** The files whose deletions are forgotten. They leave as a file's rows do. */
  Set<String> deletionsLeaving(CommitIntent.Contents contents) {
    return spec.table().deleteWhen().isPresent() ? leaving(contents) : Set.of();
  }

  private void warnOfUnreadLosers(List<String> files) {
    if (!files.isEmpty()) {
      services
          .listener()
          .warning(
              "%s could not be read again (%s in all), and the transforms had dropped some of its rows. Those that lost to a row that leaves now are missing until you restore the file and reload it."
                  .formatted(files.get(0), QuantityFormat.format(files.size(), "such file")));
    }
  }

  /** Whether trying again with that column as text can help. */
  boolean fallBackToText(String column) {
    return !spec.transforms().isEmpty() && refiner.fallBackToText(column);
  }
}
