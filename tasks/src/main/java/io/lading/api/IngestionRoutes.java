package io.lading.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.ledger.report.ReportPage;
import io.lading.runtime.StageServices;
import io.lading.upkeep.SpecRegistration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Creates, reads, changes, pauses and deletes ingestions. */
record IngestionRoutes(StageServices services, SpecAccessPolicy policy) {
  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.api("GET /ingestions", this::list, "label", "limit", "cursor"),
        ApiRoute.api("POST /ingestions", this::create),
        ApiRoute.api(
            "GET /ingestions/{id}",
            request -> ApiResponse.ok(describe(request.ingestion(services.ledger())))),
        ApiRoute.api("PUT /ingestions/{id}", this::replace),
        ApiRoute.api("DELETE /ingestions/{id}", this::delete),
        ApiRoute.api("POST /ingestions/{id}/pause", request -> pause(request, true)),
        ApiRoute.api("POST /ingestions/{id}/resume", request -> pause(request, false)),
        ApiRoute.api("GET /ingestions/{id}/daily-volume", this::dailyVolume, "days"));
  }

  private ApiResponse list(ApiRequest request) {
    Map<String, String> labels = new HashMap<>();
    for (String label : request.all("label")) {
      String[] parts = label.split("=", 2);
      if (parts.length < 2) {
        throw new ApiException(400, "Invalid label '%s': expected KEY=VALUE.".formatted(label));
      }
      labels.put(parts[0], parts[1]);
    }
    return ApiResponse.page(
        services.ledger().apiReports().ingestions(labels, request.cursor(), request.limit()));
  }

  private ApiResponse create(ApiRequest request) {
    Ingestion created = registration(request).create();
    return ApiResponse.at(201, "/ingestions/" + created.id(), describe(created));
  }

  private ApiResponse replace(ApiRequest request) {
    Ingestion ingestion = request.ingestion(services.ledger());
    return ApiResponse.ok(describe(registration(request).replace(ingestion)));
  }

  private ApiResponse delete(ApiRequest request) {
    services.ledger().ingestions().delete(request.ingestion(services.ledger()), IngestionOwner.API);
    return ApiResponse.nothing();
  }

  private ApiResponse pause(ApiRequest request, boolean paused) {
    Ingestion ingestion = request.ingestion(services.ledger());
    services.ledger().ingestions().pause(ingestion, paused);
    return ApiResponse.ok(describe(ingestion));
  }

  private ApiResponse dailyVolume(ApiRequest request) {
    int days = request.number("days", 366).orElse(30L).intValue();
    return ApiResponse.page(
        new ReportPage(
            services.ledger().apiReports().dailyVolume(request.ingestion(services.ledger()), days),
            Optional.empty()));
  }

  private SpecRegistration registration(ApiRequest request) {
    return new SpecRegistration(services, policy.admit(request.body()));
  }

  private JsonNode describe(Ingestion ingestion) {
    return services
        .ledger()
        .apiReports()
        .ingestion(ingestion.id())
        .orElseThrow(() -> ApiException.notFound("ingestion " + ingestion.id()));
  }
}
