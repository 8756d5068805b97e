package io.lading.estimate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.usage.ResourceUsage;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;

/**
 * What a source holds, and what loading it takes.
 *
 * @param ingestion the one whose ledger gave the counts for the files that are loaded
 * @param loadSeconds for the files that are not loaded yet
 * @param notes what it assumes and leaves out
 */
public record LoadEstimate(
    String source,
    Optional<String> ingestion,
    long files,
    long bytes,
    long filesToLoad,
    long bytesToLoad,
    long filesSampled,
    long bytesSampled,
    long rows,
    long tableBytes,
    double loadSeconds,
    MonthOfUse month,
    CloudPrices prices,
    List<String> notes) {
  /**
   * Thirty days of runs.
   *
   * @param measured whether it is the ledger's record, and not a model
   * @param storedBytes the table's size at their end
   */
  public record MonthOfUse(
      boolean measured,
      double runs,
      double files,
      double bytes,
      double storedBytes,
      ResourceUsage usage) {}

  public double storageCost() {
    return prices.ofStorage(month.storedBytes());
  }

  public double computeCost() {
    return prices.ofCompute(month.usage());
  }

  public double requestCost() {
    return prices.ofRequests(month.usage());
  }

  public double monthlyCost() {
    return storageCost() + computeCost() + requestCost();
  }

  public JsonNode toJson() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("source_path", source)
            .put("ingestion", ingestion.orElse(null))
            .put("files", files)
            .put("bytes", bytes)
            .put("files_to_load", filesToLoad)
            .put("bytes_to_load", bytesToLoad)
            .put("files_sampled", filesSampled)
            .put("bytes_sampled", bytesSampled)
            .put("rows", rows)
            .put("table_bytes", tableBytes)
            .put("load_seconds", rounded(loadSeconds, 1))
            .put("monthly_cost", rounded(monthlyCost(), 6));
    json.putObject("month")
        .put("measured", month.measured())
        .put("runs", Math.round(month.runs()))
        .put("files", Math.round(month.files()))
        .put("bytes", Math.round(month.bytes()))
        .put("stored_bytes", Math.round(month.storedBytes()))
        .put("cpu_seconds", rounded(month.usage().cpuSeconds(), 1))
        .put("storage_cost", rounded(storageCost(), 6))
        .put("compute_cost", rounded(computeCost(), 6))
        .put("request_cost", rounded(requestCost(), 6))
        .set("requests", month.usage().requestsAsJson());
    json.putObject("prices")
        .put("currency", prices.currency())
        .put("storage_gb_month", BigDecimal.valueOf(prices.storageGbMonth()))
        .put("cpu_hour", BigDecimal.valueOf(prices.cpuHour()))
        .put("per_1000_writes", BigDecimal.valueOf(prices.thousandWrites()))
        .put("per_1000_reads", BigDecimal.valueOf(prices.thousandReads()));
    notes.forEach(json.putArray("notes")::add);
    return json;
  }

  private static BigDecimal rounded(double number, int places) {
    return BigDecimal.valueOf(number).setScale(places, RoundingMode.HALF_UP);
  }
}
