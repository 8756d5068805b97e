package io.lading.home;

import org.jspecify.annotations.Nullable;

/**
 * How an ingestion follows its files to the place where they went with the home.
 *
 * @param id names the commits that give the rows their new paths
 * @param fromFolder the folder that has moved, with the source in it; it is now {@code toFolder}
 * @param source the new {@code source.path}
 * @param archive the new {@code source.after_load.move_to}; null if that stays as it is
 */
public record SourceMove(
    String id,
    String ingestion,
    String fromFolder,
    String toFolder,
    String formerSource,
    String source,
    @Nullable String archive) {

  /** False if only the archive has moved. */
  public boolean changesSource() {
    return !formerSource.equals(source);
  }
}
