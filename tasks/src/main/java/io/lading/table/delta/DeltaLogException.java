package io.lading.table.delta;

import io.lading.LadingException;

/** The Delta log cannot show the table as it is, until somebody changes the table or the log. */
public final class DeltaLogException extends LadingException {
  DeltaLogException(String message) {
    super(message);
  }
}
