package io.lading.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.access.SpecAccessPolicy;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.ledger.report.ReportPage;
import io.lading.runtime.StageServices;
import io.lading.spec.IngestionSpec;
import io.lading.upkeep.IngestionActions;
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
        ApiRoute.api("POST /ingestions", this::create).forAdmins(),
        ApiRoute.api(
            "GET /ingestions/{id}",
            request -> ApiResponse.ok(describe(request.ingestion(services.ledger())))),
        ApiRoute.api("PUT /ingestions/{id}", this::replace).forAdmins(),
        ApiRoute.api("DELETE /ingestions/{id}", this::delete).forAdmins(),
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
        services
            .ledger()
            .apiReports()
            .ingestions(request.caller().tenant(), labels, request.cursor(), request.limit()));
  }

  private ApiResponse create(ApiRequest request) {
    IngestionSpec spec = request.spec(policy);
    if (request.caller().tenant().isPresent()) {
      policy.requireOwnName(spec);
      services.ledger().ingestions().requireFreeOfOtherTenants(spec);
    }
    Ingestion created = new SpecRegistration(request.acting(services), spec).create();
    return ApiResponse.at(201, "/ingestions/" + created.id(), describe(created));
  }

  private ApiResponse replace(ApiRequest request) {
    Ingestion ingestion = request.ingestion(services.ledger());
    IngestionSpec spec =
        policy.admit(request.body(), request.caller().tenant(), ingestion.spec().tenant());
    if (request.caller().tenant().isPresent()
        && spec.name().equals(ingestion.name())
        && !spec.table().name().equals(ingestion.spec().table().name())) {
      services.ledger().ingestions().requireFreeOfOtherTenants(spec);
    }
    return ApiResponse.ok(
        describe(new SpecRegistration(request.acting(services), spec).replace(ingestion)));
  }

  private ApiResponse delete(ApiRequest request) {
    request.actions(services).delete(IngestionOwner.API);
    return ApiResponse.nothing();
  }

  private ApiResponse pause(ApiRequest request, boolean paused) {
    IngestionActions actions = request.actions(services);
    actions.pause(paused);
    return ApiResponse.ok(describe(actions.ingestion()));
  }

  private ApiResponse dailyVolume(ApiRequest request) {
    int days = request.number("days", 366).orElse(30L).intValue();
    return ApiResponse.page(
        new ReportPage(
            services.ledger().apiReports().dailyVolume(request.ingestion(services.ledger()), days),
            Optional.empty()));
  }

  private JsonNode describe(Ingestion ingestion) {
    return services
        .ledger()
        .apiReports()
        .ingestion(ingestion.id())
        .orElseThrow(() -> ApiException.notFound("ingestion " + ingestion.id()));
  }
}
