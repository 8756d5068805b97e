package io.lading.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.IngestionStateException;
import io.lading.QuantityFormat;
import io.lading.access.SpecAccessPolicy;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.runtime.StageServices;
import io.lading.upkeep.IngestionActions;
import java.util.List;
import java.util.Optional;

/** Starts runs, and reports their progress. */
record RunRoutes(StageServices services, SpecAccessPolicy policy, RunLauncher launcher) {
  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.api("POST /ingestions/{id}/run", this::start),
        ApiRoute.api("GET /ingestions/{id}/runs", this::list, "limit", "cursor"),
        ApiRoute.api("GET /ingestions/{id}/runs/{run_id}", this::getOfIngestion),
        ApiRoute.api("POST /runs/{run_id}/abandon", this::abandon),
        ApiRoute.api("GET /runs/{run_id}", request -> ApiResponse.ok(run(request))));
  }

  private ApiResponse start(ApiRequest request) {
    Ingestion ingestion = policy.admit(request.ingestion(services.ledger()));
    Run run =
        launcher.start(
            ingestion, ApiRequest.field(request.fields("date"), "date", QuantityFormat::date));
    return ApiResponse.at(
        202,
        "/runs/" + run.id(),
        services.ledger().apiReports().run(Optional.empty(), run.id()).orElseThrow());
  }

  private ApiResponse abandon(ApiRequest request) {
    JsonNode run = run(request);
    if (run.hasNonNull("ended_at")) {
      throw new IngestionStateException("Run %s has ended already.".formatted(run.path("id")));
    }
    long id = run.path("ingestion_id").asLong();
    Ingestion ingestion =
        services
            .ledger()
            .ingestions()
            .find(id)
            .orElseThrow(() -> ApiException.notFound("ingestion " + id));
    new IngestionActions(request.acting(services), ingestion)
        .abandonRun(run.path("run_key").asText(), "It was abandoned through the API.");
    return ApiResponse.ok(run(request));
  }

  private ApiResponse list(ApiRequest request) {
    return ApiResponse.page(
        services
            .ledger()
            .apiReports()
            .runs(request.ingestion(services.ledger()), request.numberCursor(), request.limit()));
  }

  private ApiResponse getOfIngestion(ApiRequest request) {
    long ingestion = request.ingestion(services.ledger()).id();
    return ApiResponse.ok(
        request.named(
            "run_id",
            "run",
            id ->
                services
                    .ledger()
                    .apiReports()
                    .run(request.caller().tenant(), id)
                    .filter(run -> run.path("ingestion_id").asLong() == ingestion)));
  }

  private JsonNode run(ApiRequest request) {
    return request.named(
        "run_id", "run", id -> services.ledger().apiReports().run(request.caller().tenant(), id));
  }
}
