package io.lading.format.bytes;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The files inside a zip or tar archive, one after another. */
public interface Archive extends Closeable {
  /** What operating systems and jobs leave beside the data. */
  Pattern NOT_DATA = Pattern.compile("(^|/)(__MACOSX/|\\.[^./]|\\._|_SUCCESS$|Thumbs\\.db$)");

  /** Moves to the next file and gives its name. Empty after the last. */
  Optional<String> next() throws IOException;

  /** The bytes of the current file. */
  DecompressedContent open() throws IOException;

  /** Describes the archive, given the description of its first file if it has one. */
  String description(Optional<String> first);

  default List<String> warnings() {
    return List.of();
  }
}
