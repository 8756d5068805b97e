package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.testing.TestLake;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IngestionRoutesTest {
  @RegisterExtension final ApiClient api = new ApiClient();
  private final TestLake lake = api.lake;

  @Test
  void aDeletedIngestionKeepsItsTableAndMadeAgainLoadsNothingTwice() {
    lake.numbers("a.json", 1);
    ApiClient.Answer created = api.post("/ingestions", api.spec());
    String ingestion = "/ingestions/" + created.expecting(201).path("id");
    assertThat(created.header("Location")).isEqualTo("/api/v1" + ingestion);
    assertThat(api.post("/ingestions", api.spec()).problem(409)).contains("already");
    api.run(ingestion);

    api.send("DELETE", ingestion, "").expecting(204);

    api.send("GET", ingestion, "").problem(404);
    assertThat(api.get("/ingestions").path("items")).isEmpty();
    assertThat(lake.cli("status", "--json").json()).isEmpty();
    assertThat(api.post("/ingestions", api.spec("name=other")).problem(400)).contains("twice");
    lake.numbers("b.json", 2);
    assertThat(api.run(api.create()).path("files_processed").asInt()).isEqualTo(1);
    assertThat(lake.numbers()).containsExactly(1L, 2L);
  }

  @Test
  void anIngestionIsChangedOnlyByItsOwnerAndPausedByEither() {
    String ingestion = api.create();
    assertThat(lake.ingest().expecting(2).err()).contains("belongs to the API");
    lake.cli("delete", TestLake.NAME).expecting(2);
    lake.cli("pause", TestLake.NAME).expecting(0);
    JsonNode changed = api.send("PUT", ingestion, api.spec("labels.team=ops")).expecting(200);
    assertThat(changed.at("/spec/labels/team").asText()).isEqualTo("ops");
    assertThat(changed.path("health").asText()).isEqualTo("paused");
    assertThat(api.post(ingestion + "/run", "").problem(409)).contains("is paused");
    assertThat(api.send("PUT", ingestion, api.spec("name=other")).problem(400))
        .contains("keeps its name");

    api.send("DELETE", ingestion, "").expecting(204);
    lake.ingest().expecting(0);

    assertThat(api.send("PUT", ingestion, api.spec()).problem(409)).contains("its spec file");
    api.send("DELETE", ingestion, "").problem(409);
    api.post("/ingestions/" + TestLake.NAME + "/pause", "").expecting(200);
    assertThat(lake.ingest().expecting(2).err()).contains("lading resume");
    lake.cli("discover", "--ingestion", TestLake.NAME, "--run-key", "k").expecting(4);
    assertThat(api.all(ingestion + "/runs", "id")).hasSize(1);
    lake.cli("resume", TestLake.NAME).expecting(0);
    lake.ingest().expecting(0);
    lake.cli("delete", TestLake.NAME).expecting(0);
    api.create();
  }

  @Test
  void ingestionsArePagedByNameAndFilteredByLabel() {
    for (String name : List.of("c", "a", "d", "b", "e")) {
      api.create("table.name=raw." + name, "labels.tier=" + (name.equals("d") ? 2 : 1));
    }

    assertThat(api.all("/ingestions?limit=2", "name"))
        .containsExactly("raw.a", "raw.b", "raw.c", "raw.d", "raw.e");
    assertThat(api.all("/ingestions?limit=2&label=tier=1", "name"))
        .containsExactly("raw.a", "raw.b", "raw.c", "raw.e");
  }

  @Test
  void aSourceIsPreviewedAndTestedWithoutWritingAnything() {
    lake.write("a.json", "{'n':12345678901234567890,'Name':'x'}");
    lake.write("b.json", "{broken");

    ApiClient.Answer preview = api.post("/preview", api.spec());

    assertThat(preview.response().body())
        .contains("\"rows\":[{\"n\":12345678901234567890,\"name\":\"x\"}]");
    assertThat(preview.expecting(200).path("files").findValuesAsText("ok"))
        .containsExactly("true", "false");
    JsonNode good = api.post("/test-connection", api.spec()).expecting(200);
    assertThat(good.findValuesAsText("ok")).containsExactly("true", "true", "true", "true");
    JsonNode bad =
        api.post("/test-connection", api.spec("source.path=" + lake.source + "/gone"))
            .expecting(200);
    assertThat(bad.path("ok").asBoolean()).isFalse();
    assertThat(bad.at("/checks/0/message").asText()).contains("no such file or folder");
    assertThat(lake.select("SELECT name FROM ingestions")).isEmpty();
    assertThat(lake.services().warehouse().find(TestLake.NAME)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"merge, 2, 0, 3", "accept, 2, 0, 3", "reject, 0, 2, 1"})
  void aSchemaDecisionSaysHowManyFilesWereQueuedAgain(
      String action, int queued, int rejected, int rows) {
    lake.numbers("a.json", 1);
    String ingestion = api.create();
    api.run(ingestion);
    lake.write("b.json", "{'n':'few'}");
    lake.write("c.json", "{'n':'many'}");
    api.run(ingestion);
    assertThat(api.get(ingestion).path("health").asText()).isEqualTo("attention");
    assertThat(api.all(ingestion + "/schema-versions?limit=1", "status"))
        .containsExactly("PENDING", "APPLIED");
    JsonNode version = api.get(ingestion + "/schema-versions").at("/items/0");
    assertThat(version.at("/conflicts/0/to").asText()).isEqualTo("string");
    String approve = ingestion + "/schema-versions/" + version.path("id") + "/approve";
    api.post(approve, "{'action':'maybe'}").problem(400);

    JsonNode decided = api.post(approve, "{'action':'" + action + "'}").expecting(200);

    assertThat(decided.path("files_requeued").asInt()).isEqualTo(queued);
    assertThat(decided.path("files_rejected").asInt()).isEqualTo(rejected);
    assertThat(api.post(approve, "{'action':'merge'}").problem(409))
        .contains("waits for no decision");
    api.run(ingestion);
    assertThat(lake.rows()).hasSize(rows);
    assertThat(api.get(ingestion).path("health").asText()).isEqualTo("healthy");
  }
}
