package io.lading.home;

import io.lading.source.FileSource;
import io.lading.source.SourceException;
import io.lading.source.SourceFile;
import io.lading.spec.source.SourcePath;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Lets a copy of a home read the original's source files, and never move or delete them. It holds
 * whatever the spec says, because the copy's spec files are the original's.
 */
public final class SharedSourceGuard implements FileSource {
  private final FileSource source;
  private final List<SourcePath> shared;
  private final HomeLocation location;

  private SharedSourceGuard(FileSource source, List<SourcePath> shared, HomeLocation location) {
    this.source = source;
    this.shared = shared;
    this.location = location;
  }

  public static FileSource around(FileSource source, List<String> shared, HomeLocation location) {
    return shared.isEmpty()
        ? source
        : new SharedSourceGuard(source, shared.stream().map(SourcePath::of).toList(), location);
  }

  @Override
  public boolean delete(SourceFile file) {
    return source.delete(own(file));
  }

  @Override
  public boolean move(SourceFile file, String target) {
    return source.move(own(file), target);
  }

  private SourceFile own(SourceFile file) {
    if (shared.stream().anyMatch(path -> path.contains(file.path()))) {
      throw new SourceException(
          SourceException.SourceErrorKind.REFUSED,
          "This home is a copy, and the original may still need %s. If the original is no longer used, run: %s"
              .formatted(file.path(), location.command("relocate --take-over")),
          null);
    }
    return file;
  }

  @Override
  public void list(String prefix, Consumer<SourceFile> files) {
    source.list(prefix, files);
  }

  @Override
  public Optional<SourceFile> find(String path) {
    return source.find(path);
  }

  @Override
  public InputStream open(SourceFile file) {
    return source.open(file);
  }

  @Override
  public void probe() {
    source.probe();
  }

  @Override
  public void close() {
    source.close();
  }
}
