package io.lading.format.bytes;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** The files inside a zip or tar archive, one after another. */
public interface Archive extends Closeable {
  /** Moves to the next file and gives its name. Empty after the last. */
  Optional<String> next() throws IOException;

  /** The bytes of the current file. */
  DecompressedContent open() throws IOException;

  /** "zip" or "tar". */
  String kind();

  default List<String> warnings() {
    return List.of();
  }
}
