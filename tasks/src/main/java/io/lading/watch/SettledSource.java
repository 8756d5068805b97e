package io.lading.watch;

import io.lading.source.FileSource;
import io.lading.source.SourceFile;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A source whose listings leave out the files that may still be being written. Its users share it,
 * so only its owner closes the source behind it.
 */
record SettledSource(FileSource source, Duration settle) implements FileSource {
  @Override
  public void list(String prefix, Consumer<SourceFile> files) {
    // A time that is far in the future says nothing about a writer.
    source.list(
        prefix,
        file -> {
          if (Duration.between(file.modified(), Instant.now()).abs().compareTo(settle) >= 0) {
            files.accept(file);
          }
        });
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
  public boolean delete(SourceFile file) {
    return source.delete(file);
  }

  @Override
  public boolean move(SourceFile file, String target) {
    return source.move(file, target);
  }

  @Override
  public void probe() {
    source.probe();
  }

  @Override
  public void close() {}
}
