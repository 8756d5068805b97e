package io.lading.runtime;

/** Is told how the work is going. It is called on the threads that do the work. */
public interface ProgressListener {
  /** The boundaries of the protocol. */
  enum ProtocolStep {
    /** Files were added to a claim. */
    CLAIMED,
    /** A batch's data files are complete, and the ledger does not know them yet. */
    WRITTEN,
    STAGED,
    /** The intent is in the ledger, and the table has not been touched. */
    INTENDED,
    /** The table was seen not to have the intent's commit, and nothing is written yet. */
    INSPECTED,
    /** Spark has written the commit's data files, and the ledger does not know what is in them. */
    REFINED,
    /** The next thing is the catalog's swap. */
    COMMITTING,
    /** The catalog has answered. */
    COMMITTED,
    /** Both tables have the commit, and the ledger does not know it yet. */
    SETTLING,
    SETTLED
  }

  /** Something happened that belongs in a log. */
  default void event(String message) {}

  /** Something is wrong, and the work goes on. */
  default void warning(String message) {}

  /** The work has been waiting for another process for a while. */
  default void waiting(String message) {
    warning(message);
  }

  /** The run has this many files to read. */
  default void planned(long files) {}

  /** One file has been read, well or badly. */
  default void fileRead() {}

  default void reached(ProtocolStep step) {}
}
