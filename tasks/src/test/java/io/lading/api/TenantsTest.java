package io.lading.api;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.testing.TestLake;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.text.StringSubstitutor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TenantsTest {
  private static final List<String> ROLES = List.of("viewer", "operator", "admin");

  /** In the names, paths and rows of the tenant whose data must not show. */
  private static final String THEIRS = "payroll";

  @RegisterExtension final ApiClient api = new ApiClient();
  private final TestLake lake = api.lake;

  private record Operation(String id, String method, String path, String role) {
    String at(Map<String, Object> values) {
      return StringSubstitutor.replace(path, values, "{", "}");
    }
  }

  private static List<Operation> guardedOperations() {
    List<Operation> operations = new ArrayList<>();
    ApiClient.DOCUMENT
        .path("paths")
        .forEachEntry(
            (path, methods) ->
                methods.forEachEntry(
                    (method, operation) -> {
                      if (!operation.has("security")) {
                        operations.add(
                            new Operation(
                                operation.path("operationId").asText(),
                                method.toUpperCase(Locale.ROOT),
                                path,
                                operation
                                    .path("x-role")
                                    .asText(method.equals("get") ? "viewer" : "operator")));
                      }
                    }));
    // It would take the ingestion away from the others.
    operations.sort(Comparator.comparing(operation -> operation.method().equals("DELETE")));
    return operations;
  }

  private void tenant(String name, String... more) {
    lake.numbers(name + "/a.json", 1);
    lake.cli(
            Stream.concat(
                    Stream.of(
                        "tenant",
                        "set",
                        name,
                        "--allow",
                        "sources=" + lake.source.resolve(name),
                        "--allow",
                        "namespaces=" + name),
                    Stream.of(more))
                .toArray(String[]::new))
        .expecting(0);
  }

  private String token(String tenant, String role) {
    return lake.cli("token", "create", tenant + "-" + role, "--tenant", tenant, "--role", role)
        .expecting(0)
        .out()
        .strip();
  }

  private String spec(String tenant, String... assignments) {
    return api.spec(
        Stream.concat(
                Stream.of(
                    "source.path=" + lake.source.resolve(tenant), "table.name=" + tenant + ".t"),
                Stream.of(assignments))
            .toArray(String[]::new));
  }

  private ApiClient.Answer send(String token, String method, String path, String body) {
    return api.send(token, method, ApiRoute.API + path, body);
  }

  /** Makes an ingestion with a run and a schema change that waits, and gives their ids. */
  private Map<String, Object> populate(String tenant, String admin) {
    JsonNode id = send(admin, "POST", "/ingestions", spec(tenant)).expecting(201).path("id");
    api.run("/ingestions/" + id);
    lake.write(tenant + "/text.json", "{'n':'" + tenant + "'}");
    return Map.of(
        "id",
        id,
        "run_id",
        api.run("/ingestions/" + id).path("id"),
        "version_id",
        api.get("/ingestions/" + id + "/schema-versions").at("/items/0/id"));
  }

  @Test
  void noRouteShowsOrChangesAnythingOfAnotherTenantWhateverTheRole() {
    tenant(THEIRS);
    tenant("sales");
    Map<String, Object> theirs = populate(THEIRS, token(THEIRS, "admin"));
    Map<String, Object> absent = Map.of("id", 777, "run_id", 777, "version_id", 777);
    Map<String, Object> byName = new HashMap<>(theirs);
    byName.put("id", THEIRS + ".t");
    JsonNode before = api.get("/ingestions/" + theirs.get("id"));

    for (String tenant : List.of("sales", "default")) {
      for (String role : ROLES) {
        String token = token(tenant, role);
        for (Operation operation : guardedOperations()) {
          HttpResponse<String> answer =
              api.send(token, operation.method(), operation.at(theirs), "").response();
          assertThat(answer.body()).as("%s as %s", operation, role).doesNotContain(THEIRS);
          if (operation.path().contains("{")) {
            HttpResponse<String> control =
                api.send(token, operation.method(), operation.at(absent), "").response();
            int expected = ROLES.indexOf(role) < ROLES.indexOf(operation.role()) ? 403 : 404;
            assertThat(
                    List.of(
                        answer.statusCode(),
                        control.statusCode(),
                        api.send(token, operation.method(), operation.at(byName), "")
                            .response()
                            .statusCode()))
                .as("%s as %s", operation, role)
                .containsOnly(expected);
            assertThat(answer.body().replaceAll("\\d+", "N"))
                .isEqualTo(control.body().replaceAll("\\d+", "N"));
          } else if (operation.method().equals("POST")) {
            api.send(token, "POST", operation.path(), spec(THEIRS)).problem(403);
            api.send(token, "POST", operation.path(), spec(THEIRS, "tenant=" + THEIRS))
                .problem(403);
          }
        }
      }
    }

    assertThat(api.get("/ingestions/" + theirs.get("id"))).isEqualTo(before);
    assertThat(api.all("/ingestions/" + theirs.get("id") + "/audit", "action"))
        .containsExactly("create");
  }

  @Test
  void eachRoleMayUseTheRoutesThatTheDocumentGivesIt() {
    tenant("sales");
    List<String> tokens = ROLES.stream().map(role -> token("sales", role)).toList();
    Map<String, Object> own = populate("sales", tokens.get(2));
    Map<String, String> bodies =
        Map.of(
            "reloadFiles",
            "{'path':'none'}",
            "dismissFiles",
            "{'path':'none'}",
            "unloadFiles",
            "{'path':'none'}",
            "decideSchemaVersion",
            "{'action':'merge'}",
            "replaceIngestion",
            spec("sales"));

    for (Operation operation : guardedOperations()) {
      String body =
          operation.path().contains("{")
              ? bodies.getOrDefault(operation.id(), "")
              : operation.method().equals("POST") ? spec("sales") : "";
      for (int role = 0; role < ROLES.size(); role++) {
        HttpResponse<String> answer =
            api.send(tokens.get(role), operation.method(), operation.at(own), body).response();
        assertThat(answer.statusCode())
            .as("%s as %s: %s", operation, ROLES.get(role), answer.body())
            .isIn(
                role < ROLES.indexOf(operation.role())
                    ? List.of(403)
                    : List.of(200, 202, 204, 409));
      }
    }
  }

  @Test
  void listsAndMetricsHaveTheOwnTenantAndTheServersTokensSeeAll() {
    tenant(THEIRS);
    tenant("sales");
    String sales = token("sales", "admin");
    send(sales, "POST", "/ingestions", spec("sales")).expecting(201);
    api.post("/ingestions", spec(THEIRS, "tenant=" + THEIRS)).expecting(201);
    api.create();

    assertThat(
            send(sales, "GET", "/ingestions", "")
                .expecting(200)
                .path("items")
                .findValuesAsText("table_name"))
        .containsExactly("sales.t");
    assertThat(api.send(sales, "GET", "/metrics", "").response().body())
        .contains("sales.t")
        .doesNotContain(THEIRS, NAME);
    assertThat(api.send(ApiClient.READ_TOKEN, "GET", "/metrics", "").response().body())
        .contains("sales.t", THEIRS, NAME);
    assertThat(api.all("/ingestions", "tenant")).containsExactly(THEIRS, "default", "sales");
    assertThat(
            api.send("PUT", "/ingestions/sales.t", spec("sales", "labels.a=b"))
                .expecting(200)
                .path("tenant")
                .asText())
        .isEqualTo("sales");
  }

  @Test
  void aTenantHasItsOwnListsAndNoneOfTheServers() {
    lake.environment.putAll(Map.of("LADING_ALLOWED_VARIABLES", "OURS", "LADING_ALLOW_SQL", "true"));
    tenant("sales", "--allow", "variables=HOOK");
    String sales = token("sales", "admin");

    Map.of(
            "source.path=" + lake.source,
            "'sources' of the tenant sales",
            "table.name=raw.t",
            "'namespaces' of the tenant sales",
            "alerts=[{type: slack, url_variable: OURS}]",
            "'variables' of the tenant sales",
            "transforms=[{sql: select * from input}]",
            "'sql' of the tenant sales",
            "name=bills",
            "must begin with a namespace of the tenant sales")
        .forEach(
            (assignment, refusal) ->
                assertThat(
                        send(sales, "POST", "/ingestions", spec("sales", assignment)).problem(403))
                    .contains(refusal));
    send(sales, "POST", "/ingestions", spec("sales", "alerts=[{type: slack, url_variable: HOOK}]"))
        .expecting(201);

    lake.cli("tenant", "set", "sales", "--allow", "variables=").expecting(0);
    send(sales, "POST", "/ingestions/sales.t/run", "").problem(403);
    assertThat(
            lake.cli("tenant", "set", "other", "--allow", "namespaces=Sales.eu").expecting(2).err())
        .contains("overlaps with those of the tenant sales");
  }

  @Test
  void aTenantCannotTakeOverTheNameOrTheTableOfAnotherTenantsIngestion() {
    tenant("sales");
    String sales = token("sales", "admin");
    String others = api.create("name=sales." + THEIRS, "table.name=sales.taken");
    api.send("DELETE", others, "");

    send(sales, "POST", "/ingestions", spec("sales", "name=sales." + THEIRS)).problem(409);
    assertThat(
            send(sales, "POST", "/ingestions", spec("sales", "table.name=sales.taken"))
                .problem(409))
        .doesNotContain(THEIRS);
  }

  @Test
  void aTokenIsStoredAsAHashAndStopsWorkingWhenItExpiresOrIsRevoked() {
    String lasting = token("default", "viewer");
    String brief =
        lake.cli(
                "token",
                "create",
                "brief",
                "--tenant",
                "default",
                "--role",
                "admin",
                "--expires",
                "1h")
            .expecting(0)
            .out()
            .strip();
    assertThat(send(brief, "GET", "/token", "").expecting(200).toString())
        .isEqualTo(
            "{\"name\":\"brief\",\"tenant\":\"default\",\"role\":\"admin\",\"may_write\":true}");
    send(lasting, "GET", "/ingestions", "").expecting(200);

    lake.sql("UPDATE api_tokens SET expires_at = expires_at - interval '1 hour'");
    lake.cli("token", "revoke", "default-viewer").expecting(0);

    send(brief, "GET", "/token", "").problem(401);
    send(lasting, "GET", "/token", "").problem(401);
    assertThat(lake.cli("token", "list", "--json").json().findValuesAsText("status"))
        .containsExactly("expired", "revoked");
    assertThat(
            String.join(
                "",
                lake.select(
                    "SELECT t::text FROM api_tokens t UNION ALL SELECT a::text FROM audit_log a")))
        .doesNotContain(brief.substring(7), lasting.substring(7));
    assertThat(lake.cli("token", "revoke", brief).expecting(2).err()).doesNotContain(brief);
    assertThat(
            lake.cli("token", "create", "brief", "--tenant", "default", "--role", "admin")
                .expecting(2)
                .err())
        .contains("is taken");
    assertThat(
            lake.cli("token", "create", "x", "--tenant", "none", "--role", "admin")
                .expecting(2)
                .err())
        .contains("lading tenant set none");
  }

  @Test
  void dispatchFailsTheRunsThatTheListsNoLongerAllow() {
    tenant("sales");
    api.post("/ingestions", spec("sales", "tenant=sales")).expecting(201);
    api.create();
    api.stop();
    lake.environment.remove("LADING_ALLOWED_SOURCES");
    lake.sql("UPDATE ingestions SET scheduled_since = now() - interval '2 days'");
    assertThat(lake.cli("dispatch").expecting(0).json().findValuesAsText("ingestion"))
        .containsExactly(NAME, "sales.t");

    lake.cli("tenant", "set", "sales", "--allow", "sources=/elsewhere").expecting(0);
    assertThat(lake.cli("dispatch").expecting(0).json().findValuesAsText("ingestion"))
        .containsExactly(NAME);
    lake.environment.put("LADING_ALLOWED_SOURCES", "/elsewhere");
    assertThat(lake.cli("dispatch").expecting(0).json().path("due")).isEmpty();

    assertThat(lake.select("SELECT status || ' ' || errors[1] FROM runs ORDER BY id"))
        .containsExactly(
            "FAILED source.path is not below the list 'sources' of the tenant sales: [/elsewhere].",
            "FAILED source.path is not below the server's LADING_ALLOWED_SOURCES: [/elsewhere].");
  }

  @Test
  void aTenantThatIsGivenANamespaceInUseIsWarnedOf() {
    lake.ingestion();

    assertThat(lake.cli("tenant", "set", "sales", "--allow", "namespaces=raw").expecting(0).err())
        .contains(NAME, "belongs to the tenant default");
  }
}
