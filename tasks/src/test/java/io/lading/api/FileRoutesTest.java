package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.testing.TestLake;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FileRoutesTest {
  @RegisterExtension final ApiClient api = new ApiClient();
  private final TestLake lake = api.lake;

  private List<String> find(String query) {
    return api.all("/ingestions/1/files?" + query, "file_path").stream()
        .map(path -> path.substring(lake.source.toString().length() + 1))
        .toList();
  }

  @Test
  void filesAreFoundByStatusRunAndPathWithTheirHistory() {
    lake.numbers("1/a.json", 1);
    lake.write("1/b.json", "{broken");
    lake.write("1/c.json", "{broken");
    lake.load();
    lake.numbers("1/b.json", 2);
    lake.numbers("2/100%_é.json", 3);
    lake.load();

    assertThat(find("limit=1"))
        .containsExactly("2/100%_é.json", "1/c.json", "1/b.json", "1/a.json");
    assertThat(find("status=failed")).containsExactly("1/c.json");
    assertThat(find("run_id=1&limit=1")).containsExactly("1/c.json", "1/b.json", "1/a.json");
    assertThat(find("run_id=2&status=SUCCESS&prefix=1/")).containsExactly("1/b.json");
    assertThat(find("run_id=2&status=FAILED")).isEmpty();
    assertThat(find("path=%25_%C3%A9")).containsExactly("2/100%_é.json");
    assertThat(find("prefix=" + lake.source + "/1/&status=SUCCESS"))
        .containsExactly("1/b.json", "1/a.json");
    assertThat(
            api.get("/ingestions/1/files?path=b.json")
                .at("/items/0/history")
                .findValuesAsText("status"))
        .containsExactly("FAILED", "SUCCESS");
  }

  @Test
  void aSearchGoesOnPageByPageThroughALargeLedger() {
    lake.ingestion();
    lake.sql(
        """
        INSERT INTO processed_files (ingestion_id, file_path, file_size_bytes, file_modified_at, file_etag, listed_at)
        SELECT 1, format('%s/%%s.json', lpad(n::text, 5, '0')), 1, now(), '', now() FROM generate_series(1, 12000) n
        """
            .formatted(lake.source));

    JsonNode first = api.get("/ingestions/1/files?path=/00007");
    assertThat(first.path("items")).isEmpty();
    assertThat(first.hasNonNull("next")).isTrue();
    assertThat(find("path=/00007")).containsExactly("00007.json");
    assertThat(find("path=/0700&status=PENDING")).hasSize(10).doesNotHaveDuplicates();
    assertThat(find("path=0.json&limit=500")).hasSize(1200).doesNotHaveDuplicates();
    assertThat(api.get("/ingestions/1").path("files_pending").asInt()).isEqualTo(12_000);
  }

  @Test
  void aCursorTellsNothingOfAnotherIngestionsRun() {
    lake.load();
    lake.sql(
        """
        WITH files AS (
            INSERT INTO processed_files (ingestion_id, file_path, file_size_bytes, file_modified_at, file_etag, listed_at)
            SELECT 1, n || '.json', 1, now(), '', now() FROM generate_series(1, 3000) n RETURNING id)
        INSERT INTO run_files (run_id, file_id) SELECT 1, id FROM files
        """);
    String other = api.create("table.name=raw.other");
    String search = "/files?run_id=1&path=nowhere";

    assertThat(api.get("/ingestions/1" + search).hasNonNull("next")).isTrue();
    assertThat(api.get(other + search).hasNonNull("next")).isFalse();
  }

  @Test
  void oneFileOrAllAreRetriedAndAReloadReplacesRows() {
    lake.numbers("a.json", 1);
    List.of("b.json", "c.json", "d.json").forEach(name -> lake.write(name, "{broken"));
    String ingestion = api.create();
    api.run(ingestion);

    assertThat(api.post(ingestion + "/retry", "{'path':'a.json'}").expecting(200).toString())
        .isEqualTo("{\"files_requeued\":0}");
    api.post(ingestion + "/retry", "{'path':'b.json'}").expecting(200);
    assertThat(find("status=PENDING")).containsExactly("b.json");
    assertThat(api.post(ingestion + "/retry", "").expecting(200).path("files_requeued").asInt())
        .isEqualTo(2);
    assertThat(
            api.post(ingestion + "/reload", "{'path':'a.*'}")
                .expecting(200)
                .path("files_requeued")
                .asInt())
        .isEqualTo(1);

    assertThat(api.run(ingestion).at("/progress/total").asInt()).isEqualTo(4);
    assertThat(lake.history()).containsExactly(List.of(1L), List.of(1L));
  }
}
