package io.lading.load;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.format.BadFileException;
import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.file.FileErrorType;
import io.lading.ledger.file.LongPaths;
import io.lading.source.SourceException;
import io.lading.source.SourceFile;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.SourceSpec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Decides the outcome of a file that need not be read, or whose read has thrown an exception. */
final class FailureClassifier {
  /** A file that is overwritten this often while it is read is probably still being written. */
  private static final int EXTRA_TRIES_IF_CHANGING = 5;

  private final ShardContext shard;
  private final IngestionSpec spec;

  FailureClassifier(ShardContext shard, IngestionSpec spec) {
    this.shard = shard;
    this.spec = spec;
  }

  /** Empty if the file has to be read. */
  Optional<FileOutcome> beforeReading(ClaimedFile file) {
    SourceSpec source = spec.source();
    if (file.alreadyLoaded()) {
      return Optional.of(new FileOutcome.AlreadyLoaded(file));
    } else if (LongPaths.isCut(file.path())) {
      return Optional.of(new FileOutcome.Failed(file, FileErrorType.UNSUPPORTED, LongPaths.ADVICE));
    } else if (!shard.readers().rules().isData(file.path())) {
      return Optional.of(
          new FileOutcome.Skipped(
              file,
              FileErrorType.EXCLUDED,
              "It was queued, but the spec's source no longer takes it."));
    } else if (file.size() > source.maxFileSize()) {
      return Optional.of(
          new FileOutcome.Skipped(
              file,
              FileErrorType.TOO_LARGE,
              "It has grown beyond source.max_file_size. Raise that to load it."));
    }
    return Optional.empty();
  }

  /** Throws if the failure is not about this file, such as an outage of the whole store. */
  FileOutcome classify(ClaimedFile file, Exception failure) {
    // A library may wrap it, and so does Java when closing a resource throws it a second time.
    OutOfMemoryError outOfMemory = ExceptionUtils.throwableOfType(failure, OutOfMemoryError.class);
    if (outOfMemory != null) {
      throw outOfMemory;
    } else if (failure instanceof SourceException e) {
      String reason = LadingException.reason(e);
      return switch (e.kind()) {
        case CHANGED -> changed(file, shard.source().find(file.path()));
        case VANISHED -> vanished(file, reason);
        case ARCHIVED -> new FileOutcome.Skipped(file, FileErrorType.ARCHIVED, reason);
        case REFUSED -> retryOrFail(file, FileErrorType.REFUSED, reason);
        case UNAVAILABLE -> retryOrFail(file, FileErrorType.UNAVAILABLE, reason);
      };
    } else if (failure instanceof BadFileException e) {
      // Half of one version and half of the next look corrupt too.
      Optional<SourceFile> now = shard.source().find(file.path());
      return now.isPresent() && !now.get().version().equals(file.etag())
          ? changed(file, now)
          : new FileOutcome.Failed(file, errorType(e), LadingException.reason(e));
    } else if (failure instanceof LadingException e) {
      throw e;
    } else if (shard.stopping().getAsBoolean()) {
      return new FileOutcome.Interrupted(file);
    } else if (failure instanceof IOException || failure instanceof UncheckedIOException) {
      return retryOrFail(
          file, FileErrorType.UNAVAILABLE, "Cannot read it: " + LadingException.reason(failure));
    }
    return new FileOutcome.Failed(
        file,
        FileErrorType.INTERNAL,
        "Lading could not read it, which is a fault of Lading's: " + failure);
  }

  private static FileErrorType errorType(BadFileException failure) {
    return switch (failure.kind()) {
      case CORRUPT -> FileErrorType.CORRUPT;
      case UNSUPPORTED -> FileErrorType.UNSUPPORTED;
      case LIMIT_EXCEEDED -> FileErrorType.LIMIT_EXCEEDED;
    };
  }

  private FileOutcome vanished(ClaimedFile file, String reason) {
    // When a whole disk or bucket goes away, so does each of its files.
    shard.source().probe();
    return new FileOutcome.Skipped(file, FileErrorType.VANISHED, reason);
  }

  private FileOutcome changed(ClaimedFile file, Optional<SourceFile> now) {
    if (now.isEmpty()) {
      return new FileOutcome.Skipped(
          file,
          FileErrorType.VANISHED,
          "It was deleted while it was read. It loads if it comes back.");
    } else if (file.retries() >= spec.run().maxRetries() + EXTRA_TRIES_IF_CHANGING) {
      return new FileOutcome.Failed(
          file,
          FileErrorType.CHANGING,
          "It was overwritten each time that it was read. The next run tries again.");
    }
    return new FileOutcome.Changed(file, now.get());
  }

  private FileOutcome retryOrFail(ClaimedFile file, FileErrorType type, String reason) {
    shard.source().probe();
    if (file.retries() < spec.run().maxRetries()) {
      Duration delay = Duration.ofSeconds(1L << Math.min(file.retries(), 6));
      return new FileOutcome.RetryLater(file, delay, type, reason);
    }
    // The probe passes in an outage that spares listings, so such a file gets new tries each run.
    String next =
        type == FileErrorType.REFUSED
            ? "To try again: lading retry " + spec.name()
            : "The next run tries again.";
    String attempts = QuantityFormat.format(file.retries() + 1L, "attempt");
    return new FileOutcome.Failed(
        file, type, "%s (%s). %s".formatted(reason.replaceFirst("\\.$", ""), attempts, next));
  }
}
