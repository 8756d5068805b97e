package io.lading.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.runtime.StageServices;
import io.lading.upkeep.SchemaChangeApproval;
import java.util.List;
import java.util.function.Supplier;

/** Lists a table's schema versions, and decides those that wait. */
record SchemaRoutes(StageServices services) {
  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.api("GET /ingestions/{id}/schema-versions", this::list, "limit", "cursor"),
        ApiRoute.api("POST /ingestions/{id}/schema-versions/{version_id}/approve", this::approve));
  }

  private ApiResponse list(ApiRequest request) {
    return ApiResponse.page(
        services
            .ledger()
            .apiReports()
            .schemaVersions(
                request.ingestion(services.ledger()), request.numberCursor(), request.limit()));
  }

  private ApiResponse approve(ApiRequest request) {
    Ingestion ingestion = request.ingestion(services.ledger());
    Supplier<JsonNode> version =
        () ->
            request.named(
                "version_id",
                "schema version with the id",
                id -> services.ledger().apiReports().schemaVersion(ingestion, id));
    int number = version.get().path("version").asInt();
    SchemaVersionStore.Action action =
        ApiRequest.choice(
            "action",
            request.fields("action").getOrDefault("action", ""),
            SchemaVersionStore.Action.values());
    long files =
        new SchemaChangeApproval(request.acting(services)).decide(ingestion, number, action);
    boolean rejected = action == SchemaVersionStore.Action.REJECT;
    return ApiResponse.ok(
        JsonNodeFactory.instance
            .objectNode()
            .put("files_requeued", rejected ? 0 : files)
            .put("files_rejected", rejected ? files : 0)
            .set("schema_version", version.get()));
  }
}
