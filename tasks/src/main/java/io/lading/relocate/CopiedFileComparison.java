package io.lading.relocate;

import io.lading.LadingException;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.relocate.SourcePathStore.RecordedFile;
import io.lading.source.ContentDigest;
import io.lading.source.FileSource;
import io.lading.source.LocalSource;
import io.lading.source.SourceFile;
import io.lading.spec.source.SourcePath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * Tells whether a source file in a new place is the version that the ledger has. A local version is
 * a size and a time, and many ways of copying change the time.
 */
final class CopiedFileComparison {
  /** What the file in the new place is. */
  enum Likeness {
    /** It is missing, or has other bytes. */
    OTHER,
    SAME,
    /** It has the same size, and neither a checksum nor the original is there to compare with. */
    SAME_SIZE
  }

  private final FileSource disk = new LocalSource(SourcePath.of("/"), true);
  private final FolderMapping mapping;

  CopiedFileComparison(FolderMapping mapping) {
    this.mapping = mapping;
  }

  Optional<SourceFile> copyOf(RecordedFile file) {
    return mapping.find(file.version().path()).flatMap(disk::find);
  }

  Likeness compare(RecordedFile file) {
    FileVersion known = file.version();
    SourceFile copy = copyOf(file).filter(found -> found.size() == known.size()).orElse(null);
    if (copy == null) {
      return Likeness.OTHER;
    } else if (copy.version().equals(known.etag())) {
      return Likeness.SAME;
    }
    try {
      if (file.digest().isPresent()) {
        return ContentDigest.of(disk, copy).equals(file.digest()) ? Likeness.SAME : Likeness.OTHER;
      }
      Optional<SourceFile> original = disk.find(known.path());
      if (original.isPresent()) {
        boolean equal = Files.mismatch(Path.of(known.path()), Path.of(copy.path())) < 0;
        if (original.get().version().equals(known.etag())) {
          return equal ? Likeness.SAME : Likeness.OTHER;
        } else if (equal && original.get().modified().isBefore(copy.modified())) {
          // It had changed before it was copied.
          return Likeness.OTHER;
        }
      }
    } catch (IOException e) {
      throw new LadingException(
          "Cannot read %s: %s".formatted(copy.path(), LadingException.reason(e)), e);
    }
    return isRoundedTime(known, copy) ? Likeness.SAME : Likeness.SAME_SIZE;
  }

  /** Archives and some file systems keep a time only to the second. */
  private static boolean isRoundedTime(FileVersion known, SourceFile copy) {
    boolean wholeSecond = copy.modified().truncatedTo(ChronoUnit.SECONDS).equals(copy.modified());
    Duration precision = wholeSecond ? Duration.ofSeconds(2) : Duration.ofMillis(1);
    return Duration.between(known.modified(), copy.modified()).abs().compareTo(precision) < 0;
  }
}
