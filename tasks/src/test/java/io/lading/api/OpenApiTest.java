package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.ledger.Ledger;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunRequest;
import io.lading.testing.TestLake;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class OpenApiTest {
  @RegisterExtension final ApiClient api = new ApiClient();

  @Test
  void theDocumentHasEveryRouteWithItsParametersAndNoOther() {
    List<String> documented = new ArrayList<>();
    for (Map.Entry<String, JsonNode> path : api.get("/openapi.json").path("paths").properties()) {
      for (Map.Entry<String, JsonNode> operation : path.getValue().properties()) {
        List<String> query =
            operation
                .getValue()
                .path("parameters")
                .valueStream()
                .map(
                    reference ->
                        ApiClient.DOCUMENT.at(reference.path("$ref").asText().substring(1)))
                .filter(parameter -> parameter.path("in").asText().equals("query"))
                .map(parameter -> parameter.path("name").asText())
                .toList();
        documented.add(
            operation.getKey().toUpperCase(Locale.ROOT)
                + " "
                + path.getKey()
                + query
                + operation.getValue().has("security"));
      }
    }

    assertThat(api.server.routes())
        .filteredOn(
            route -> !List.of("/", "/assets/{file}").contains(route.path().getDeclaration()))
        .map(
            route ->
                route.method() + " " + route.path().getDeclaration() + route.query() + route.open())
        .containsExactlyInAnyOrderElementsOf(documented);
  }

  @Test
  void everyOperationAnswersAsDocumented() {
    api.lake.numbers("a.json", 1);
    api.lake.write("bad.json", "{broken");
    String ingestion = api.create();
    JsonNode run = api.run(ingestion);
    api.lake.write("text.json", "{'n':'many'}");
    api.run(ingestion);
    JsonNode version = api.get(ingestion + "/schema-versions").at("/items/0/id");

    for (String path :
        List.of(
            "",
            "/runs",
            "/runs/" + run.path("id"),
            "/files",
            "/daily-volume",
            "/deliveries",
            "/audit")) {
      api.get(ingestion + path);
    }
    List.of("/ingestions", "/audit", "/token", "/health", "/openapi.json").forEach(api::get);
    List.of("/health", "/health/ledger", "/metrics")
        .forEach(path -> api.send(ApiClient.TOKEN, "GET", path, ""));
    List.of("/preview", "/test-connection", "/estimate")
        .forEach(path -> api.post(path, api.spec()));
    for (String path :
        List.of(
            "/preview",
            "/test-connection",
            "/estimate",
            "/pause",
            "/resume",
            "/retry",
            "/confirm-deletes")) {
      api.post(ingestion + path, "");
    }
    api.post(ingestion + "/reload", "{'path':'**'}");
    api.post(ingestion + "/schema-versions/" + version + "/approve", "{'action':'merge'}");
    api.post(ingestion + "/dismiss", "{'path':'bad.json'}");
    api.post(ingestion + "/unload", "{'path':'a.json'}");
    api.post(ingestion + "/reset", "");
    Ledger ledger = api.lake.services().ledger();
    Run lost =
        ledger
            .runs()
            .open(
                ledger.ingestions().named(TestLake.NAME),
                new RunRequest("lost", "manual", Optional.empty(), false, false));
    assertThat(
            api.post("/runs/" + lost.id() + "/abandon", "").expecting(200).path("status").asText())
        .isEqualTo("FAILED");
    api.send("PUT", ingestion, api.spec());
    api.send("DELETE", ingestion, "");

    assertThat(api.operationsSeen)
        .containsExactlyInAnyOrderElementsOf(ApiClient.DOCUMENT.findValuesAsText("operationId"));
  }
}
