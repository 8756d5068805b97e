package io.lading.source;

import io.lading.LadingException;
import org.jspecify.annotations.Nullable;

/** A request to the store failed. The file's content is not at fault. */
public final class SourceException extends LadingException {
  /** What the caller can do about it. */
  public enum SourceErrorKind {
    /** The file has another version now: read that one. */
    CHANGED,
    /** The file is gone: skip it until it is listed again. */
    VANISHED,
    /** The file lies in cold storage: skip it until it is restored. */
    ARCHIVED,
    /** The store answers, and says no: somebody may have to grant access. */
    REFUSED,
    /** Anything else: try again later. */
    UNAVAILABLE;

    /** What an error's HTTP status says, when its code says no more. */
    public static SourceErrorKind ofStatus(int status) {
      return status / 100 == 4 && status != 408 && status != 429 ? REFUSED : UNAVAILABLE;
    }
  }

  private final SourceErrorKind kind;

  public SourceException(SourceErrorKind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  /** The message is "what: why." */
  public static SourceException of(
      String what, CloudBucket.Cause cause, @Nullable Exception failure) {
    return new SourceException(
        cause.kind(), what + ": " + cause.why().replaceFirst("\\.*$", "."), failure);
  }

  static SourceException changed(SourceFile file) {
    return new SourceException(
        SourceErrorKind.CHANGED, file.path() + " was overwritten after it was listed.", null);
  }

  static SourceException vanished() {
    return new SourceException(
        SourceErrorKind.VANISHED,
        "It was deleted after it was listed. It loads if it comes back.",
        null);
  }

  public SourceErrorKind kind() {
    return kind;
  }
}
