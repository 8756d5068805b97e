package io.lading.ledger.run;

/** How a run's settled files ended. */
public record RunTotals(
    long processed, long failed, long skipped, long records, long rejects, long bytes) {
  public long files() {
    return processed + failed + skipped;
  }
}
