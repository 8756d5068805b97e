package io.lading.ledger.run;

/** The counts of a run's finished files, their rows and their bytes. */
public record RunTotals(
    long processed, long failed, long skipped, long records, long rejects, long bytes) {
  public long files() {
    return processed + failed + skipped;
  }
}
