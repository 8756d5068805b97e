package io.lading;

/** The request is valid, but the ingestion's present state does not allow it. */
public final class IngestionStateException extends SpecException {
  public IngestionStateException(String message) {
    super(message);
  }
}
