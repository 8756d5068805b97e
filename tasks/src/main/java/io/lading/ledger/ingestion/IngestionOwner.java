package io.lading.ledger.ingestion;

import java.util.Locale;

/** Who may change an ingestion's spec, or delete it. */
public enum IngestionOwner {
  /** A spec file, or the command line. */
  FILE,
  API;

  /** As the ledger spells it. */
  String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
