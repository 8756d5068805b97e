package io.lading.source;

import java.util.Arrays;
import java.util.regex.Pattern;

/** Recognises the files that other tools leave among data files, such as {@code _SUCCESS}. */
public final class IgnoredFileNames {
  private static final Pattern FILE =
      Pattern.compile(
          "_SUCCESS|_(common_)?metadata|_(started|committed)_\\w+|.*_\\$folder\\$|.*\\._COPYING_|",
          Pattern.DOTALL);

  private IgnoredFileNames() {}

  static boolean isIgnoredFolder(String name) {
    return name.startsWith(".") || name.equals("_temporary") || name.equals("_spark_metadata");
  }

  /** A listing asks of every file, and nearly all pass this. */
  private static boolean mayBeIgnored(String path) {
    return path.isEmpty()
        || path.startsWith(".")
        || path.startsWith("_")
        || path.contains("/.")
        || path.contains("/_")
        || path.endsWith("/")
        || path.endsWith("$")
        || path.endsWith("_");
  }

  /** Whether a listing leaves out the file with this path below the source. */
  public static boolean isIgnored(String relativePath) {
    if (!mayBeIgnored(relativePath)) {
      return false;
    }
    String[] names = relativePath.split("/", -1);
    return FILE.matcher(names[names.length - 1]).matches()
        || Arrays.stream(names).anyMatch(IgnoredFileNames::isIgnoredFolder);
  }
}
