package io.lading.ledger.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.usage.ResourceUsage;
import java.time.Duration;
import java.util.UUID;

/** Records what runs use, and adds it up for estimates. */
public final class RunUsageStore {
  /**
   * What an ingestion's measured runs have used.
   *
   * @param span from the start of the first of them until now
   */
  public record UsageTotals(
      long runs,
      Duration span,
      long files,
      long bytesRead,
      long bytesWritten,
      ResourceUsage usage) {}

  private final LedgerDatabase database;

  public RunUsageStore(LedgerDatabase database) {
    this.database = database;
  }

  /** Replaces what this stage has reported before. */
  public void record(Run run, UUID stage, ResourceUsage usage) {
    ObjectNode report = JsonNodeFactory.instance.objectNode();
    report
        .putObject(stage.toString())
        .put("cpu", usage.cpuSeconds())
        .set("requests", usage.requestsAsJson());
    database.ifReachable(
        handle ->
            handle
                .createUpdate(
                    """
        UPDATE runs SET (usage_by_stage, cpu_seconds, requests) = (
          SELECT stages, (SELECT round(sum(CAST(value ->> 'cpu' AS numeric)), 2) FROM jsonb_each(stages)),
            (SELECT jsonb_object_agg(key, total) FROM (
              SELECT kind.key, sum(CAST(kind.value AS bigint)) AS total
              FROM jsonb_each(stages) stage, jsonb_each_text(stage.value -> 'requests') kind GROUP BY 1) kinds)
          FROM (SELECT usage_by_stage || CAST(:report AS jsonb) AS stages) merged)
        WHERE id = :run
        """)
                .bind("report", report.toString())
                .bind("run", run.id())
                .execute());
  }

  /** Of all runs that have ended. */
  public UsageTotals total(Ingestion ingestion) {
    return total(ingestion, "true");
  }

  /** Of the last 30 days, without the first load, which says nothing about a usual day. */
  public UsageTotals recent(Ingestion ingestion) {
    return total(
        ingestion,
        "ended_at > now() - interval '30 days' AND id > (SELECT min(id) FROM runs WHERE ingestion_id = :ingestion AND files_processed > 0)");
  }

  private UsageTotals total(Ingestion ingestion, String condition) {
    return database.statements(
        handle ->
            handle
                .createQuery(
                    """
        WITH measured AS (SELECT * FROM runs WHERE ingestion_id = :ingestion AND ended_at IS NOT NULL AND cpu_seconds > 0 AND %s)
        SELECT count(*), extract(epoch FROM now() - min(started_at)), sum(files_processed), sum(bytes_read), sum(bytes_written), sum(cpu_seconds),
          (SELECT coalesce(jsonb_object_agg(key, total), '{}') FROM (
            SELECT key, sum(CAST(value AS bigint)) AS total FROM measured, jsonb_each_text(requests) GROUP BY 1) kinds)
        FROM measured
        """
                        .formatted(condition))
                .bind("ingestion", ingestion.id())
                .map(
                    (row, context) -> {
                      JsonNode requests = StoredJson.parse(row.getString(7));
                      return new UsageTotals(
                          row.getLong(1),
                          Duration.ofSeconds((long) row.getDouble(2)),
                          row.getLong(3),
                          row.getLong(4),
                          row.getLong(5),
                          ResourceUsage.of(
                              row.getDouble(6), kind -> requests.path(kind.key()).asDouble()));
                    })
                .one());
  }
}
