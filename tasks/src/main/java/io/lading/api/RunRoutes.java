package io.lading.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.IngestionStateException;
import io.lading.QuantityFormat;
import io.lading.ledger.Ledger;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import java.util.List;

/** Starts runs, and reports their progress. */
record RunRoutes(Ledger ledger, SpecAccessPolicy policy, RunLauncher launcher) {
  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.api("POST /ingestions/{id}/run", this::start),
        ApiRoute.api("GET /ingestions/{id}/runs", this::list, "limit", "cursor"),
        ApiRoute.api("GET /ingestions/{id}/runs/{run_id}", this::getOfIngestion),
        ApiRoute.api("POST /runs/{run_id}/abandon", this::abandon),
        ApiRoute.api(
            "GET /runs/{run_id}",
            request -> ApiResponse.ok(request.named("run_id", "run", ledger.apiReports()::run))));
  }

  private ApiResponse start(ApiRequest request) {
    Ingestion ingestion = policy.admit(request.ingestion(ledger));
    Run run =
        launcher.start(
            ingestion, ApiRequest.field(request.fields("date"), "date", QuantityFormat::date));
    return ApiResponse.at(
        202, "/runs/" + run.id(), ledger.apiReports().run(run.id()).orElseThrow());
  }

  private ApiResponse abandon(ApiRequest request) {
    JsonNode run = request.named("run_id", "run", ledger.apiReports()::run);
    if (run.hasNonNull("ended_at")) {
      throw new IngestionStateException("Run %s has ended already.".formatted(run.path("id")));
    }
    long id = run.path("ingestion_id").asLong();
    Ingestion ingestion =
        ledger.ingestions().find(id).orElseThrow(() -> ApiException.notFound("ingestion " + id));
    ledger
        .runs()
        .abandon(ingestion, run.path("run_key").asText(), "It was abandoned through the API.");
    return ApiResponse.ok(request.named("run_id", "run", ledger.apiReports()::run));
  }

  private ApiResponse list(ApiRequest request) {
    return ApiResponse.page(
        ledger
            .apiReports()
            .runs(request.ingestion(ledger), request.numberCursor(), request.limit()));
  }

  private ApiResponse getOfIngestion(ApiRequest request) {
    long ingestion = request.ingestion(ledger).id();
    return ApiResponse.ok(
        request.named(
            "run_id",
            "run",
            id ->
                ledger
                    .apiReports()
                    .run(id)
                    .filter(run -> run.path("ingestion_id").asLong() == ingestion)));
  }
}
