package io.lading.ledger.file;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;

/** Why a file is not loaded: the ledger's {@code error_type}. docs/ledger.md explains each. */
public enum FileErrorType {
  CORRUPT(AutomaticRetry.NONE),
  UNSUPPORTED(AutomaticRetry.NONE),
  LIMIT_EXCEEDED(AutomaticRetry.NONE),
  REFUSED(AutomaticRetry.NONE),
  TRANSFORM_FAILED(AutomaticRetry.NONE),
  WORKER_DIED(AutomaticRetry.NONE),
  INTERNAL(AutomaticRetry.NONE),
  UNAVAILABLE(AutomaticRetry.EVERY_RUN),
  CHANGING(AutomaticRetry.EVERY_RUN),
  ARCHIVED(AutomaticRetry.EVERY_RUN),
  VANISHED(AutomaticRetry.WHEN_LISTED),
  EXCLUDED(AutomaticRetry.WHEN_LISTED),
  DELETED(AutomaticRetry.WHEN_LISTED),
  TOO_LARGE(AutomaticRetry.NONE),
  TOO_OLD(AutomaticRetry.NONE),
  SCHEMA_CONFLICT(AutomaticRetry.NONE),
  INCOMPLETE(AutomaticRetry.NONE),
  SUPERSEDED(AutomaticRetry.NONE),
  REJECTED(AutomaticRetry.NONE),
  UNLOADED(AutomaticRetry.NONE),
  DISMISSED(AutomaticRetry.NONE);

  /** Whether a run tries the file again although neither the file nor the spec has changed. */
  public enum AutomaticRetry {
    NONE,

    /** Each run whose listing has the file does. */
    WHEN_LISTED,

    /** The same, and a run that works from events looks for the file without an event. */
    EVERY_RUN
  }

  private final AutomaticRetry retry;

  FileErrorType(AutomaticRetry retry) {
    this.retry = retry;
  }

  /** The types that are retried at least this often, as a list for SQL's {@code IN}. */
  public static String sqlList(AutomaticRetry atLeast) {
    return Arrays.stream(values())
        .filter(type -> type.retry.compareTo(atLeast) >= 0)
        .map(type -> "'" + type + "'")
        .collect(joining(", ", "(", ")"));
  }
}
