package io.lading.load;

import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.file.FileErrorType;
import io.lading.schema.convert.ConversionFindings;
import io.lading.source.SourceFile;
import java.time.Duration;

/** What came of a claimed file. Reading returns it, and {@link OutcomeRecorder} records it. */
sealed interface FileOutcome {
  ClaimedFile file();

  /** Its rows are in the batch's data files. It is recorded when the batch is staged. */
  record Written(ClaimedFile file) implements FileOutcome {}

  /** It was read whole, and waits in memory. Flushing the small files gives its outcome. */
  record Buffered(ClaimedFile file) implements FileOutcome {}

  /** The worker is stopping or has lost its claim. The file is released with the claim. */
  record Interrupted(ClaimedFile file) implements FileOutcome {}

  /** The table has this version already. */
  record AlreadyLoaded(ClaimedFile file) implements FileOutcome {}

  /** It cannot be loaded. */
  record Failed(ClaimedFile file, FileErrorType type, String message) implements FileOutcome {}

  /** It is gone or out of reach for now, or the spec leaves it out. */
  record Skipped(ClaimedFile file, FileErrorType type, String message) implements FileOutcome {}

  /** It does not fit the table's schema, and waits for the user's decision. */
  record Held(ClaimedFile file, ConversionFindings findings) implements FileOutcome {}

  /** It met an error that may be transient, and is read again after the delay. */
  record RetryLater(ClaimedFile file, Duration delay, FileErrorType type, String message)
      implements FileOutcome {}

  /** The store has another version by now, which is read instead. */
  record Changed(ClaimedFile file, SourceFile now) implements FileOutcome {}
}
