package io.lading;

import org.jspecify.annotations.Nullable;

/** Something that the work needs has failed, and may come back. No source file is at fault. */
public class OutageException extends LadingException {
  public OutageException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
