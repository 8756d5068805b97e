package io.lading.ledger.access;

import java.util.Locale;

/** What a token may do. Each role includes those before it. */
public enum AccessRole {
  /** Reads the ledger. */
  VIEWER,
  /** Runs ingestions, decides on their files and schemas, and previews rows. */
  OPERATOR,
  /** Changes specs, and removes rows. */
  ADMIN;

  public boolean includes(AccessRole other) {
    return compareTo(other) >= 0;
  }

  /** As users type it, and as the ledger spells it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
