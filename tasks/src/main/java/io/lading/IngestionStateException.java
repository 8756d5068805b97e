package io.lading;

/** What was asked is well formed, but the ingestion is not in a state that allows it. */
public final class IngestionStateException extends SpecException {
  public IngestionStateException(String message) {
    super(message);
  }
}
