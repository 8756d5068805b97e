package io.lading.load;

import io.lading.LadingException;
import io.lading.Quantities;
import io.lading.format.BadFileException;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.FileClaim;
import io.lading.ledger.claim.FileOutcomeStore;
import io.lading.ledger.file.LongPaths;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.schema.SchemaConflict;
import io.lading.schema.convert.ConversionFindings;
import io.lading.source.SourceException;
import io.lading.source.SourceFile;
import io.lading.spec.source.SourceSpec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/** Decides what becomes of a claimed file that is not going to be staged, and tells the ledger. */
final class OutcomeRecorder {
  /** A file that is overwritten this often while it is read is probably still being written. */
  private static final int EXTRA_TRIES_IF_CHANGING = 5;

  private final ShardContext shard;
  private final FileClaim claim;
  private final Ingestion ingestion;
  private final FileOutcomeStore verdicts;

  OutcomeRecorder(ShardContext shard, FileClaim claim) {
    this.shard = shard;
    this.claim = claim;
    this.ingestion = claim.run().ingestion();
    this.verdicts = shard.services().ledger().fileOutcomes();
  }

  /** Settles a file that there is no reason to read, and says whether it is one. */
  boolean settleUnread(ClaimedFile file) {
    SourceSpec source = ingestion.spec().source();
    if (file.alreadyLoaded()) {
      verdicts.markAlreadyLoaded(claim, file);
    } else if (LongPaths.isCut(file.path())) {
      fail(file, BadFileException.Defect.UNSUPPORTED.name(), LongPaths.ADVICE);
    } else if (!source.path().contains(file.path())
        || !source.selects(source.path().relative(file.path()))) {
      skip(file, "EXCLUDED", "It was queued, but the spec's source no longer takes it.");
    } else if (file.size() > source.maxFileSize()) {
      skip(file, "TOO_LARGE", "It has grown beyond source.max_file_size. Raise that to load it.");
    } else {
      return false;
    }
    return true;
  }

  /** Throws the failure on if it is not the file's, such as an outage of the store. */
  void record(ClaimedFile file, Exception failure) {
    if (failure instanceof SourceException e) {
      switch (e.kind()) {
        case CHANGED -> follow(file, shard.source().find(file.path()));
        case VANISHED, ARCHIVED -> {
          // When a whole disk or bucket goes away, so does each of its files.
          shard.source().probe();
          skip(file, e.kind().name(), LadingException.reason(e));
        }
        case REFUSED, UNAVAILABLE -> retry(file, e.kind(), LadingException.reason(e));
      }
    } else if (failure instanceof BadFileException e) {
      // Half of one version and half of the next look corrupt too.
      Optional<SourceFile> now = shard.source().find(file.path());
      if (now.isPresent() && !now.get().version().equals(file.etag())) {
        follow(file, now);
      } else {
        fail(file, e.kind().name(), LadingException.reason(e));
      }
    } else if (failure instanceof LadingException e) {
      throw e;
    } else if (!shard.stopping().getAsBoolean()) {
      if (failure instanceof IOException || failure instanceof UncheckedIOException) {
        retry(
            file,
            SourceException.Failure.UNAVAILABLE,
            "Cannot read it: " + LadingException.reason(failure));
      } else {
        fail(
            file, "INTERNAL", "Lading could not read it, which is a fault of Lading's: " + failure);
      }
    }
  }

  void hold(ClaimedFile file, ConversionFindings findings) {
    IntFunction<String> message =
        version ->
            "%s Decide with: lading schema approve %s %s --action merge|accept|reject"
                .formatted(findings.explanation(), ingestion.name(), version);
    List<String> changes =
        findings.conflicts().stream().map(SchemaConflict::describe).sorted().toList();
    verdicts.hold(claim, file, SchemaConflict.write(findings.conflicts()), changes, message);
    shard.services().listener().event("Held %s: %s".formatted(file.path(), findings.explanation()));
  }

  private void follow(ClaimedFile file, Optional<SourceFile> now) {
    if (now.isEmpty()) {
      skip(file, "VANISHED", "It was deleted while it was read. It loads if it comes back.");
    } else if (file.retries() >= ingestion.spec().run().maxRetries() + EXTRA_TRIES_IF_CHANGING) {
      fail(
          file,
          "CHANGING",
          "It was overwritten each time that it was read. The next run tries again.");
    } else {
      verdicts.requeueNewVersion(
          claim, file, now.get().size(), now.get().modified(), now.get().version());
    }
  }

  private void retry(ClaimedFile file, SourceException.Failure kind, String why) {
    shard.source().probe();
    if (file.retries() < ingestion.spec().run().maxRetries()) {
      verdicts.retryLater(
          claim, file, Duration.ofSeconds(1L << Math.min(file.retries(), 6)), kind.name(), why);
      shard.services().listener().event("Will try %s again: %s".formatted(file.path(), why));
      return;
    }
    // The probe passes in an outage that spares listings, so such a file gets new tries each run.
    String next =
        kind == SourceException.Failure.REFUSED
            ? "To try again: lading retry " + ingestion.name()
            : "The next run tries again.";
    String attempts = Quantities.format(file.retries() + 1L, "attempt");
    fail(file, kind.name(), "%s (%s). %s".formatted(why.replaceFirst("\\.$", ""), attempts, next));
  }

  private void fail(ClaimedFile file, String type, String message) {
    verdicts.fail(claim, file, type, message);
    shard.services().listener().event("Failed %s: %s".formatted(file.path(), message));
  }

  private void skip(ClaimedFile file, String type, String message) {
    if ((type.equals("VANISHED") || type.equals("EXCLUDED"))
        && ingestion.spec().refines()
        && verdicts.dropMissingCompanion(claim, file)) {
      return;
    }
    verdicts.skip(claim, file, type, message);
    shard.services().listener().event("Skipped %s: %s".formatted(file.path(), message));
  }
}
