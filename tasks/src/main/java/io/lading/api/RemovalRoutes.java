package io.lading.api;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.StageServices;
import io.lading.stage.FileUnloader;
import io.lading.upkeep.FileTally;
import io.lading.upkeep.IngestionReset;
import java.util.List;
import java.util.Map;

/**
 * Takes rows out of an ingestion's table. A request without {@code confirm} only says what would
 * go.
 */
record RemovalRoutes(StageServices services) {
  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.api("POST /ingestions/{id}/unload", this::unload).forAdmins(),
        ApiRoute.api("POST /ingestions/{id}/reset", this::reset).forAdmins());
  }

  private ApiResponse unload(ApiRequest request) {
    Ingestion ingestion = request.ingestion(services.ledger());
    Map<String, String> fields = request.fields("path", "confirm");
    boolean confirmed = isConfirmed(fields, ingestion);
    FileUnloader unloader =
        new FileUnloader(request.acting(services), ingestion, FileRoutes.requiredGlob(fields));
    if (confirmed) {
      unloader.run();
    }
    return ApiResponse.ok(answer(confirmed, unloader.selection()));
  }

  private ApiResponse reset(ApiRequest request) {
    Ingestion ingestion = request.ingestion(services.ledger());
    boolean confirmed = isConfirmed(request.fields("confirm"), ingestion);
    IngestionReset reset = new IngestionReset(request.acting(services), ingestion);
    IngestionReset.ResetPlan plan = reset.plan();
    if (confirmed) {
      reset.run();
    }
    return ApiResponse.ok(
        answer(confirmed, plan.files()).set("gone_from_source", json(plan.gone())));
  }

  private static boolean isConfirmed(Map<String, String> fields, Ingestion ingestion) {
    String given = fields.get("confirm");
    if (given != null && !given.equals(ingestion.name())) {
      throw new ApiException(
          400,
          "Invalid confirm '%s': expected the ingestion's name, %s."
              .formatted(given, ingestion.name()));
    }
    return given != null;
  }

  private static ObjectNode answer(boolean done, FileTally removed) {
    return JsonNodeFactory.instance.objectNode().put("done", done).set("removes", json(removed));
  }

  private static ObjectNode json(FileTally tally) {
    ObjectNode json =
        JsonNodeFactory.instance.objectNode().put("files", tally.files()).put("rows", tally.rows());
    tally.examples().forEach(json.putArray("examples")::add);
    return json;
  }
}
