package io.lading.ledger.report;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Optional;

/**
 * One page of a longer list.
 *
 * @param next the key after which the list goes on, unless this is its end
 */
public record ReportPage(List<JsonNode> items, Optional<String> next) {
  /** From a query that asked for one row more than the limit. */
  static ReportPage of(List<JsonNode> rows, int limit, String key) {
    return rows.size() > limit
        ? new ReportPage(
            rows.subList(0, limit), Optional.of(rows.get(limit - 1).path(key).asText()))
        : new ReportPage(rows, Optional.empty());
  }
}
