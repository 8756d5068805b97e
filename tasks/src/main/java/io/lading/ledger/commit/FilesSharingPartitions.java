package io.lading.ledger.commit;

import java.util.Set;

/**
 * The files that have rows in the same partitions as some changed ones, as the table says.
 *
 * @param of the changed files
 */
public record FilesSharingPartitions(Set<String> of, Set<String> paths) {
  public static final FilesSharingPartitions NONE = new FilesSharingPartitions(Set.of(), Set.of());
}
