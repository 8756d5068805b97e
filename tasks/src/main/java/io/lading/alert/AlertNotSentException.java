package io.lading.alert;

import io.lading.LadingException;

/** A receiver did not accept an alert. The message contains neither its URL nor its response. */
public final class AlertNotSentException extends LadingException {
  private final boolean partial;

  AlertNotSentException(String message) {
    this(message, false);
  }

  AlertNotSentException(String message, boolean partial) {
    super(message);
    this.partial = partial;
  }

  /** Whether some of its addresses did take it, and would get it twice from another attempt. */
  public boolean isPartial() {
    return partial;
  }
}
