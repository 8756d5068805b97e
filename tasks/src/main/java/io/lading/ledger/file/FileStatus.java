package io.lading.ledger.file;

/** Where a file is on its way. */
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
