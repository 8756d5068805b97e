package io.lading.source.s3;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Tells from an object's description whether it has to be restored before it can be read. */
final class S3ColdStorage {
  /** GLACIER_IR is read like any other class. */
  private static final List<String> COLD_CLASSES = List.of("GLACIER", "DEEP_ARCHIVE");

  private S3ColdStorage() {}

  static boolean mayBeArchived(S3Object listed) {
    return isCold(listed.storageClassAsString());
  }

  /**
   * For a listing that has the restore status. It does not show the archive tiers of
   * Intelligent-Tiering, unless a restore is under way.
   */
  static boolean isArchived(S3Object listed) {
    return listed.restoreStatus() == null
        ? mayBeArchived(listed)
        : Boolean.TRUE.equals(listed.restoreStatus().isRestoreInProgress());
  }

  static boolean isArchived(HeadObjectResponse head) {
    return (head.archiveStatusAsString() != null || isCold(head.storageClassAsString()))
        && !Objects.toString(head.restore(), "").matches("(?s).*ongoing-request=\"?false.*");
  }

  private static boolean isCold(@Nullable String storageClass) {
    return storageClass != null && COLD_CLASSES.contains(storageClass);
  }
}
