package io.lading.format;

import io.lading.LadingException;
import org.jspecify.annotations.Nullable;

/**
 * The file's content is at fault, so reading the same bytes again cannot help. The message leaves
 * out the file's name: "line 42: 7 fields, but the header has 6. Fix the file, or ...".
 */
public final class BadFileException extends LadingException {
  /** Becomes the ledger's {@code error_type}. */
  public enum BadFileKind {
    CORRUPT,
    UNSUPPORTED,
    LIMIT_EXCEEDED
  }

  private final BadFileKind kind;

  public BadFileException(BadFileKind kind, String message) {
    this(kind, message, null);
  }

  public BadFileException(BadFileKind kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  /** A record that could have been quarantined. */
  public static BadFileException of(BadRecord record) {
    return new BadFileException(
        BadFileKind.CORRUPT,
        "line %s: %s Fix the file, or set format.bad_records: quarantine."
            .formatted(record.line(), record.reason()));
  }

  public BadFileKind kind() {
    return kind;
  }
}
