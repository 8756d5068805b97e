package io.lading.source;

import java.io.InputStream;
import java.util.Optional;
import java.util.function.Consumer;

/** A folder, a prefix or a single file. Safe to share between threads. */
public interface FileSource extends AutoCloseable {
  /**
   * Hands over each file whose path below the source starts with the prefix, in no set order.
   * Markers, hidden files and the work in progress of other tools are left out.
   *
   * @throws SourceException if the source does not exist or cannot be listed whole
   */
  void list(String prefix, Consumer<SourceFile> files);

  /** The file as it is now. */
  Optional<SourceFile> find(String path);

  /**
   * Exactly this version's bytes. Opening and reading throw {@link SourceException}: a stream that
   * comes to its end has never mixed versions or stopped short.
   */
  InputStream open(SourceFile file);

  /** Throws {@link SourceException} if the store as a whole is out of reach. */
  void probe();

  @Override
  void close();
}
