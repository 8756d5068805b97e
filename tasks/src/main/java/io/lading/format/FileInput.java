package io.lading.format;

import io.lading.SpareCores;
import java.io.IOException;
import java.io.InputStream;

/** The name, size and bytes of the file that a reader is given. */
public interface FileInput {
  /** The file's path below the source, for its extension. */
  String name();

  long size();

  /**
   * The bytes from the start; may be called again. When the store fails, this and the stream throw
   * an unchecked exception, which is not the file's fault: readers let it pass as it is.
   */
  InputStream open() throws IOException;

  default ReadHints hints() {
    return ReadHints.NONE;
  }

  /** The cores that may help to read it. */
  default SpareCores spareCores() {
    return SpareCores.NONE;
  }
}
