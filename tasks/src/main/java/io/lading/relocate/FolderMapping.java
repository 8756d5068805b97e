package io.lading.relocate;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Gives the new path of a file in a folder that has moved. The innermost folder counts.
 *
 * @param folders the new path of each old one
 */
record FolderMapping(Map<String, String> folders) {
  private static final Pattern LOCAL = Pattern.compile("(file:/*)?(/.*)", Pattern.DOTALL);

  /** Empty if the location is in none of the folders. A {@code file:} at its start stays. */
  Optional<String> find(String location) {
    Matcher local = LOCAL.matcher(location);
    if (!local.matches()) {
      return Optional.empty();
    }
    String scheme = location.substring(0, local.start(2));
    String path = local.group(2) + "/";
    return folders.entrySet().stream()
        .filter(folder -> path.startsWith(prefix(folder.getKey())))
        .max(Comparator.comparingInt(folder -> folder.getKey().length()))
        .map(folder -> prefix(folder.getValue()) + path.substring(prefix(folder.getKey()).length()))
        .map(moved -> scheme + moved.substring(0, moved.length() - 1));
  }

  String apply(String location) {
    return find(location).orElse(location);
  }

  /** With one slash at the end. */
  static String prefix(String folder) {
    return folder.endsWith("/") ? folder : folder + "/";
  }

  /** Empty for a location in a bucket. */
  static Optional<Path> localPath(String location) {
    Matcher local = LOCAL.matcher(location);
    return local.matches() ? Optional.of(Path.of(local.group(2))) : Optional.empty();
  }
}
