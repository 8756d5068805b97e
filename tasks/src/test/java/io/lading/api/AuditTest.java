package io.lading.api;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.SpecException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.testing.TestLake;
import io.lading.upkeep.IngestionReset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AuditTest {
  @RegisterExtension final ApiClient api = new ApiClient();
  private final TestLake lake = api.lake;

  private List<String> entries() {
    return lake.select(
        "SELECT action || ' ' || replace((details - 'changes')::text, '\"', '') FROM audit_log WHERE completed ORDER BY id");
  }

  private static final List<String> EVERY_ACTION =
      List.of(
          "create {}",
          "change {}",
          "schema approve {files: 1, version: 2, decision: merge}",
          "retry {files: 1}",
          "reload {path: a.json, files: 1}",
          "dismiss {path: none, files: 0}",
          "confirm-deletes {files: 0}",
          "pause {}",
          "resume {}",
          "unload {path: a.json, rows: 1, files: 1}",
          "reset {rows: 0, files: 3}",
          "delete {}");

  @Test
  void theCommandLineRecordsEachChangeUnderTheAccountsName() {
    lake.environment.put("LADING_ACTOR", "nightly");
    lake.numbers("a.json", 1);
    lake.ingest().expecting(0);
    lake.ingest().expecting(0);
    lake.write("text.json", "{'n':'many'}");
    lake.write("bad.json", "{broken");
    lake.set("labels.team=a").ingest().expecting(3);
    for (String command :
        List.of(
            "schema approve # 2 --action merge",
            "retry #",
            "reload # --path a.json",
            "dismiss # --path none",
            "confirm-deletes #",
            "pause #",
            "resume #",
            "unload # --path a.json --yes",
            "reset # --yes",
            "delete #")) {
      lake.cli(command.replace("#", NAME).split(" ")).expecting(0);
    }

    assertThat(entries()).isEqualTo(EVERY_ACTION);
    assertThat(lake.select("SELECT DISTINCT actor || ' ' || channel FROM audit_log"))
        .containsExactly("nightly as " + System.getProperty("user.name") + " cli");
    assertThat(lake.cli("audit", NAME).expecting(0).out()).contains("labels.team: (not set) -> a");
    assertThat(lake.cli("audit", "--limit", "1", "--json").json().findValuesAsText("action"))
        .containsExactly("delete");
  }

  @Test
  void theApiRecordsTheSameChangesUnderTheTokensName() {
    lake.numbers("a.json", 1);
    String ingestion = api.create();
    api.run(ingestion);
    lake.write("text.json", "{'n':'many'}");
    lake.write("bad.json", "{broken");
    api.send("PUT", ingestion, api.spec("labels.team=a")).expecting(200);
    api.run(ingestion);
    api.post(
            ingestion
                + "/schema-versions/"
                + api.get(ingestion + "/schema-versions").at("/items/0/id")
                + "/approve",
            "{'action':'merge'}")
        .expecting(200);
    for (String request :
        List.of(
            "retry {}",
            "reload {'path':'a.json'}",
            "dismiss {'path':'none'}",
            "confirm-deletes {}",
            "pause {}",
            "resume {}",
            "unload {'path':'a.json'}",
            "unload {'path':'a.json','confirm':'#'}",
            "reset {}",
            "reset {'confirm':'#'}")) {
      String[] parts = request.replace("#", NAME).split(" ", 2);
      api.post(ingestion + "/" + parts[0], parts[1]).expecting(200);
    }
    api.post("/ingestions", api.spec()).problem(409);
    api.send("DELETE", ingestion, "");

    assertThat(entries()).isEqualTo(EVERY_ACTION);
    assertThat(api.all("/audit?limit=5", "actor"))
        .hasSameSizeAs(EVERY_ACTION)
        .containsOnly("LADING_API_TOKEN");
  }

  @Test
  void onlyAnAdminSeesTheEntriesAboutTokens() {
    lake.cli("token", "create", "a", "--tenant", "default", "--role", "viewer").expecting(0);
    lake.cli("token", "revoke", "a").expecting(0);

    assertThat(api.all("/audit", "action")).containsExactly("token revoke", "token create");
    assertThat(
            api.send(ApiClient.READ_TOKEN, "GET", ApiRoute.API + "/audit", "")
                .expecting(200)
                .path("items"))
        .isEmpty();
  }

  @Test
  void aSpecsDifferenceLeavesOutWhatMayBeASecret() {
    lake.set(
            "table.properties={s3.secret-access-key: hunter2, comment: hello}",
            "labels.api_key=hunter2",
            "labels.db='postgresql://me:hunter2@db/sales?password=hunter2'",
            "labels.chat_url=https://chat.example.com/hunter2",
            "schema.columns.token_count=long",
            "alerts=[{type: webhook, url: 'http://127.0.0.1:1/hooks/hunter2'}, {type: pagerduty, key_variable: PAGER}]")
        .ingestion();
    lake.cli("tenant", "set", "a", "--allow", "alerts=https://chat.example.com/hunter2")
        .expecting(0);
    lake.set("labels.api_key=hunter22").ingestion();

    assertThat(lake.cli("audit", "--json").out())
        .contains(
            "labels.api_key: (hidden) -> (hidden)",
            "token_count: (not set) -> long",
            "postgresql://db/sales",
            "s3.secret-access-key: (not set) -> (hidden)",
            "hello",
            "http://127.0.0.1:1/...",
            "PAGER")
        .doesNotContain("hunter2");
  }

  @Test
  void aChangeThatIsInterruptedStillHasItsEntry() {
    lake.numbers("a.json", 1);
    lake.load();
    StageServices dying =
        lake.services(
            new ProgressListener() {
              @Override
              public void reached(ProtocolStep step) {
                if (step == ProtocolStep.SETTLING) {
                  throw new IllegalStateException("killed");
                }
              }
            });

    assertThatThrownBy(() -> new IngestionReset(dying, lake.ingestion()).run())
        .hasMessage("killed");

    assertThat(lake.numbers()).isEmpty();
    assertThat(lake.cli("audit").out()).contains("reset (not completed)");
  }

  @Test
  void aChangeThatIsRefusedHalfWayKeepsItsEntry() {
    Ingestion ingestion = lake.ingestion();

    assertThatThrownBy(
            () ->
                lake.services()
                    .audited(
                        ingestion,
                        "reload",
                        Map.of(),
                        () -> {
                          throw new SpecException("A run holds the lock.");
                        }))
        .isInstanceOf(SpecException.class);

    assertThat(lake.cli("audit").out()).contains("reload (not completed)");
  }
}
