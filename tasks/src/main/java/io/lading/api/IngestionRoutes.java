package io.lading.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.ledger.report.ReportPage;
import io.lading.runtime.Services;
import io.lading.spec.IngestionSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Creates, reads, changes, pauses and deletes ingestions. */
record IngestionRoutes(Services services, SpecAccessPolicy policy) {
  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.api("GET /ingestions", this::list, "label", "limit", "cursor"),
        ApiRoute.api("POST /ingestions", this::create),
        ApiRoute.api(
            "GET /ingestions/{id}",
            call -> ApiResponse.ok(describe(call.ingestion(services.ledger())))),
        ApiRoute.api("PUT /ingestions/{id}", this::replace),
        ApiRoute.api("DELETE /ingestions/{id}", this::delete),
        ApiRoute.api("POST /ingestions/{id}/pause", call -> pause(call, true)),
        ApiRoute.api("POST /ingestions/{id}/resume", call -> pause(call, false)),
        ApiRoute.api("GET /ingestions/{id}/daily-volume", this::dailyVolume, "days"));
  }

  private ApiResponse list(ApiRequest call) {
    Map<String, String> labels = new HashMap<>();
    for (String label : call.all("label")) {
      String[] parts = label.split("=", 2);
      if (parts.length < 2) {
        throw new ApiException(400, "Invalid label '%s': expected KEY=VALUE.".formatted(label));
      }
      labels.put(parts[0], parts[1]);
    }
    return ApiResponse.page(
        services.ledger().apiReports().ingestions(labels, call.cursor(), call.limit()));
  }

  private ApiResponse create(ApiRequest call) {
    Ingestion created = services.ledger().ingestions().create(spec(call));
    return ApiResponse.at(201, "/ingestions/" + created.id(), describe(created));
  }

  private ApiResponse replace(ApiRequest call) {
    return ApiResponse.ok(
        describe(
            services.ledger().ingestions().replace(call.ingestion(services.ledger()), spec(call))));
  }

  private ApiResponse delete(ApiRequest call) {
    services.ledger().ingestions().delete(call.ingestion(services.ledger()), IngestionOwner.API);
    return ApiResponse.nothing();
  }

  private ApiResponse pause(ApiRequest call, boolean paused) {
    Ingestion ingestion = call.ingestion(services.ledger());
    services.ledger().ingestions().pause(ingestion, paused);
    return ApiResponse.ok(describe(ingestion));
  }

  private ApiResponse dailyVolume(ApiRequest call) {
    int days = call.number("days", 366).orElse(30L).intValue();
    return ApiResponse.page(
        new ReportPage(
            services.ledger().apiReports().dailyVolume(call.ingestion(services.ledger()), days),
            Optional.empty()));
  }

  private IngestionSpec spec(ApiRequest call) {
    return services.checkTransforms(policy.admit(call.body()));
  }

  private JsonNode describe(Ingestion ingestion) {
    return services
        .ledger()
        .apiReports()
        .ingestion(ingestion.id())
        .orElseThrow(() -> ApiException.notFound("ingestion " + ingestion.id()));
  }
}
