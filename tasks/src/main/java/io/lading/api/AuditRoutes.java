package io.lading.api;

import io.lading.ledger.Ledger;
import io.lading.ledger.access.AccessRole;
import io.lading.ledger.report.AccessReports;
import java.util.List;
import java.util.Optional;

/**
 * Lists the audit log of a token's tenant. Only an admin sees the entries about tokens and the
 * tenant itself.
 */
record AuditRoutes(Ledger ledger) {
  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.api("GET /audit", request -> list(request, Optional.empty()), "limit", "cursor"),
        ApiRoute.api(
            "GET /ingestions/{id}/audit",
            request -> list(request, Optional.of(request.ingestion(ledger).name())),
            "limit",
            "cursor"));
  }

  private ApiResponse list(ApiRequest request, Optional<String> ingestion) {
    ApiCaller caller = request.caller();
    return ApiResponse.page(
        ledger
            .accessReports()
            .audit(
                new AccessReports.AuditFilter(
                    caller.tenant(), ingestion, caller.role() == AccessRole.ADMIN),
                request.numberCursor(),
                request.limit()));
  }
}
