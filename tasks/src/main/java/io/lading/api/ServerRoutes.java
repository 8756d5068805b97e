package io.lading.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.lading.ledger.access.AccessRole;
import io.lading.runtime.HealthProbe;
import io.lading.runtime.StageServices;
import io.lading.spec.SpecDocument;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Serves health, metrics, the OpenAPI document and the web page. */
record ServerRoutes(StageServices services) {
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "svg", "image/svg+xml");

  List<ApiRoute> routes() {
    JsonNode description =
        SpecDocument.parse(new String(resource("openapi.yaml"), UTF_8), "openapi.yaml");
    HealthProbe ledger = HealthProbe.ofLedger(services);
    HealthProbe catalog = HealthProbe.ofCatalog(services);
    return List.of(
        ApiRoute.open("/health", request -> health(ledger, catalog)),
        ApiRoute.open(ApiRoute.API + "/health", request -> health(ledger, catalog)),
        ApiRoute.open("/health/ledger", request -> health(ledger)),
        ApiRoute.guarded(
            "GET /metrics",
            request -> PrometheusMetrics.scrape(services.ledger(), request.caller())),
        ApiRoute.api("GET /openapi.json", request -> ApiResponse.ok(description)),
        ApiRoute.api("GET /token", request -> describe(request.caller())),
        // A browser sends no token for a page. These files hold no data, and ask for one.
        ApiRoute.open("/", request -> asset("index.html")),
        ApiRoute.open("/assets/{file}", request -> asset(request.segment("file"))));
  }

  private static ApiResponse describe(ApiCaller caller) {
    return ApiResponse.ok(
        JsonNodeFactory.instance
            .objectNode()
            .put("name", caller.name())
            .put("tenant", caller.tenant().orElse(null))
            .put("role", caller.role().toString())
            .put("may_write", caller.role().includes(AccessRole.OPERATOR)));
  }

  private static ApiResponse health(HealthProbe... probes) {
    List<CompletableFuture<Boolean>> checks = Stream.of(probes).map(HealthProbe::isUsable).toList();
    for (int i = 0; i < probes.length; i++) {
      if (!checks.get(i).join()) {
        throw new ApiException(
            503, probes[i].service() + " cannot be used. The server's log says why.");
      }
    }
    return ApiResponse.ok(JsonNodeFactory.instance.objectNode().put("status", "ok"));
  }

  private static ApiResponse asset(String name) {
    String type = TYPES.get(name.replaceFirst("^[a-z-]+\\.", ""));
    if (type == null) {
      throw ApiException.notFound("such file");
    }
    return ApiResponse.of(type, resource("page/" + name));
  }

  private static byte[] resource(String name) {
    try (InputStream in = ServerRoutes.class.getResourceAsStream(name)) {
      if (in == null) {
        throw ApiException.notFound("such file");
      }
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
