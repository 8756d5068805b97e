package io.lading.api;

import io.lading.ledger.access.AccessRole;
import io.lading.ledger.ingestion.Ingestion;
import java.util.Optional;

/**
 * Whose token a request has.
 *
 * @param tenant empty for the server's own tokens, which see every tenant
 */
record ApiCaller(String name, Optional<String> tenant, AccessRole role) {
  /** For the routes that need no token. */
  static final ApiCaller ANYBODY = new ApiCaller("", Optional.of(""), AccessRole.VIEWER);

  boolean sees(Ingestion ingestion) {
    return tenant.map(ingestion.spec().tenant()::equals).orElse(true);
  }
}
