package io.lading.ledger.report;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.ledger.db.LedgerDatabase;
import java.util.List;
import java.util.Optional;

/** The queries that list the audit log, the tokens and the tenants. */
public final class AccessReports {
  /**
   * Which entries to list.
   *
   * @param withAccess whether those about tokens and tenants are among them
   */
  public record AuditFilter(
      Optional<String> tenant, Optional<String> ingestion, boolean withAccess) {}

  private final JsonRowQueries rows;

  public AccessReports(LedgerDatabase database) {
    this.rows = new JsonRowQueries(database);
  }

  /** The newest first. */
  public ReportPage audit(AuditFilter filter, Optional<Long> before, int limit) {
    return ReportPage.of(
        rows.list(
            """
        SELECT id, recorded_at, actor, channel, tenant, ingestion, action, details, completed FROM audit_log
        WHERE tenant = coalesce(?, tenant) AND ingestion IS NOT DISTINCT FROM coalesce(?, ingestion)
          AND (? OR ingestion IS NOT NULL) AND id < ?
        ORDER BY id DESC LIMIT ?
        """,
            filter.tenant().orElse(null),
            filter.ingestion().orElse(null),
            filter.withAccess(),
            before.orElse(Long.MAX_VALUE),
            limit + 1L),
        limit,
        "id");
  }

  public List<JsonNode> tokens() {
    return rows.list(
        """
        SELECT name, tenant, role, created_at, expires_at, revoked_at,
          CASE WHEN revoked_at IS NOT NULL THEN 'revoked' WHEN expires_at <= now() THEN 'expired' ELSE 'valid' END AS status
        FROM api_tokens ORDER BY tenant, name
        """);
  }

  public List<JsonNode> tenants() {
    return rows.list(
        """
        SELECT name, coalesce(allowed, '{}') AS allowed, created_at,
          (SELECT count(*) FROM ingestions WHERE tenant = t.name AND deleted_at IS NULL) AS ingestions
        FROM tenants t ORDER BY name
        """);
  }
}
