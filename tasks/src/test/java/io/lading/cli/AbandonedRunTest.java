package io.lading.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStore;
import io.lading.runtime.RunHeartbeat;
import io.lading.testing.CommandResult;
import io.lading.testing.TestLake;
import io.lading.testing.Waiting;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs whose orchestrator starts no further stage, or starts it late. */
class AbandonedRunTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @BeforeEach
  void beginARun() {
    lake.numbers("a.json", 1);
    lake.ingestion();
    stages("first", "discover", "reconcile");
  }

  private CommandResult stage(String key, String stage) {
    return lake.cli(stage, "--ingestion", TestLake.NAME, "--run-key", key);
  }

  private void stages(String key, String... stages) {
    List.of(stages).forEach(stage -> stage(key, stage).expecting(0));
  }

  private void pass(String time) {
    lake.select(
        "UPDATE runs SET alive_until = alive_until - interval '%s' RETURNING id".formatted(time));
  }

  private JsonNode lastRun() {
    return lake.cli("runs", TestLake.NAME, "--json").expecting(0).json().get(0);
  }

  private List<String> statuses() {
    return lake.select("SELECT status FROM runs ORDER BY id");
  }

  @Test
  void itIsFailedAfterHalfAnHourAndTheNextRunLoadsItsFiles() {
    pass("29 minutes");
    assertThat(lastRun().path("status").asText()).isEqualTo("RUNNING");

    pass("1 minute");

    assertThat(lastRun().path("status").asText()).isEqualTo("FAILED");
    assertThat(lastRun().at("/errors/0").asText()).contains("run.abandon_after");
    stages("second", "discover", "reconcile", "process-shard", "finalize");
    lake.assertHolds(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"status", "dispatch", "maintain raw.events", "run raw.events"})
  void whoeverLooksAtTheLedgerEndsIt(String command) {
    pass("31 minutes");

    lake.cli(command.split(" ")).expecting(0);

    assertThat(statuses()).startsWith("FAILED");
  }

  @ParameterizedTest
  @ValueSource(strings = {"process-shard", "discover reconcile process-shard"})
  void aStageThatComesLateGoesOnWithTheSameRun(String late) {
    pass("31 minutes");
    assertThat(lastRun().path("status").asText()).isEqualTo("FAILED");

    stages("first", late.split(" "));

    assertThat(statuses()).containsExactly("RUNNING");
    assertThat(lastRun().path("errors")).isEmpty();
    stages("first", "finalize");
    pass("1 day");
    stages("first", "process-shard");
    assertThat(statuses()).containsExactly("SUCCESS");
    lake.assertHolds(1);
  }

  @Test
  void aLateStageDoesNotOpenARunThatAPersonHasAbandoned() {
    lake.services().ledger().runs().abandon(lake.ingestion(), "first", "Not wanted.");

    stages("first", "process-shard");

    assertThat(statuses()).containsExactly("FAILED");
  }

  @Test
  void aLateFinalizeReportsNoSuccessAfterAReset() {
    pass("31 minutes");
    lastRun();
    lake.cli("reset", TestLake.NAME, "--yes").expecting(0);

    stage("first", "finalize").expecting(1);

    assertThat(statuses()).containsExactly("FAILED");
  }

  @Test
  void aRunOfAnEarlierReleaseIsFailedADayAfterItBegan() {
    lake.select(
        "UPDATE runs SET alive_until = NULL, started_at = now() - interval '23 hours' RETURNING id");
    assertThat(lastRun().path("status").asText()).isEqualTo("RUNNING");

    lake.select("UPDATE runs SET started_at = now() - interval '25 hours' RETURNING id");

    assertThat(lastRun().path("status").asText()).isEqualTo("FAILED");
  }

  @Test
  void aStageThatWorksForLongKeepsItsRunAlive() {
    RunStore runs = lake.services().ledger().runs();
    Run run = runs.latest(lake.set("run.abandon_after=2s").ingestion(), "first");

    try (RunHeartbeat unused = RunHeartbeat.ofStage(lake.services().ledger(), run)) {
      String first = lake.select("SELECT alive_until FROM runs").get(0);
      Waiting.until(
          "it has moved the time on",
          () ->
              !lake.select(
                      "SELECT id FROM runs WHERE alive_until > CAST('%s' AS timestamptz) + interval '2s'"
                          .formatted(first))
                  .isEmpty());
    }

    Waiting.until("it is ended", () -> lastRun().path("status").asText().equals("FAILED"));
  }
}
