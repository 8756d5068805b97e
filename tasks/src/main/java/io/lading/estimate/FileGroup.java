package io.lading.estimate;

import io.lading.source.SourceFile;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Files of one name ending and about one size, which are taken to be alike. It keeps a random few
 * of them.
 */
final class FileGroup {
  private static final int KEPT = 3000;

  private final List<SourceFile> sample = new ArrayList<>();
  private final SplittableRandom random = new SplittableRandom(0);
  private long files;
  private long bytes;

  /** Sizes in one group differ by a factor of 16 at most. */
  static String keyOf(SourceFile file) {
    String ending = file.path().replaceFirst("(?s).*?((\\.\\p{Alpha}\\w{1,7}){0,2})$", "$1");
    return ending + " " + Long.numberOfLeadingZeros(file.size()) / 4;
  }

  /** Each file has the same chance of being kept, and the kept ones are in random order. */
  void add(SourceFile file) {
    files++;
    bytes += file.size();
    long place = random.nextLong(files);
    if (sample.size() < KEPT) {
      sample.add(file);
      Collections.swap(sample, (int) place, sample.size() - 1);
    } else if (place < KEPT) {
      sample.set((int) place, file);
    }
  }

  long files() {
    return files;
  }

  long bytes() {
    return bytes;
  }

  /** A kept file that has not been taken yet. */
  synchronized Optional<SourceFile> take() {
    return sample.isEmpty() ? Optional.empty() : Optional.of(sample.remove(sample.size() - 1));
  }

  synchronized boolean hasMore() {
    return !sample.isEmpty();
  }
}
