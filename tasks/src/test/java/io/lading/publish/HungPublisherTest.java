package io.lading.publish;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.run.Run;
import io.lading.runtime.OutageBackoff;
import io.lading.runtime.ProgressListener;
import io.lading.spark.SparkRuntime;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import io.lading.testing.Waiting;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class HungPublisherTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @Test
  void aHungPublisherLosesItsTurnAndTheOneThatWaitsSaysSo() {
    lake.set("run.lease=1s");
    lake.numbers("a.json", 1);
    Run run = lake.staged();
    ProtocolFaults.Frozen hung =
        ProtocolFaults.freeze(
            ProgressListener.ProtocolStep.INSPECTED,
            listener ->
                new IntentPublisher(lake.services(listener), run.ingestion(), Duration.ofSeconds(9))
                    .publish(run));
    lake.numbers("b.json", 2);
    List<String> said = new CopyOnWriteArrayList<>();

    CompletableFuture.runAsync(
            () ->
                lake.load(
                    new ProgressListener() {
                      @Override
                      public void warning(String message) {
                        said.add(message);
                      }
                    }))
        .orTimeout(2, TimeUnit.MINUTES)
        .join();

    assertThat(said)
        .anyMatch(
            message ->
                message.startsWith(
                    "Waiting for another process, which is committing to raw.events"));
    hung.wake();
    lake.assertHolds(1, 2);
  }

  @Test
  void aThreadThatComputesOrWhoseSparkJobGoesOnIsNotHung() {
    try (StallWatch watch = new StallWatch(lake.services().spark(), Duration.ZERO)) {
      lake.spark().range(10).count();
      assertThat(watch.isStalled()).isFalse();
      Waiting.until(
          "the last tasks are reported",
          () -> {
            OutageBackoff.sleep(Duration.ofMillis(200));
            return watch.isStalled();
          });
    }
    try (SparkRuntime.TaskWatch tasks = lake.services().spark().watchTasks()) {
      lake.spark().range(10).count();
      Waiting.until("the job's tasks are counted", () -> tasks.finishedTasks() > 0);
    }
  }
}
