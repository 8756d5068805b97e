package io.lading.source;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** Lists the start of a source, without waiting for the whole listing of a large bucket. */
public final class SourceSample {
  private static final int FILES = 5000;

  private static final class ListedEnough extends RuntimeException {}

  private SourceSample() {}

  /** The first few thousand files that the test accepts. */
  public static List<SourceFile> of(FileSource source, Predicate<SourceFile> wanted) {
    return of(source, "", wanted, FILES);
  }

  public static List<SourceFile> of(
      FileSource source, String prefix, Predicate<SourceFile> wanted, int limit) {
    List<SourceFile> listed = new ArrayList<>();
    listUntil(
        source, prefix, file -> wanted.test(file) && listed.add(file) && listed.size() == limit);
    return listed;
  }

  /** Those of the paths that are among the first files of a listing, by path. */
  public static Map<String, SourceFile> among(
      FileSource source, String prefix, Set<String> paths, long mostListed) {
    Map<String, SourceFile> found = new HashMap<>();
    AtomicLong listed = new AtomicLong();
    listUntil(
        source,
        prefix,
        file -> {
          if (paths.contains(file.path())) {
            found.put(file.path(), file);
          }
          return found.size() == paths.size() || listed.incrementAndGet() >= mostListed;
        });
    return found;
  }

  private static void listUntil(FileSource source, String prefix, Predicate<SourceFile> isLast) {
    try {
      source.list(
          prefix,
          file -> {
            if (isLast.test(file)) {
              throw new ListedEnough();
            }
          });
    } catch (ListedEnough expected) {
      // A listing has no other way to stop.
    }
  }
}
