package io.lading.load;

import io.lading.QuantityFormat;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.FileClaim;
import io.lading.ledger.claim.FileOutcomeStore;
import io.lading.ledger.claim.StagedFile;
import io.lading.ledger.file.FileErrorType;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.schema.SchemaConflict;
import io.lading.schema.convert.ConversionFindings;
import io.lading.source.SourceFile;
import java.util.List;
import java.util.function.IntFunction;

/** Writes the outcomes of one claim's files to the ledger and to the log. */
final class OutcomeRecorder {
  private final FileClaim claim;
  private final Ingestion ingestion;
  private final FileOutcomeStore store;
  private final ProgressListener listener;

  OutcomeRecorder(StageServices services, FileClaim claim) {
    this.claim = claim;
    this.ingestion = claim.run().ingestion();
    this.store = services.ledger().fileOutcomes();
    this.listener = services.listener();
  }

  /** A file that is written, buffered or interrupted stays claimed, so it has nothing to record. */
  void record(FileOutcome outcome) {
    ClaimedFile file = outcome.file();
    if (outcome instanceof FileOutcome.AlreadyLoaded) {
      store.markAlreadyLoaded(claim, file);
    } else if (outcome instanceof FileOutcome.Failed failed) {
      store.fail(claim, file, failed.type(), failed.message());
      listener.event("Failed %s: %s".formatted(file.path(), failed.message()));
    } else if (outcome instanceof FileOutcome.Skipped skipped) {
      skip(file, skipped.type(), skipped.message());
    } else if (outcome instanceof FileOutcome.Held held) {
      hold(file, held.findings());
    } else if (outcome instanceof FileOutcome.RetryLater retry) {
      store.retryLater(claim, file, retry.delay(), retry.type(), retry.message());
      listener.event("Will try %s again: %s".formatted(file.path(), retry.message()));
    } else if (outcome instanceof FileOutcome.Changed changed) {
      SourceFile now = changed.now();
      store.requeueNewVersion(claim, file, now.size(), now.modified(), now.version());
    }
  }

  /** Records all of the written files and their data files in one transaction. */
  FileOutcomeStore.StagingResult recordWritten(BatchOutput output, int schemaEpoch) {
    FileOutcomeStore.StagingResult result =
        store.stage(claim, schemaEpoch, output.files(), output.dataFiles(), output.rejectFiles());
    if (result == FileOutcomeStore.StagingResult.STAGED) {
      long rows = output.files().stream().mapToLong(StagedFile::records).sum();
      listener.event(
          "Staged %s with %s"
              .formatted(
                  QuantityFormat.format(output.files().size(), "file"),
                  QuantityFormat.format(rows, "row")));
    }
    return result;
  }

  private void skip(ClaimedFile file, FileErrorType type, String message) {
    if ((type == FileErrorType.VANISHED || type == FileErrorType.EXCLUDED)
        && ingestion.spec().refines()
        && store.dropMissingCompanion(claim, file)) {
      return;
    }
    store.skip(claim, file, type, message);
    listener.event("Skipped %s: %s".formatted(file.path(), message));
  }

  private void hold(ClaimedFile file, ConversionFindings findings) {
    IntFunction<String> message =
        version ->
            "%s Decide with merge, accept, rescue or reject as the action: lading schema approve %s %s --action ACTION"
                .formatted(findings.explanation(), ingestion.name(), version);
    List<String> changes =
        findings.conflicts().stream().map(SchemaConflict::describe).sorted().toList();
    store.hold(claim, file, SchemaConflict.write(findings.conflicts()), changes, message);
    listener.event("Held %s: %s".formatted(file.path(), findings.explanation()));
  }
}
