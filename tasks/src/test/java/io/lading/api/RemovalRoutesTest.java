package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RemovalRoutesTest {
  @RegisterExtension final ApiClient api = new ApiClient();

  @Test
  void nothingIsRemovedUntilTheRequestNamesTheIngestion() {
    api.lake.numbers("a.json", 1, 2);
    api.lake.numbers("b.json", 3);
    api.lake.write("bad.json", "{broken");
    String ingestion = api.create();
    api.run(ingestion);
    api.lake.delete("b.json");

    JsonNode asked = api.post(ingestion + "/reset", "").expecting(200);
    assertThat(asked.path("done").asBoolean()).isFalse();
    assertThat(asked.at("/removes/rows").asInt()).isEqualTo(3);
    assertThat(asked.at("/gone_from_source/examples/0").asText()).endsWith("b.json");
    assertThat(
            api.post(ingestion + "/unload", "{'path':'a.json'}")
                .expecting(200)
                .at("/removes/rows")
                .asInt())
        .isEqualTo(2);
    assertThat(api.post(ingestion + "/reset", "{'confirm':'yes'}").problem(400))
        .contains("raw.events");
    assertThat(api.post(ingestion + "/unload", "{'confirm':'raw.events'}").problem(400))
        .contains("Say which files");
    assertThat(api.lake.numbers()).containsExactly(1L, 2L, 3L);

    assertThat(
            api.post(ingestion + "/dismiss", "{'path':'**'}")
                .expecting(200)
                .path("files_dismissed")
                .asInt())
        .isEqualTo(1);
    api.post(ingestion + "/unload", "{'path':'a.json','confirm':'raw.events'}").expecting(200);
    assertThat(api.lake.numbers()).containsExactly(3L);
    api.post(ingestion + "/reset", "{'confirm':'raw.events'}").expecting(200);
    assertThat(api.lake.numbers()).isEmpty();
    api.run(ingestion);
    assertThat(api.lake.numbers()).containsExactly(1L, 2L);
  }
}
