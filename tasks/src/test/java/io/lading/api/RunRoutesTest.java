package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.ledger.run.Run;
import io.lading.monitor.PeriodicChecks;
import io.lading.runtime.ProgressListener;
import io.lading.testing.FaultProxy;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import io.lading.testing.Waiting;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class RunRoutesTest {
  @RegisterExtension final ApiClient api = new ApiClient();
  private final TestLake lake = api.lake;

  private static String progress(JsonNode run) {
    return run.path("progress")
        .valueStream()
        .map(JsonNode::asText)
        .collect(Collectors.joining(" "));
  }

  @Test
  void aRunIsAnsweredAtOnceAndShowsItsProgressUntilItEnds() {
    lake.numbers("a.json", 1, 2);
    lake.numbers("b.json", 3);
    lake.numbers("c.json", 4);
    lake.write("d.json", "{broken");
    CompletableFuture<Void> reached = new CompletableFuture<>();
    CompletableFuture<Void> released = new CompletableFuture<>();
    api.listener =
        new ProgressListener() {
          @Override
          public void event(String message) {
            if (message.contains("4 files to read") && reached.complete(null)) {
              released.join();
            }
          }
        };
    String ingestion = api.create("run.max_failure_rate=0.5", "source.include=*.json");

    JsonNode run = api.post(ingestion + "/run", "").expecting(202);
    reached.orTimeout(2, TimeUnit.MINUTES).join();

    assertThat(run.path("status").asText() + run.path("trigger").asText()).isEqualTo("RUNNINGapi");
    assertThat(progress(api.get("/runs/" + run.path("id"))))
        .isEqualTo("process-shard 4 4 0 0 0 0 0");
    assertThat(api.get(ingestion).path("open_run_id")).isEqualTo(run.path("id"));
    JsonNode next = api.post(ingestion + "/run", "").expecting(202);
    assertThat(api.post(ingestion + "/run", "").expecting(202).path("id"))
        .isEqualTo(next.path("id"));
    api.post(ingestion + "/pause", "").expecting(200);
    released.complete(null);
    JsonNode ended = api.ended(run);
    assertThat(progress(ended)).isEqualTo("ended 4 0 0 3 1 0 100");
    assertThat(progress(api.ended(next))).isEqualTo("ended 0 0 0 0 0 0 100");
    assertThat(api.all(ingestion + "/runs?limit=1", "status"))
        .containsExactly("SUCCESS", "PARTIAL");
    JsonNode printed = lake.cli("runs", TestLake.NAME, "--json").json().get(1);
    assertThat((JsonNode) ((ObjectNode) ended).without("progress")).isEqualTo(printed);
    assertThat(lake.numbers()).containsExactly(1L, 2L, 3L, 4L);
  }

  @Test
  void theProgressOfOtherProcessesShowsToo() {
    lake.numbers("a.json", 1);
    lake.numbers("b.json", 2);
    Run run = lake.queued();
    String address = "/runs/" + run.id();

    ProtocolFaults.Frozen shard =
        ProtocolFaults.freeze(
            ProgressListener.ProtocolStep.WRITTEN, listener -> lake.shard(run, listener));
    assertThat(progress(api.get(address))).isEqualTo("process-shard 2 0 2 0 0 0 50");
    shard.wake();
    assertThat(progress(api.get(address))).isEqualTo("finalize 2 0 2 0 0 0 99");
    lake.cli("delete", TestLake.NAME).expecting(0);
    lake.cli(
            "finalize",
            "--ingestion",
            TestLake.NAME,
            "--run-key",
            lake.select("SELECT run_key FROM runs").get(0))
        .expecting(0);
    assertThat(progress(api.get(address))).isEqualTo("ended 2 0 0 2 0 0 100");
  }

  @Test
  void aRunCanCoverOneDateAndOneThatCannotListFailsWithTheCause() {
    lake.numbers("2026-01-01/a.json", 1);
    lake.numbers("2026-01-02/a.json", 2);
    String ingestion = api.create("source.date_layout={yyyy}-{MM}-{dd}");

    api.ended(api.post(ingestion + "/run", "{'date':'2026-01-02'}").expecting(202));
    assertThat(lake.numbers()).containsExactly(2L);

    FileUtils.deleteQuietly(lake.source.toFile());
    assertThat(api.run(ingestion).at("/errors/0").asText()).contains("no such file or folder");
    assertThat(api.get(ingestion).path("health").asText()).isEqualTo("failing");
  }

  @Test
  void withoutAirflowTheServerKeepsTheScheduleAndRunsEachTimeOnce() {
    lake.numbers("a.json", 1);
    String ingestion = api.create("run.schedule='@yearly'");
    assertThat(new PeriodicChecks(lake.services()).due(Instant.now())).isEmpty();

    lake.sql("UPDATE ingestions SET scheduled_since = now() - interval '3 years'");
    Waiting.until("it is due", () -> !api.all(ingestion + "/runs", "id").isEmpty());

    JsonNode run = api.ended(api.get(ingestion + "/runs").at("/items/0"));
    assertThat(run.path("trigger").asText()).isEqualTo("scheduled");
    assertThat(run.path("run_date").asText())
        .isEqualTo((LocalDate.now(ZoneOffset.UTC).getYear() - 1) + "-01-01");
    assertThat(lake.numbers()).containsExactly(1L);
    assertThat(new PeriodicChecks(lake.services()).due(Instant.now())).isEmpty();
    assertThat(api.all(ingestion + "/runs", "id")).hasSize(1);
    assertThat(lake.cli("maintain", "--api").expecting(0).out())
        .startsWith(TestLake.NAME + ": Compacted");
  }

  @Test
  void onlyUnpausedApiIngestionsPastTheirStartDateAreDue() {
    api.create("table.name=raw.due");
    api.create("table.name=raw.later", "run.start_date=2999-01-01");
    api.post(api.create("table.name=raw.paused") + "/pause", "").expecting(200);
    api.stop();
    lake.ingestion();
    lake.sql("UPDATE ingestions SET scheduled_since = now() - interval '2 days'");

    assertThat(lake.cli("dispatch").expecting(0).json().findValuesAsText("ingestion"))
        .containsExactly("raw.due");
  }

  @Test
  void anAirflowThatIsDownIsReportedAndLeavesNoRun() {
    lake.environment.put("LADING_AIRFLOW_URL", "http://127.0.0.1:" + FaultProxy.freePort());
    lake.environment.put("LADING_AIRFLOW_PASSWORD", "hunter2");
    String ingestion = api.create();

    assertThat(api.post(ingestion + "/run", "").problem(502))
        .contains("Cannot reach Airflow")
        .doesNotContain("hunter2");
    assertThat(api.all(ingestion + "/runs", "id")).isEmpty();
  }
}
