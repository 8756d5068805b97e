package io.lading.home;

import io.lading.SpecException;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.SourcePath;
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

  /** A spec file may still name the old folder, whose files would all look new. */
  public void refuseReturn(IngestionSpec stored, IngestionSpec next) {
    SourcePath wanted = next.source().path();
    if (next.name().equals(ingestion)
        && wanted.overlaps(SourcePath.of(formerSource))
        && !wanted.overlaps(stored.source().path())) {
      throw new SpecException(
          "The ingestion %s has moved with its home, and now reads %s. The files of %s would be loaded twice, so give it the new path."
              .formatted(ingestion, stored.source().path(), wanted));
    }
  }
}
