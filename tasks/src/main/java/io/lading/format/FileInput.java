package io.lading.format;

import java.io.IOException;
import java.io.InputStream;

/** One version of one file. */
public interface FileInput {
  /** The file's path below the source, for its extension. */
  String name();

  long size();

  /**
   * The bytes from the start; may be called again. When the store fails, this and the stream throw
   * an unchecked exception, which is not the file's fault: readers let it pass as it is.
   */
  InputStream open() throws IOException;
}
