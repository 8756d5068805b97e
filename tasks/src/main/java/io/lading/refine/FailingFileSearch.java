package io.lading.refine;

import io.lading.LadingException;
import io.lading.OutageException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Finds, by halving, the files whose rows make the transforms fail. */
final class FailingFileSearch {
  /** If this many files fail before any passes, the transforms are at fault and not the files. */
  private static final int MOST_FAILURES_BEFORE_A_PASS = 20;

  private final Consumer<Set<String>> transforms;
  private final Map<String, String> reasons = new TreeMap<>();
  private boolean anyPassed;

  /**
   * @param transforms runs them on these files' rows
   */
  FailingFileSearch(Consumer<Set<String>> transforms) {
    this.transforms = transforms;
  }

  /** Why each such file fails, by path. Empty unless the other files pass together. */
  Map<String, String> among(Set<String> files) {
    search(files.stream().sorted().toList());
    List<String> others = files.stream().filter(file -> !reasons.containsKey(file)).toList();
    return anyPassed && !reasons.isEmpty() && failure(others).isEmpty() ? reasons : Map.of();
  }

  private void search(List<String> files) {
    if (!anyPassed && reasons.size() >= MOST_FAILURES_BEFORE_A_PASS) {
      return;
    }
    Optional<String> failure = failure(files);
    if (failure.isEmpty()) {
      anyPassed = true;
    } else if (files.size() == 1) {
      reasons.put(files.get(0), failure.get());
    } else {
      // The later half first, since an earlier run may have left many bad files before a good one.
      search(files.subList(files.size() / 2, files.size()));
      search(files.subList(0, files.size() / 2));
    }
  }

  private Optional<String> failure(List<String> files) {
    try {
      transforms.accept(Set.copyOf(files));
      return Optional.empty();
    } catch (OutageException e) {
      throw e;
    } catch (LadingException e) {
      return Optional.of(LadingException.reason(e));
    }
  }
}
