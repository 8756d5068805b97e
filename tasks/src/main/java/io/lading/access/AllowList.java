package io.lading.access;

import io.lading.spec.source.SourcePath;
import java.nio.file.Path;
import java.util.Locale;

/** The lists that say what a tenant's specs may access. */
public enum AllowList {
  SOURCES,
  NAMESPACES,
  VARIABLES,
  ENDPOINTS,
  AZURE_ENDPOINTS,
  GCS_ENDPOINTS,
  ROLES,
  QUEUES,
  AFTER_LOAD,
  REQUESTER_PAYS,
  ALERTS,
  /** Its one value is {@code true}. */
  SQL;

  /** The server's variable, which is the default tenant's list. */
  String variable() {
    return this == SQL ? "LADING_ALLOW_SQL" : "LADING_ALLOWED_" + name();
  }

  /** A value as it is stored, so that it means the same in every working directory. */
  String canonical(String value) {
    return this == SOURCES || this == AFTER_LOAD || this == REQUESTER_PAYS
        ? SourcePath.canonical(value, Path.of("")).toString()
        : value;
  }

  /** As users type it, and as the ledger spells it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
