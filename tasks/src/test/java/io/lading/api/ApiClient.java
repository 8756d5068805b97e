package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.lading.StoredJson;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.settings.Settings;
import io.lading.spec.SpecDocument;
import io.lading.testing.TestLake;
import io.lading.testing.Waiting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.http.pathmap.UriTemplatePathSpec;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A server over a lake, and a client that holds every answer to the OpenAPI document. In JSON here,
 * ' stands for ".
 */
final class ApiClient implements AfterEachCallback {
  static final String TOKEN = "the-full-token";
  static final String READ_TOKEN = "the-read-token";
  static final JsonNode DOCUMENT = document();
  private static final HttpClient CLIENT = HttpClient.newHttpClient();
  private static final SchemaRegistry SCHEMAS =
      SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

  record Answer(HttpResponse<String> response) {
    JsonNode expecting(int status) {
      assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
      return StoredJson.parse(response.body());
    }

    String problem(int status) {
      assertThat(header("Content-Type")).as(response.body()).isEqualTo("application/problem+json");
      return expecting(status).path("detail").asText();
    }

    String header(String name) {
      return response.headers().firstValue(name).orElse("");
    }
  }

  final TestLake lake = new TestLake();
  final Set<String> operationsSeen = new HashSet<>();
  ProgressListener listener = new ProgressListener() {};
  ApiServer server;
  private URI url;

  ApiClient() {
    lake.environment.putAll(
        Map.of(
            "LADING_API_TOKEN",
            TOKEN,
            "LADING_API_READ_TOKEN",
            READ_TOKEN,
            "LADING_ALLOWED_SOURCES",
            lake.source.toString(),
            "LADING_WATCH_EVERY",
            "100ms"));
  }

  private static JsonNode document() {
    try {
      return SpecDocument.parse(
          Files.readString(Path.of("src/main/resources/io/lading/api/openapi.yaml")),
          "openapi.yaml");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The first request starts the server, with the lake's variables as they are then. */
  URI url() {
    if (server == null) {
      Settings settings = new Settings(lake.environment);
      StageServices services = lake.services(listener);
      server = new ApiServer(services, services.ledger(), settings, new ApiTokens(settings));
      url = server.listen("127.0.0.1", 0);
    }
    return url;
  }

  void stop() {
    if (server != null) {
      server.close();
      server = null;
    }
  }

  /** The lake's spec, with these assignments. */
  String spec(String... assignments) {
    SpecDocument document = SpecDocument.of(lake.source.toString(), TestLake.NAME);
    Arrays.stream(assignments).forEach(document::set);
    return document.validate().json();
  }

  /** Creates the lake's ingestion, and gives its address. */
  String create(String... assignments) {
    return "/ingestions/" + post("/ingestions", spec(assignments)).expecting(201).path("id");
  }

  JsonNode run(String ingestion) {
    return ended(post(ingestion + "/run", "").expecting(202));
  }

  JsonNode ended(JsonNode run) {
    String address = "/runs/" + run.path("id");
    Waiting.until("the run ends", () -> get(address).hasNonNull("ended_at"));
    return get(address);
  }

  JsonNode get(String path) {
    return send("GET", path, "").expecting(200);
  }

  /** A field of every item, from all pages. */
  List<String> all(String path, String field) {
    List<String> values = new ArrayList<>();
    String cursor = "";
    do {
      JsonNode page = get(path + (path.contains("?") ? "&" : "?") + "cursor=" + cursor);
      page.path("items").forEach(item -> values.add(item.path(field).asText()));
      cursor = page.path("next").asText("");
    } while (!cursor.isEmpty());
    return values;
  }

  Answer post(String path, String body) {
    return send("POST", path, body);
  }

  Answer send(String method, String path, String body) {
    return send(TOKEN, method, ApiRoute.API + path, body);
  }

  Answer send(String token, String method, String path, String body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url() + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')));
    if (!token.isEmpty()) {
      request.header("Authorization", "Bearer " + token);
    }
    Answer answer =
        new Answer(
            CLIENT
                .sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .orTimeout(2, TimeUnit.MINUTES)
                .join());
    for (Map.Entry<String, JsonNode> described : DOCUMENT.path("paths").properties()) {
      JsonNode operation = described.getValue().path(method.toLowerCase(Locale.ROOT));
      if (operation.isObject()
          && new UriTemplatePathSpec(described.getKey()).matches(path.replaceFirst("\\?.*", ""))) {
        check(operation, answer);
      }
    }
    return answer;
  }

  private void check(JsonNode operation, Answer answer) {
    int status = answer.response().statusCode();
    JsonNode described =
        status >= 400
            ? DOCUMENT.at("/components/responses/Problem")
            : operation.at("/responses/" + status);
    assertThat(described.isObject())
        .as("%s is documented to answer %s", operation.path("operationId"), status)
        .isTrue();
    if (status < 400) {
      operationsSeen.add(operation.path("operationId").asText());
    }
    String type = answer.header("Content-Type").replaceFirst(";.*", "");
    if (!described.has("content")) {
      assertThat(answer.response().body()).isEmpty();
      return;
    }
    assertThat(described.path("content").has(type)).as("%s is documented", type).isTrue();
    ObjectNode schema = described.path("content").path(type).path("schema").deepCopy();
    schema.set("components", DOCUMENT.path("components"));
    String body = answer.response().body();
    assertThat(
            SCHEMAS
                .getSchema(schema)
                .validate(type.endsWith("json") ? StoredJson.parse(body) : TextNode.valueOf(body)))
        .as(body)
        .isEmpty();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    stop();
    lake.close();
  }
}
