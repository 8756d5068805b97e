package io.lading.table;

import io.lading.settings.Settings;
import io.lading.spec.source.SourcePath;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The folders of the warehouse and of the embedded ledger, whose files are never loaded. */
public final class OwnFolders {
  private final List<String> folders;

  public OwnFolders(Settings settings) {
    this.folders =
        Stream.concat(
                settings.warehousePaths().stream().map(SourcePath::prefix),
                Stream.of(settings.home().resolve("postgres") + "/"))
            .toList();
  }

  /** Whether a path is in one of them, in a source that happens to hold it. */
  public boolean hold(String path, SourcePath source) {
    for (String folder : folders) {
      if (path.startsWith(folder) && !source.prefix().startsWith(folder)) {
        return true;
      }
    }
    return false;
  }

  public Predicate<String> within(SourcePath source) {
    return path -> hold(path, source);
  }
}
