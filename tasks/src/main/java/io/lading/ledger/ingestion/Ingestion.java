package io.lading.ledger.ingestion;

import io.lading.spec.IngestionSpec;

/**
 * A registered spec.
 *
 * @param specRevision goes up when the spec changes how files are read
 */
public record Ingestion(
    long id, IngestionSpec spec, int specRevision, IngestionOwner owner, boolean paused) {
  public String name() {
    return spec.name();
  }
}
