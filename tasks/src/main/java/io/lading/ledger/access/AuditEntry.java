package io.lading.ledger.access;

import io.lading.ledger.ingestion.Ingestion;
import java.util.Map;
import java.util.Optional;

/**
 * One change, as the audit log describes it.
 *
 * @param details texts, numbers and lists of texts. An absent {@link Optional} is left out.
 */
public record AuditEntry(
    String action, String tenant, Optional<String> ingestion, Map<String, ?> details) {
  public static AuditEntry of(Ingestion ingestion, String action, Map<String, ?> details) {
    return new AuditEntry(
        action, ingestion.spec().tenant(), Optional.of(ingestion.name()), details);
  }
}
