package io.lading;

import org.jspecify.annotations.Nullable;

/** Work could not finish, for a reason that the message explains to the user in one line. */
public class LadingException extends RuntimeException {
  public LadingException(String message) {
    super(message);
  }

  public LadingException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** The first line of the innermost cause's message, which is where libraries say what broke. */
  public static String reason(Throwable error) {
    String reason = error.getClass().getSimpleName();
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof OutOfMemoryError) {
        return ProcessCapacity.OUT_OF_MEMORY;
      }
      String message = cause.getMessage();
      if (message != null && !message.isBlank()) {
        reason = message.strip().lines().findFirst().orElseThrow();
      }
      if (cause instanceof LadingException) {
        break;
      }
    }
    return reason;
  }
}
