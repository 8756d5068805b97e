package io.lading.ledger.run;

/**
 * Counts the files of a run that have no final status yet.
 *
 * @param sentBack those of the pending files that were staged once, and have to be read again
 * @param bytes the size of the pending and processing files
 */
public record RunBacklog(long pending, long sentBack, long processing, long staged, long bytes) {
  public long unread() {
    return pending + processing;
  }

  public long unsettled() {
    return unread() + staged;
  }
}
