package io.lading.table.delta;

import java.util.Optional;

/**
 * Decides which process's content a version of one log gets. Not every store can refuse to replace
 * a file, so a process first claims the version for a file that it has staged. Whoever then writes
 * that version copies that file.
 */
public interface DeltaVersionClaims {
  /** A version, and the file that holds its content until it is in the log. */
  record VersionClaim(long version, String stagedFile) {}

  Optional<VersionClaim> last();

  /** Whether the claim is now the last one. It is refused if another has come since that one. */
  boolean replace(Optional<VersionClaim> last, VersionClaim next);
}
