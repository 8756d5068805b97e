package io.lading.ledger.commit;

import java.util.Set;

/**
 * The source files that have rows in the same partitions as some changed files.
 *
 * @param of the changed files
 */
public record FilesSharingPartitions(Set<String> of, Set<String> paths) {
  public static final FilesSharingPartitions NONE = new FilesSharingPartitions(Set.of(), Set.of());
}
