package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecurityTest {
  @RegisterExtension final ApiClient api = new ApiClient();
  private final TestLake lake = api.lake;

  @Test
  void everyRouteButHealthAndThePageNeedsATokenAndWritingNeedsTheFullOne() {
    api.create();
    List<String> open = new ArrayList<>();
    for (ApiRoute route : api.server.routes()) {
      String path =
          route.path().getDeclaration().replace("{file}", "main.js").replaceAll("\\{.*?}", "1");
      if (api.send("", route.method(), path, "").response().statusCode() != 401) {
        open.add(path);
      } else {
        assertThat(
                api.send(ApiClient.TOKEN + "x", route.method(), path, "")
                    .header("WWW-Authenticate"))
            .isEqualTo("Bearer");
        assertThat(api.send(ApiClient.READ_TOKEN, route.method(), path, "").response().statusCode())
            .as(path)
            .isIn(route.method().equals("GET") ? List.of(200, 404) : List.of(403));
      }
    }

    assertThat(open)
        .containsExactlyInAnyOrder(
            "/health", "/health/ledger", "/api/v1/health", "/", "/assets/main.js");
    api.send("", "GET", "/nowhere", "").problem(401);
    assertThat(api.get("/ingestions/1").path("paused").asBoolean()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          source.path=s3://landing/inbox-2                  | LADING_ALLOWED_SOURCES
          source.path=s3://landing/inbox/../private         | LADING_ALLOWED_SOURCES
          source.date_layout="../{yyyy}{MM}{dd}"            | leads out of
          source.s3.endpoint=http://127.0.0.1:10            | LADING_ALLOWED_ENDPOINTS
          source.queue=http://127.0.0.1:1/000/theirs        | LADING_ALLOWED_QUEUES
          source={path: "gs://landing/a", gcs: {endpoint: "http://127.0.0.1:1"}}       | LADING_ALLOWED_GCS_ENDPOINTS
          source={path: "abfss://c@a.dfs.example", azure: {endpoint: "http://127.0.0.1:1"}} | LADING_ALLOWED_AZURE_ENDPOINTS
          source={path: "gs://landing/a", gcs: {credentials_variable: OURS}}           | LADING_ALLOWED_VARIABLES
          source={path: "wasbs://c@a.blob.example/x", azure: {sas_variable: OURS}}     | LADING_ALLOWED_VARIABLES
          source.path=abfss://c@a.dfs.example.other/x       | LADING_ALLOWED_SOURCES
          source.s3.requester_pays=true                     | LADING_ALLOWED_REQUESTER_PAYS
          source.s3.role_arn=arn:aws:iam::1:role/admin      | LADING_ALLOWED_ROLES
          source.s3={access_key_variable: KEY, secret_key_variable: LADING_DB_PASSWORD} | LADING_ALLOWED_VARIABLES
          alerts=[{type: pagerduty, key_variable: LADING_API_TOKEN}]    | LADING_ALLOWED_VARIABLES
          alerts=[{type: webhook, url: "http://127.0.0.1:1/hooks-2"}]   | LADING_ALLOWED_ALERTS
          alerts=[{type: webhook, url: "http://127.0.0.1:1/hooks/../x"}] | LADING_ALLOWED_ALERTS
          alerts=[{type: pagerduty, key_variable: KEY, url: "http://127.0.0.1:10/hooks"}] | LADING_ALLOWED_ALERTS
          alerts=[{type: email, to: a@notexample.com}]      | LADING_ALLOWED_ALERTS
          transforms=[{sql: select * from input}]           | LADING_ALLOW_SQL
          table={name: raw.a, mode: merge, keys: [id], delete_when: "id in (select id from hr.pay)"} | LADING_ALLOW_SQL
          source.after_load={action: delete}                | LADING_ALLOWED_AFTER_LOAD
          source={path: "s3://landing/inbox/spool", after_load: {action: move, move_to: "s3://landing/private"}} | LADING_ALLOWED_AFTER_LOAD
          table.properties.write.data.path=/elsewhere       | write.data.path cannot be set
          table.name=finance.payroll                        | LADING_ALLOWED_NAMESPACES
          """)
  void aSpecReachesOnlyWhatTheOperatorAllows(String assignment, String refusal) {
    lake.environment.putAll(
        Map.of(
            "LADING_ALLOWED_SOURCES",
            "s3://landing/inbox/,gs://landing,abfss://c@a.dfs.example",
            "LADING_ALLOWED_ENDPOINTS",
            "http://127.0.0.1:1",
            "LADING_ALLOWED_VARIABLES",
            "KEY, SECRET",
            "LADING_ALLOWED_ALERTS",
            "http://127.0.0.1:1/hooks,@example.com",
            "LADING_ALLOWED_NAMESPACES",
            "raw",
            "LADING_ALLOWED_REQUESTER_PAYS",
            "s3://landing/inbox/paid",
            "LADING_ALLOWED_AFTER_LOAD",
            "s3://landing/inbox/spool",
            "AWS_ENDPOINT_URL",
            "http://127.0.0.1:1"));
    String ingestion =
        api.create(
            "source.path=s3://landing/inbox/a",
            "source.s3={endpoint: \"http://127.0.0.1:1/\", access_key_variable: KEY, secret_key_variable: SECRET}",
            "alerts=[{type: email, to: a@example.com}, {type: webhook, url: \"http://127.0.0.1:1/hooks/a\"}]",
            "table.properties={comment: hello, write.parquet.compression-codec: gzip}");
    String spec = api.spec("source.path=s3://landing/inbox/a", assignment);

    for (String path : List.of("/ingestions", "/preview", "/test-connection", "/estimate")) {
      assertThat(api.post(path, spec).problem(403)).contains(refusal);
    }
    assertThat(api.send("PUT", ingestion, spec).problem(403)).contains(refusal);
  }

  @Test
  void aSpecMayAcceptChargesWhereTheOperatorAllowsThem() {
    lake.environment.put("LADING_ALLOWED_SOURCES", "s3://landing");
    lake.environment.put("LADING_ALLOWED_REQUESTER_PAYS", "s3://landing/paid");

    api.post(
            "/ingestions",
            api.spec("source.path=s3://landing/paid/a", "source.s3.requester_pays=true"))
        .expecting(201);
  }

  @Test
  void noSourceIsAllowedUntilTheOperatorNamesOneAndSqlOnceTheOperatorSaysSo() {
    lake.environment.put("LADING_ALLOW_SQL", "true");
    String ingestion = api.create("transforms=[{sql: select * from input}]");
    api.stop();
    lake.environment.remove("LADING_ALLOWED_SOURCES");

    assertThat(api.post(ingestion + "/run", "").problem(403))
        .contains("Start it with LADING_ALLOWED_SOURCES");
    api.post(ingestion + "/preview", "").problem(403);
  }

  @Test
  void linksDoNotLeadOutOfTheAllowedSources() throws IOException {
    Path outside = Files.createDirectory(lake.root.resolve("private"));
    Files.writeString(outside.resolve("secret.json"), "{\"n\":666}");
    lake.numbers("own.json", 1);
    Files.createSymbolicLink(lake.source.resolve("folder"), outside);
    Files.createSymbolicLink(lake.source.resolve("file.json"), outside.resolve("secret.json"));

    for (String path : List.of("/folder", "/../private", "/missing/../../private")) {
      api.post("/preview", "{source: {path: '" + lake.source + path + "'}, table: {name: a.b}}")
          .problem(403);
    }
    api.post("/preview", api.spec("source.follow_links=true")).problem(403);
    api.run(api.create());

    assertThat(lake.numbers()).containsExactly(1L);
  }

  @Test
  void theWarehouseIsNoSourceEvenBelowAnAllowedOne() {
    lake.environment.put("LADING_ALLOWED_SOURCES", lake.root.toString());

    for (Path path : List.of(lake.root, lake.root.resolve("warehouse/raw"))) {
      assertThat(api.post("/preview", api.spec("source.path=" + path)).problem(403))
          .contains("own home or warehouse");
    }
  }

  @Test
  void badRequestsAreProblemsThatNameTheCause() {
    String ingestion = api.create();

    assertThat(api.post("/ingestions", " ".repeat(100_001)).problem(413)).contains("100000 bytes");
    assertThat(api.post("/ingestions", "{'source': [").problem(400))
        .contains("Cannot parse the body");
    assertThat(api.post("/ingestions", api.spec("name=7")).problem(400))
        .contains("taken for an id");
    assertThat(api.post("/ingestions", "{'sorce': {}}").problem(400))
        .contains("Did you mean source");
    assertThat(api.post("/ingestions", "[".repeat(50_000)).problem(400))
        .contains("Cannot parse the body");
    assertThat(api.post("/ingestions", api.spec("run.schedule=0 0 30 2 *")).problem(400))
        .contains("run.schedule");
    assertThat(api.post("/ingestions", api.spec("transforms=[{mask: a}]")).problem(400))
        .contains("Unknown transform");
    assertThat(api.post(ingestion + "/run", "{'date':'today'}").problem(400))
        .contains("2026-01-31");
    assertThat(api.post(ingestion + "/run", "{'dates':'2026-01-01'}").problem(400))
        .contains("Did you mean date");
    assertThat(api.post(ingestion + "/reload", "").problem(400)).contains("Say which files");
    for (String query :
        List.of(
            "limit=0",
            "limit=1&limit=2",
            "status=GONE",
            "state=FAILED",
            "cursor=*",
            "path=%00",
            "path=%ff",
            "run_id=1&cursor=YQ")) {
      api.send("GET", ingestion + "/files?" + query, "").problem(400);
    }
    api.send("GET", "/ingestions/a%2Fb", "").problem(400);
    api.send("GET", "/ingestions/99999999999999999999", "").problem(404);
    api.send("GET", ingestion + "/runs/7", "").problem(404);
    api.send(ApiClient.TOKEN, "GET", "/assets/Server.class", "").problem(404);
    assertThat(api.send("PATCH", ingestion, "").header("Allow")).isEqualTo("GET, PUT, DELETE");
  }
}
