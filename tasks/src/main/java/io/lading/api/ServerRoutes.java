package io.lading.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.lading.ledger.Ledger;
import io.lading.spec.SpecDocument;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/** Serves health, metrics, the OpenAPI document and the web page. */
record ServerRoutes(Ledger ledger) {
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "svg", "image/svg+xml");

  List<ApiRoute> routes() {
    JsonNode description =
        SpecDocument.parse(new String(resource("openapi.yaml"), UTF_8), "openapi.yaml");
    return List.of(
        ApiRoute.open("/health", request -> health()),
        ApiRoute.open(ApiRoute.API + "/health", request -> health()),
        ApiRoute.guarded("GET /metrics", request -> PrometheusMetrics.scrape(ledger)),
        ApiRoute.api("GET /openapi.json", request -> ApiResponse.ok(description)),
        ApiRoute.api(
            "GET /token",
            request ->
                ApiResponse.ok(
                    JsonNodeFactory.instance
                        .objectNode()
                        .put("may_write", request.permission() == ApiTokens.Permission.WRITE))),
        // A browser sends no token for a page. These files hold no data, and ask for one.
        ApiRoute.open("/", request -> asset("index.html")),
        ApiRoute.open("/assets/{file}", request -> asset(request.segment("file"))));
  }

  private ApiResponse health() {
    ledger.apiReports().ping();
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
