package io.lading.api;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.lading.QuantityFormat;
import io.lading.ledger.file.FileStatus;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.report.DeliveryReports;
import io.lading.ledger.report.FileSearch;
import io.lading.runtime.StageServices;
import io.lading.spec.source.PathGlob;
import io.lading.upkeep.FileReloader;
import io.lading.upkeep.IngestionActions;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds files and deliveries, and queues files again or gives them up. */
record FileRoutes(StageServices services) {
  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.api(
            "GET /ingestions/{id}/files",
            this::search,
            "status",
            "run_id",
            "path",
            "prefix",
            "limit",
            "cursor"),
        ApiRoute.api("POST /ingestions/{id}/retry", this::retry),
        ApiRoute.api("POST /ingestions/{id}/reload", this::reload),
        ApiRoute.api("POST /ingestions/{id}/dismiss", this::dismiss),
        ApiRoute.api("POST /ingestions/{id}/confirm-deletes", this::confirmDeletes).forAdmins(),
        ApiRoute.api(
            "GET /ingestions/{id}/deliveries",
            this::deliveries,
            "scope",
            "all",
            "limit",
            "cursor"));
  }

  private ApiResponse search(ApiRequest request) {
    Ingestion ingestion = request.ingestion(services.ledger());
    FileSearch.Filter filter =
        new FileSearch.Filter(
            request
                .text("status")
                .map(status -> ApiRequest.choice("status", status, FileStatus.values())),
            request.number("run_id", Long.MAX_VALUE),
            request.text("prefix").map(prefix -> whole(ingestion, prefix)).orElse(""),
            request.text("path").orElse(""));
    Optional<String> cursor =
        filter.run().isPresent() ? request.numberCursor().map(String::valueOf) : request.cursor();
    return ApiResponse.page(
        services.ledger().fileSearch().find(ingestion, filter, cursor, request.limit()));
  }

  private ApiResponse retry(ApiRequest request) {
    IngestionActions actions = request.actions(services);
    return ApiResponse.requeued(
        actions.retry(
            ApiRequest.field(
                request.fields("path"), "path", path -> whole(actions.ingestion(), path))));
  }

  private ApiResponse reload(ApiRequest request) {
    Ingestion ingestion = request.ingestion(services.ledger());
    Map<String, String> fields = request.fields("path", "date");
    if (fields.isEmpty()) {
      throw new ApiException(
          400,
          "Say which files, with a glob in path, or with date. For all of them: {\"path\": \"**\"}");
    }
    return ApiResponse.requeued(
        FileReloader.queue(
            request.acting(services),
            ingestion,
            ApiRequest.field(fields, "path", PathGlob::new),
            ApiRequest.field(fields, "date", QuantityFormat::date)));
  }

  private ApiResponse dismiss(ApiRequest request) {
    long files = request.actions(services).dismiss(requiredGlob(request.fields("path"))).files();
    return ApiResponse.ok(JsonNodeFactory.instance.objectNode().put("files_dismissed", files));
  }

  static PathGlob requiredGlob(Map<String, String> fields) {
    return ApiRequest.field(fields, "path", PathGlob::new)
        .orElseThrow(() -> new ApiException(400, "Say which files, with a glob in path."));
  }

  private ApiResponse confirmDeletes(ApiRequest request) {
    long files = request.actions(services).confirmDeletes();
    return ApiResponse.ok(JsonNodeFactory.instance.objectNode().put("files_confirmed", files));
  }

  private ApiResponse deliveries(ApiRequest request) {
    Optional<String> all = request.text("all");
    if (all.filter(flag -> !flag.matches("true|false")).isPresent()) {
      throw new ApiException(400, "Invalid all: expected true or false.");
    }
    return ApiResponse.page(
        services
            .ledger()
            .deliveryReports()
            .page(
                request.ingestion(services.ledger()),
                new DeliveryReports.DeliveryFilter(
                    request.text("scope").orElse(""), all.equals(Optional.of("true"))),
                request.numberCursor(),
                request.limit()));
  }

  /** A path may be given whole, or from the source on. */
  private static String whole(Ingestion ingestion, String path) {
    return path.matches("(?s)(/|\\w+://).*")
        ? path
        : ingestion.spec().source().path().prefix() + path;
  }
}
