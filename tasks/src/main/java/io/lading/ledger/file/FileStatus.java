package io.lading.ledger.file;

/** A file's status in the ledger. {@link FileTransition} lists the allowed changes. */
public enum FileStatus {
  PENDING,
  PROCESSING,
  STAGED,
  SUCCESS,
  FAILED,
  SKIPPED,
  PERMANENTLY_SKIPPED;

  public boolean isSettled() {
    return this != PENDING && this != PROCESSING && this != STAGED;
  }
}
