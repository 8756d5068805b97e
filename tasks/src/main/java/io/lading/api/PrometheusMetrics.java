package io.lading.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.ledger.Ledger;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Prometheus metrics. They come from the ledger, so pods that lived for seconds are counted. */
final class PrometheusMetrics {
  private static final List<String> HEALTH =
      List.of("healthy", "new", "stale", "attention", "failing", "paused");

  private final List<JsonNode> ingestions;

  private PrometheusMetrics(List<JsonNode> ingestions) {
    this.ingestions = ingestions;
  }

  static ApiResponse scrape(Ledger ledger, ApiCaller caller) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      PrometheusTextFormatWriter.create()
          .write(
              text, new PrometheusMetrics(ledger.apiReports().metricRows(caller.tenant())).all());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return ApiResponse.of(PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
  }

  private MetricSnapshots all() {
    return MetricSnapshots.of(
        counter(
            "runs",
            "Runs that have ended.",
            byStatus(
                "SUCCESS", "runs_succeeded", "PARTIAL", "runs_partial", "FAILED", "runs_failed")),
        counter(
            "files",
            "Files of the runs that have ended.",
            byStatus(
                "SUCCESS",
                "files_processed",
                "FAILED",
                "files_failed",
                "SKIPPED",
                "files_skipped")),
        counter("records", "Rows loaded.", one("records_ingested")),
        counter("rejected_records", "Records put in the rejects table.", one("records_rejected")),
        counter("read_bytes", "Bytes of the files loaded.", one("bytes_read")),
        gauge(
            "ledger_files",
            "Files by their status now.",
            byStatus(
                "SUCCESS",
                "now_loaded",
                "PENDING",
                "now_pending",
                "FAILED",
                "now_failed",
                "SKIPPED",
                "now_skipped")),
        gauge(
            "pending_schema_versions",
            "Schema changes that wait for a decision.",
            one("pending_schema_versions")),
        gauge(
            "deliveries",
            "Deliveries that are not in the table yet. The overdue ones also count as waiting.",
            byStatus(
                "WAITING",
                "deliveries_waiting",
                "OVERDUE",
                "deliveries_overdue",
                "FAILED",
                "deliveries_failed")),
        gauge(
            "expired_leases",
            "Claims of dead or frozen workers that nobody has taken over.",
            one("expired_leases")),
        gauge(
            "undelivered_alerts",
            "Alerts that a receiver has not taken.",
            one("undelivered_alerts")),
        gauge("last_load_timestamp_seconds", "When a run last loaded a file.", one("last_loaded")),
        gauge(
            "last_new_file_timestamp_seconds",
            "When a new or changed file was last found.",
            one("last_new_file")),
        gauge("last_run_timestamp_seconds", "When the last run ended.", one("last_run_ended")),
        gauge("last_run_duration_seconds", "How long the last run took.", one("last_run_seconds")),
        gauge(
            "open_run_age_seconds",
            "The age of the oldest run that has not ended, or 0.",
            one("open_run_seconds")),
        health());
  }

  private static Map<Labels, String> one(String column) {
    return Map.of(Labels.EMPTY, column);
  }

  private static Map<Labels, String> byStatus(String... statusesAndColumns) {
    Map<Labels, String> columns = new HashMap<>();
    for (int i = 0; i < statusesAndColumns.length; i += 2) {
      columns.put(Labels.of("status", statusesAndColumns[i]), statusesAndColumns[i + 1]);
    }
    return columns;
  }

  /** It is there with 0 before the first run, so that Prometheus sees the first increase. */
  private MetricSnapshot counter(String name, String help, Map<Labels, String> columns) {
    CounterSnapshot.Builder counter = CounterSnapshot.builder().name("lading_" + name).help(help);
    for (JsonNode row : ingestions) {
      columns.forEach(
          (labels, column) ->
              counter.dataPoint(
                  CounterSnapshot.CounterDataPointSnapshot.builder()
                      .labels(of(row).merge(labels))
                      .value(row.path(column).asDouble())
                      .build()));
    }
    return counter.build();
  }

  /** What has never happened has no value. */
  private MetricSnapshot gauge(String name, String help, Map<Labels, String> columns) {
    GaugeSnapshot.Builder gauge = GaugeSnapshot.builder().name("lading_" + name).help(help);
    for (JsonNode row : ingestions) {
      columns.forEach(
          (labels, column) -> {
            if (row.hasNonNull(column)) {
              gauge.dataPoint(point(of(row).merge(labels), row.path(column).asDouble()));
            }
          });
    }
    return gauge.build();
  }

  private MetricSnapshot health() {
    GaugeSnapshot.Builder gauge =
        GaugeSnapshot.builder().name("lading_health").help("1 for the ingestion's present health.");
    for (JsonNode row : ingestions) {
      HEALTH.forEach(
          health ->
              gauge.dataPoint(
                  point(
                      of(row).add("health", health),
                      row.path("health").asText().equals(health) ? 1 : 0)));
    }
    return gauge.build();
  }

  private static GaugeSnapshot.GaugeDataPointSnapshot point(Labels labels, double value) {
    return GaugeSnapshot.GaugeDataPointSnapshot.builder().labels(labels).value(value).build();
  }

  private static Labels of(JsonNode row) {
    return Labels.of("ingestion", row.path("ingestion").asText());
  }
}
