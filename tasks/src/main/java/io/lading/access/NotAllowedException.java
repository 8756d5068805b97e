package io.lading.access;

import io.lading.SpecException;

/** A spec from the API reaches for something that its tenant is not allowed. */
public final class NotAllowedException extends SpecException {
  NotAllowedException(String message) {
    super(message);
  }
}
