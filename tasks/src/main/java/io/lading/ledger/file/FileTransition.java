package io.lading.ledger.file;

import static io.lading.ledger.file.FileStatus.FAILED;
import static io.lading.ledger.file.FileStatus.PENDING;
import static io.lading.ledger.file.FileStatus.PERMANENTLY_SKIPPED;
import static io.lading.ledger.file.FileStatus.PROCESSING;
import static io.lading.ledger.file.FileStatus.SKIPPED;
import static io.lading.ledger.file.FileStatus.STAGED;
import static io.lading.ledger.file.FileStatus.SUCCESS;
import static java.util.stream.Collectors.joining;

import java.util.Arrays;

/**
 * Every way in which a file's status may change. A new file starts as {@code PENDING}, and no other
 * class writes SQL that sets the status.
 *
 * <p>A statement may change any number of files. If one of them has a status that the transition
 * does not start from, PostgreSQL refuses the whole statement.
 */
public enum FileTransition {
  /** A worker claims the file. */
  CLAIM(from(PENDING), to(PROCESSING)),

  /** The file's rows are in its batch's data files. */
  STAGE(from(PROCESSING), to(STAGED)),

  /** The table has the commit with the file's rows. */
  PUBLISH(from(STAGED), toUnlessChanged(SUCCESS)),

  /** The table already had the claimed version. */
  FIND_LOADED(from(PROCESSING), toUnlessChanged(SUCCESS)),

  /** The claimed version cannot be read. */
  FAIL_CLAIMED(from(PROCESSING), toUnlessChanged(FAILED)),

  /** The claimed version is gone, is not wanted, or is held for a schema decision. */
  SKIP_CLAIMED(from(PROCESSING), toUnlessChanged(SKIPPED)),

  /** The claim ends without a result: it was given up or taken over, or the read is repeated. */
  RELEASE(from(PROCESSING), to(PENDING)),

  /** The staged data files cannot be published, so the file is read again. */
  SEND_BACK(from(STAGED), to(PENDING)),

  /** A repair or a reset gives up all work in progress. */
  CANCEL(from(PROCESSING, STAGED), to(PENDING)),

  /** Too many workers have died while reading the file. */
  FAIL_QUEUED(from(PENDING), to(FAILED)),

  /** The file is too large or too old, or another part of its delivery did not load. */
  SKIP_QUEUED(from(PENDING), to(SKIPPED)),

  /** The file is no longer wanted: its delivery is superseded, or goes on without it. */
  SET_ASIDE(from(PENDING, FAILED, SKIPPED), to(SKIPPED)),

  /** The file has left the source or is not data, and the table has none of its rows. */
  REMOVE(from(PENDING, SUCCESS, FAILED, SKIPPED), to(SKIPPED)),

  /** The user rejected the schema change that the file was held for. */
  REJECT(from(SKIPPED), to(PERMANENTLY_SKIPPED)),

  /** The user has given up on a file that did not load. */
  DISMISS(from(FAILED, SKIPPED), to(PERMANENTLY_SKIPPED)),
  /** The user has had the file's rows taken out. */
  UNLOAD(from(PENDING, SUCCESS, FAILED, SKIPPED, PERMANENTLY_SKIPPED), to(PERMANENTLY_SKIPPED)),
  /** A file that did not load is tried again. */
  RETRY(from(FAILED, SKIPPED), to(PENDING)),

  /**
   * The file has a new version, or its rows are to be replaced. A file that is being read or is
   * staged keeps its status for now: the transition that ends that work queues it again.
   */
  REQUEUE(
      from(FileStatus.values()),
      "CASE WHEN f.status IN %s THEN f.status ELSE %s END"
          .formatted(from(PROCESSING, STAGED), to(PENDING))),

  /** The file is read again because it has to be published together with other files. */
  QUEUE_WITH_OTHERS(from(SUCCESS, SKIPPED), to(PENDING)),

  /**
   * A loaded file that was queued only for other files' sake is not needed, and stays as it was.
   */
  RESTORE_COMPANION(from(PENDING, PROCESSING), to(SUCCESS));

  private final String assignment;

  FileTransition(String from, String to) {
    // The column's CHECK constraint refuses the ELSE text, and quotes it in its error.
    this.assignment =
        "status = CASE WHEN f.status IN %s THEN %s ELSE '%s is not allowed from ' || f.status END"
            .formatted(from, to, name());
  }

  /**
   * An UPDATE of {@code processed_files f} that makes this transition.
   *
   * @param rest the other assignments, at least one, and the clauses that follow them
   */
  public String update(String rest) {
    return "UPDATE processed_files f " + set(rest);
  }

  /** The same from SET onwards, for an INSERT's {@code ON CONFLICT DO UPDATE}. */
  public String set(String rest) {
    return "SET " + assignment + ",\n" + rest;
  }

  private static String from(FileStatus... statuses) {
    return Arrays.stream(statuses).map(FileTransition::to).collect(joining(", ", "(", ")"));
  }

  private static String to(FileStatus status) {
    return "'" + status + "'";
  }

  /** A file that changed or was queued again after it was claimed goes back to the queue. */
  private static String toUnlessChanged(FileStatus status) {
    return "CASE WHEN f.generation = f.claimed_generation THEN %s ELSE %s END"
        .formatted(to(status), to(PENDING));
  }
}
