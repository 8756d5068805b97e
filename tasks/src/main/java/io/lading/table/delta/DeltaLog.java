package io.lading.table.delta;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.table.WarehouseException;
import io.lading.table.WholeFileWriter;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.UUID;
import org.apache.iceberg.Table;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.util.PropertyUtil;

/**
 * A table's Delta log. Each version is the difference between the log and a snapshot that was read
 * after it, so it serves every kind of commit by any writer, and never goes back in time.
 */
public final class DeltaLog {
  /** The table property that turns it on for every ingestion of the table. */
  public static final String PROPERTY = "lading.delta";

  private static final int CHECKPOINT_EVERY = 10;
  private static final int VERSIONS_KEPT = 1000;

  private final Table table;
  private final String location;

  /** Its methods refresh the table. */
  public DeltaLog(Table table) {
    this.table = table;
    this.location = DeltaLogFolder.locationOf(table);
  }

  public static boolean isKeptFor(Table table) {
    return PropertyUtil.propertyAsBoolean(table.properties(), PROPERTY, false);
  }

  public String location() {
    return location;
  }

  /**
   * Brings the log up to date, or throws a {@link DeltaLogException} and leaves it as it is.
   *
   * @param thorough whether to compare the files even if the log says that it is up to date
   */
  public void follow(DeltaVersionClaims claims, boolean thorough) {
    WarehouseException.attempt(
        "write " + location,
        () -> {
          while (!tryToFollow(claims, thorough)) {
            // Another process was first, perhaps with an earlier snapshot.
          }
          return this;
        });
  }

  private boolean tryToFollow(DeltaVersionClaims claims, boolean thorough) throws IOException {
    Optional<DeltaVersionClaims.VersionClaim> last = claims.last();
    // Before the listing, which then shows the claimed version whoever has written it.
    if (last.isPresent()) {
      finish(last.get());
    }
    DeltaLogFolder log = new DeltaLogFolder(table);
    table.refresh();
    if (!isKeptFor(table)
        || (!thorough && DeltaLogDifference.isWrittenFor(table, log.lastCommitInfo()))) {
      return true;
    }
    DeltaLogDifference difference = new DeltaLogDifference(table, log);
    if (difference.describe().isEmpty()
        && DeltaLogDifference.isWrittenFor(table, log.lastCommitInfo())) {
      return true;
    }
    DeltaVersionClaims.VersionClaim claim =
        new DeltaVersionClaims.VersionClaim(
            log.version() + 1, location + "/_staged/" + UUID.randomUUID() + ".tmp");
    WholeFileWriter.write(table.io(), claim.stagedFile(), difference::writeCommit);
    if (!claims.replace(last, claim)) {
      table.io().deleteFile(claim.stagedFile());
      return false;
    }
    finish(claim);
    if (claim.version() - Math.max(0, log.lastCheckpoint()) >= CHECKPOINT_EVERY) {
      long actions =
          DeltaCheckpointFile.write(
              table.io(), log.checkpoint(claim.version()), difference::checkpointActions);
      WholeFileWriter.write(
          table.io(),
          log.checkpointPointer(),
          out ->
              out.write(
                  "{\"version\":%s,\"size\":%s}"
                      .formatted(claim.version(), actions)
                      .getBytes(UTF_8)));
      log.deleteBefore(claim.version() - VERSIONS_KEPT);
    }
    return true;
  }

  /** The staged file is deleted only once its version is written. */
  private void finish(DeltaVersionClaims.VersionClaim claim) throws IOException {
    FileIO io = table.io();
    if (!io.newInputFile(claim.stagedFile()).exists()) {
      return;
    }
    String commit = DeltaLogFolder.commit(location, claim.version());
    try {
      WholeFileWriter.write(
          io,
          commit,
          out -> {
            try (InputStream staged = io.newInputFile(claim.stagedFile()).newStream()) {
              staged.transferTo(out);
            }
          });
      io.deleteFile(claim.stagedFile());
    } catch (IOException | RuntimeException e) {
      // Another process may have finished it meanwhile.
      if (io.newInputFile(claim.stagedFile()).exists()) {
        throw e;
      }
    }
  }

  /**
   * Says how the log differs from the table, and changes nothing. Throws a {@link
   * DeltaLogException} if it cannot follow.
   */
  public Optional<String> difference() {
    return WarehouseException.attempt(
        "read " + location,
        () -> {
          DeltaLogFolder log = new DeltaLogFolder(table);
          table.refresh();
          return new DeltaLogDifference(table, log).describe();
        });
  }

  /** The snapshot that its last version shows. */
  public Optional<Long> snapshotId() {
    return WarehouseException.attempt(
        "read " + location,
        () -> DeltaLogDifference.snapshotOf(new DeltaLogFolder(table).lastCommitInfo()));
  }

  /** Deletes the log, unless somebody else wrote it. */
  public void delete() {
    WarehouseException.attempt(
        "delete " + location,
        () -> {
          DeltaLogFolder log = new DeltaLogFolder(table);
          if (DeltaLogDifference.snapshotOf(log.lastCommitInfo()).isPresent()) {
            log.deleteAll();
          }
          return this;
        });
  }
}
