package io.lading.ledger.db;

import io.lading.LadingException;
import org.jspecify.annotations.Nullable;

/** The database failed, or stayed out of reach. No file is at fault. */
public final class LedgerException extends LadingException {
  public LedgerException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
