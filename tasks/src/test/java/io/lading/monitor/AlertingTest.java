package io.lading.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.ledger.run.Run;
import io.lading.runtime.ProgressListener;
import io.lading.testing.CommandResult;
import io.lading.testing.FaultProxy;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import io.lading.testing.WebhookReceiver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class AlertingTest {
  @RegisterExtension final TestLake lake = new TestLake();
  private final WebhookReceiver hook = new WebhookReceiver();

  @AfterEach
  void stop() {
    hook.close();
  }

  private void set(String... others) {
    lake.set(
        Stream.concat(
                Stream.of("alerts=[{type: webhook, url: '" + hook.url() + "'}]"), Stream.of(others))
            .toArray(String[]::new));
  }

  private void watch() {
    new PeriodicChecks(lake.services()).checkIngestions();
  }

  @Test
  void aGoodRunRaisesNothingAndARetriedFinalizeRepeatsNothing() {
    set("run.expected_duration=1h", "source.expect_files_every=1d");
    lake.numbers("a.json", 1);
    lake.load();
    assertThat(hook.received).isEmpty();
    lake.write("b.json", "{broken");
    Run run = lake.staged();

    lake.finish(run);
    lake.sql("UPDATE alert_deliveries SET not_before = now()");
    lake.finish(run);
    watch();

    assertThat(hook.events()).containsExactly("failure_rate");
    JsonNode alert = hook.received.get(0);
    assertThat(alert.path("summary").asText()).isEqualTo("1 of 1 files failed in run 2.");
    assertThat(alert.path("run_id").asLong()).isEqualTo(run.id());
    assertThat(alert.path("details").toString()).contains("b.json");
  }

  @Test
  void aRunThatCannotListRaisesOne() {
    set();
    FileUtils.deleteQuietly(lake.source.toFile());

    lake.ingest().expecting(1);

    assertThat(hook.events()).containsExactly("run_failed");
    assertThat(hook.received.get(0).at("/details/0").asText()).contains("no such file or folder");
  }

  @Test
  void theRunOfAServerThatWasKilledIsFailedWithWhatItHadSettled() {
    lake.write("a.json", "{broken");
    lake.numbers("b.json", 1);
    lake.write("c.json", "{broken");
    lake.set("run.max_failure_rate=1", "alerts=[{type: webhook, url: '" + hook.url() + "'}]");
    Run run = lake.staged();
    lake.services().ledger().runs().keepAlive(List.of(run), Duration.ofHours(1));
    watch();
    assertThat(hook.received).isEmpty();

    lake.services().ledger().runs().keepAlive(List.of(run), Duration.ZERO);
    watch();

    assertThat(hook.events()).containsExactly("run_failed");
    assertThat(lake.select("SELECT concat_ws(' ', status, failed, pending) FROM run_progress"))
        .containsExactly("FAILED 2 1");
  }

  @Test
  void aHeldChangeAndAnOversizedFileAreEachRaisedOnce() {
    set("source.max_file_size=20");
    lake.numbers("a.json", 1);
    lake.load();
    lake.write("text.json", "{'n':'many'}");
    lake.numbers("large.json", 1, 2, 3, 4);

    lake.load();
    lake.load();

    assertThat(hook.events()).containsExactlyInAnyOrder("schema_change", "oversized_file");
    assertThat(hook.received.toString())
        .contains(
            "n: long -> string",
            "lading schema approve raw.events 2",
            "large.json: It has 32 bytes");
  }

  @Test
  void aMissingColumnIsRaisedOnce() {
    set();
    lake.write("a.csv", "id,amount", "1,5");
    lake.load();
    for (String name : List.of("b.csv", "c.csv")) {
      lake.write(name, "id,total", "2,6");
      lake.load();
    }

    assertThat(hook.events()).containsExactly("missing_column");
    assertThat(hook.received.toString()).contains("amount: missing", "b.csv");
  }

  @Test
  void anAbandonedLeaseIsRaisedOnceWhetherOrNotItIsTakenOver() {
    set();
    for (boolean watched : List.of(true, false)) {
      hook.received.clear();
      lake.numbers(watched + ".json", 1);
      Run run = lake.queued();
      ProtocolFaults.Frozen frozen =
          ProtocolFaults.freeze(
              ProgressListener.ProtocolStep.WRITTEN, listener -> lake.shard(run, listener));
      lake.sql("UPDATE batches SET lease_expires_at = now() - interval '1 s'");
      if (watched) {
        watch();
        assertThat(hook.events()).containsExactly("abandoned_lease");
      }

      lake.shard(run, new ProgressListener() {});
      lake.finish(run);
      frozen.wake();

      assertThat(hook.events()).containsExactly("abandoned_lease");
    }
  }

  @Test
  void aSlowRunIsRaisedWhileItStillGoes() {
    set("run.expected_duration=1h");
    Run run = lake.queued();
    lake.sql("UPDATE runs SET started_at = now() - interval '2 hours'");

    watch();
    assertThat(hook.events()).containsExactly("slow_run");
    lake.finish(run);

    assertThat(hook.received).singleElement().asString().contains("has been going for 02:00:");
  }

  @Test
  void eachSilenceIsRaisedOnceUnlessTheIngestionIsPaused() {
    set("source.expect_files_every=1d");
    for (int silence = 1; silence <= 2; silence++) {
      lake.numbers(silence + ".json", 1);
      lake.load();
      lake.sql(
          "UPDATE ingestions SET last_new_file_at = last_new_file_at - interval '2 days', scheduled_since = now() - interval '2 days', paused = true");
      watch();
      lake.cli("resume", TestLake.NAME).expecting(0);
      watch();
      assertThat(hook.received).hasSize(silence - 1);

      lake.sql("UPDATE ingestions SET scheduled_since = now() - interval '2 days'");
      watch();
      lake.load();

      assertThat(hook.events()).hasSize(silence).containsOnly("no_new_files");
    }
  }

  @Test
  void deadReceiversFailNoRunHoldUpNoOtherAndGetTheAlertLater() throws IOException {
    try (WebhookReceiver broken = new WebhookReceiver();
        ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      broken.status = 307;
      lake.environment.put("REFUSING", "http://127.0.0.1:" + FaultProxy.freePort() + "/hunter2");
      lake.environment.put("SILENT", "http://127.0.0.1:" + silent.getLocalPort() + "/hunter2");
      lake.environment.put("MALFORMED", "hunter2 hunter2");
      lake.set(
          "source.max_file_size=10",
          """
          alerts=[{type: slack, url_variable: REFUSING}, {type: slack, url_variable: SILENT},
            {type: slack, url_variable: MALFORMED}, {type: slack, url_variable: UNSET}, {type: email, to: a@example.com},
            {type: webhook, url: '%s'}, {type: webhook, url: '%s'}]
          """
              .formatted(broken.url(), hook.url()));
      lake.numbers("small.json", 1);
      lake.numbers("large.json", 2, 3);
      lake.staged();

      CommandResult finalized =
          lake.cli(
                  "finalize",
                  "--ingestion",
                  TestLake.NAME,
                  "--run-key",
                  lake.select("SELECT run_key FROM runs").get(0))
              .expecting(0);

      assertThat(finalized.err() + lake.select("SELECT d::text FROM alert_deliveries d"))
          .contains(
              "cannot be reached",
              "did not answer",
              "not an http(s) URL",
              "UNSET is not set",
              "LADING_SMTP_URL is not set",
              "status 307")
          .doesNotContain("hunter2");
      watch();
      assertThat(broken.received).hasSize(1);
      broken.status = 200;
      lake.sql("UPDATE alert_deliveries SET not_before = now() WHERE receiver LIKE 'webhook%'");
      watch();
      assertThat(broken.received).containsExactly(hook.received.get(0), hook.received.get(0));
      assertThat(hook.events()).containsExactly("oversized_file");
    }
  }

  @Test
  void aReceiverIsSentOnlyTheEventsThatItChose() {
    lake.set(
        "source.max_file_size=10",
        "alerts=[{type: webhook, events: [run_failed], url: '" + hook.url() + "'}]");
    lake.numbers("large.json", 2, 3);
    lake.write("bad.json", "{broken");

    lake.load();

    assertThat(hook.events()).containsExactly("failure_rate");
  }
}
