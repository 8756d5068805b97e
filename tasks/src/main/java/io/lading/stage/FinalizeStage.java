package io.lading.stage;

import io.lading.LadingException;
import io.lading.ProcessCapacity;
import io.lading.QuantityFormat;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.report.DeliveryReports;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunBacklog;
import io.lading.ledger.run.RunTotals;
import io.lading.ledger.run.RunTotalsStore;
import io.lading.monitor.IncidentAlerter;
import io.lading.publish.IntentPublisher;
import io.lading.runtime.DeltaLogKeeper;
import io.lading.runtime.OutageBackoff;
import io.lading.runtime.RunNotes;
import io.lading.runtime.StageServices;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.spec.IngestionSpec;
import io.lading.table.TableDefinitions;
import io.lading.upkeep.LoadedFileRemover;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.iceberg.Table;

/**
 * The last stage: publishes what is staged, and reads again the files whose staged data cannot be
 * used. It then decides the run's totals and status from the ledger alone.
 */
public final class FinalizeStage {
  /**
   * How a run ended.
   *
   * @param finished whether the run did all of its work, however many files were bad
   * @param problems why the run is FAILED; empty if it is not
   * @param forgotten whether it was a watcher's, and idle, so that the ledger no longer has it
   */
  public record RunVerdict(
      boolean finished, RunTotals totals, List<String> problems, boolean forgotten) {}

  private final StageServices services;
  private final RunTotalsStore runTotals;
  private final Runnable beforeEnd;

  public FinalizeStage(StageServices services) {
    this(services, () -> {});
  }

  /**
   * @param beforeEnd runs just before a run is ended, so that whoever sees it ended also sees what
   *     it has used
   */
  public FinalizeStage(StageServices services, Runnable beforeEnd) {
    this.beforeEnd = beforeEnd;
    this.services = services;
    this.runTotals = services.ledger().runTotals();
  }

  public RunVerdict run(Run run) {
    if (!run.reconciled()) {
      return giveUp(
          run,
          services
              .ledger()
              .runs()
              .recordedError(run)
              .orElse((run.discovered() ? "reconcile" : "discover") + " did not finish."));
    }
    Table table;
    try {
      publish(run);
      table =
          OutageBackoff.retrying(
              services, () -> TableConsistencyCheck.checkedTable(services, run.ingestion()));
    } catch (LedgerException e) {
      throw e;
    } catch (LadingException e) {
      giveUp(run, LadingException.reason(e));
      throw e;
    }
    new DeltaLogKeeper(services, run.ingestion())
        .follow(table)
        .ifPresent(new RunNotes(services, run)::warn);
    new LoadedFileRemover(services, run).removeDue();
    return recordVerdict(
        run, Optional.of(TableDefinitions.metadataLocation(table)), unfinished(run));
  }

  /** Ends the run as FAILED, and leaves what is staged for the next. */
  public RunVerdict giveUp(Run run, String why) {
    return recordVerdict(run, Optional.empty(), Optional.of(why));
  }

  // Publishing may send files back, which no shard is there to read any more.
  void publish(Run run) {
    IntentPublisher publisher = new IntentPublisher(services, run.ingestion());
    while (true) {
      new ProcessShardStage(services).drain(run, ProcessCapacity.ofThisProcess().workers(), true);
      RunBacklog backlog = runTotals.backlog(run);
      if (run.ingestion().spec().refines() && backlog.pending() > backlog.sentBack()) {
        // Refining takes all of a run's rows at once.
        return;
      } else if (services.ledger().intents().hasWork(run)) {
        publisher.publish(run);
      } else if (!hasFilesToRead(run)) {
        return;
      }
    }
  }

  private boolean hasFilesToRead(Run run) {
    RunBacklog backlog = runTotals.backlog(run);
    return backlog.sentBack() + backlog.processing() > 0;
  }

  private Optional<String> unfinished(Run run) {
    long unsettled = runTotals.backlog(run).unsettled();
    return unsettled == 0
        ? Optional.empty()
        : Optional.of(
            "The shards left %s unread. The next run loads them."
                .formatted(QuantityFormat.format(unsettled, "file")));
  }

  private RunVerdict recordVerdict(
      Run run, Optional<String> metadataLocation, Optional<String> unfinished) {
    IngestionSpec spec = run.ingestion().spec();
    RunTotals totals = runTotals.totals(run);
    List<String> problems = new ArrayList<>(unfinished.stream().toList());
    boolean empty =
        !run.watched()
            && run.discovered()
            && spec.source().requireFiles()
            && run.filesOfDate() == 0;
    if (empty) {
      problems.add(
          "%s has no files%s, and source.require_files is true."
              .formatted(spec.source().path(), run.date().map(date -> " for " + date).orElse("")));
    }
    if (totals.failed() > 0
        && (double) totals.failed() / totals.files() > spec.run().maxFailureRate()) {
      problems.add(
          "%s of %s failed, and run.max_failure_rate is %s."
              .formatted(
                  totals.failed(),
                  QuantityFormat.format(totals.files(), "file"),
                  spec.run().maxFailureRate()));
    }
    if (spec.table().mode().overwrites()
        && totals.processed() == 0
        && totals.failed() + totals.skipped() > 0) {
      problems.add(
          "The table was left as it was, because an overwrite takes all of its files or none.");
    }
    String status =
        !problems.isEmpty()
            ? "FAILED"
            : totals.failed() + totals.skipped() > 0 ? "PARTIAL" : "SUCCESS";
    boolean finished = unfinished.isEmpty() && !empty;
    if (run.watched()
        && services
            .ledger()
            .watchedRuns()
            .forgetIfIdle(run, metadataLocation.isPresent(), problems)) {
      return new RunVerdict(finished, totals, problems, true);
    }
    addNotes(run);
    beforeEnd.run();
    runTotals.finish(run, status, totals, problems, metadataLocation);
    services
        .listener()
        .event(
            "Run is %s: %s loaded with %s, %s failed, %s skipped"
                .formatted(
                    status,
                    QuantityFormat.format(totals.processed(), "file"),
                    QuantityFormat.format(totals.records(), "row"),
                    totals.failed(),
                    totals.skipped()));
    new IncidentAlerter(services).check(run.ingestion());
    return new RunVerdict(finished, totals, problems, false);
  }

  private void addNotes(Run run) {
    RunNotes notes = new RunNotes(services, run);
    DeliveryReports reports = services.ledger().deliveryReports();
    reports.notes(run).forEach(notes::add);
    reports.changedBesideNewDump(run).ifPresent(notes::warn);
    if (run.ingestion().spec().source().deliveries().pattern().isPresent()) {
      reports.unmatchedFiles(run).ifPresent(notes::warn);
    }
  }
}
