package io.lading.watch;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.cli.Lading;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.source.SourceException;
import io.lading.testing.CommandResult;
import io.lading.testing.ElasticMq;
import io.lading.testing.InterceptedSource;
import io.lading.testing.JavaProcess;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import io.lading.testing.TestProject;
import io.lading.testing.Waiting;
import io.lading.testing.WebhookReceiver;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class WatchTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private final List<String> log = new CopyOnWriteArrayList<>();
  private final AtomicInteger listings = new AtomicInteger();
  private final AtomicBoolean sourceIsDown = new AtomicBoolean();
  private IntConsumer afterListing = number -> {};
  private IngestionWatcher watcher;
  private CompletableFuture<Void> watching = CompletableFuture.completedFuture(null);

  private void watch(Duration settle) {
    lake.breakSource(
        InterceptedSource.afterListing(
            () -> {
              afterListing.accept(listings.incrementAndGet());
              if (sourceIsDown.get()) {
                throw new SourceException(
                    SourceException.SourceErrorKind.UNAVAILABLE, "The store answered 503.", null);
              }
            }));
    StageServices services =
        lake.services(
            new ProgressListener() {
              @Override
              public void event(String message) {
                log.add(message);
              }

              @Override
              public void warning(String message) {
                log.add(message);
              }
            });
    watcher =
        new IngestionWatcher(
            services,
            lake.ingestion(),
            new WatchOptions(
                Optional.of(Duration.ofMillis(10)), Optional.of(settle), Optional.of(1)),
            result -> log.add("run " + result.run().id()));
    watching = CompletableFuture.runAsync(watcher::run, task -> new Thread(task).start());
  }

  @AfterEach
  void stopWatching() {
    Optional.ofNullable(watcher).ifPresent(IngestionWatcher::stop);
    watching.orTimeout(1, TimeUnit.MINUTES).join();
  }

  private void awaitNumbers(Long... numbers) {
    Waiting.until(
        "the table has " + List.of(numbers),
        () ->
            lake.services()
                    .warehouse()
                    .find(NAME)
                    .filter(table -> table.schema().findField("n") != null)
                    .isPresent()
                && lake.numbers().equals(List.of(numbers)));
  }

  private void awaitRounds() {
    int from = listings.get();
    Waiting.until("some rounds have passed", () -> listings.get() > from + 15);
  }

  private List<String> runs() {
    return lake.select("SELECT status FROM runs WHERE trigger = 'watch' ORDER BY id");
  }

  @Test
  void itLoadsWhatArrivesAndIdleRoundsLeaveNoTrace() {
    watch(Duration.ZERO);
    awaitRounds();
    assertThat(runs()).isEmpty();
    lake.numbers("a.json", 1);
    awaitNumbers(1L);
    awaitRounds();
    List<String> logged = List.copyOf(log);
    List<String> started = lake.select("SELECT last_value FROM runs_id_seq");

    lake.writeText("upload.json.part", "{");
    awaitRounds();
    assertThat(lake.select("SELECT last_value FROM runs_id_seq")).isEqualTo(started);
    lake.touch("a.json", Instant.now().minusSeconds(60));
    awaitRounds();

    assertThat(log).isEqualTo(logged);
    assertThat(runs()).containsExactly("SUCCESS");
    assertThat(lake.history()).hasSize(1);
  }

  @Test
  void itFollowsAPauseAChangedSpecAReloadAndAReset() {
    lake.numbers("a.json", 1);
    lake.numbers("b.later", 2);
    lake.set("source.include=*.json");
    watch(Duration.ZERO);
    awaitNumbers(1L);

    lake.cli("pause", NAME).expecting(0);
    Waiting.until("it pauses", () -> log.stream().anyMatch(line -> line.contains("is paused")));
    lake.numbers("c.json", 3);
    lake.set().ingestion();
    assertThat(lake.numbers()).containsExactly(1L);
    lake.cli("resume", NAME).expecting(0);
    awaitNumbers(1L, 2L, 3L);
    assertThat(log).contains("The spec has changed");

    for (String command :
        List.of("reload # --path a.json", "reload # --path a.json", "reset # --yes")) {
      awaitRounds();
      int before = runs().size();
      lake.cli(command.replace("#", NAME).split(" ")).expecting(0);
      Waiting.until(
          "it runs after " + command,
          () -> runs().stream().skip(before).anyMatch("SUCCESS"::equals));
    }
    awaitNumbers(1L, 2L, 3L);
  }

  @Test
  void anOutageOfTheSourceIsOneFailedRunAndOneWarning() {
    watch(Duration.ZERO);
    awaitRounds();
    sourceIsDown.set(true);
    int from = listings.get();
    Waiting.until(
        "it has tried again", () -> listings.get() >= from + 3 && runs().equals(List.of("FAILED")));
    assertThat(log).filteredOn(line -> line.contains("503")).hasSize(1);

    sourceIsDown.set(false);
    Waiting.until("it works again", () -> log.contains("Working again"));
    assertThat(runs()).containsExactly("FAILED", "SUCCESS");
  }

  @Test
  void aSilenceIsAlertedWhileTheSourceIsDown() {
    try (WebhookReceiver hook = new WebhookReceiver()) {
      lake.set(
          "alerts=[{type: webhook, url: '%s'}]".formatted(hook.url()),
          "source.expect_files_every=1d");
      sourceIsDown.set(true);
      watch(Duration.ZERO);
      Waiting.until("the outage is alerted", () -> hook.events().contains("run_failed"));

      lake.sql(
          """
          UPDATE ingestions
          SET last_new_file_at = now() - interval '2 days', scheduled_since = now() - interval '2 days'
          """);

      // This takes a minute, which is how often a watcher looks for alerts.
      Waiting.until("the silence is alerted", () -> hook.events().contains("no_new_files"));
      assertThat(runs()).containsExactly("FAILED");
    }
  }

  @Test
  void itWaitsOutAnOutageOfTheLedger() {
    lake.environment.put("LADING_PATIENCE", "1s");
    watch(Duration.ZERO);
    awaitRounds();
    lake.sql("ALTER TABLE processed_files RENAME TO away");
    lake.numbers("a.json", 1);
    Waiting.until(
        "it notices",
        () -> log.stream().anyMatch(line -> line.contains("Cannot use the database")));
    lake.sql("ALTER TABLE away RENAME TO processed_files");
    awaitNumbers(1L);
  }

  @Test
  void aFileThatIsStillBeingWrittenWaitsAndTheOthersDoNot() {
    lake.set("source.on_change=ignore");
    lake.numbers("growing.json", 1);
    lake.numbers("old.json", 7);
    lake.touch("old.json", Instant.now().minus(Duration.ofHours(2)));
    watch(Duration.ofHours(1));
    awaitNumbers(7L);

    lake.numbers("growing.json", 1, 2);
    lake.touch("growing.json", Instant.now().minus(Duration.ofHours(2)));
    awaitNumbers(1L, 2L, 7L);
  }

  @Test
  void anUndatedDumpIsRefusedUnlessTheSourceMustBeQuietAndThenLoadsWhole() {
    lake.set("table.mode=overwrite").ingestion();
    assertThat(lake.cli("run", NAME, "--watch").expecting(2).err())
        .contains("source.complete_when", "--settle");

    lake.numbers("part-1.json", 1);
    watch(Duration.ofSeconds(3));
    awaitRounds();
    lake.numbers("part-2.json", 2);
    awaitNumbers(1L, 2L);
    assertThat(lake.history()).hasSize(1);
  }

  @Test
  void aDumpThatBeginsJustAfterAQuietLookIsNotLoadedInPart() {
    lake.set("table.mode=overwrite");
    lake.numbers("part-1.json", 1);
    // The look before the run, the run's own listing, and the look after it.
    afterListing =
        number -> {
          if (number <= 3) {
            lake.numbers("part-%s.json".formatted(number + 1), number + 1);
          }
        };

    watch(Duration.ZERO);

    awaitNumbers(1L, 2L, 3L, 4L);
    assertThat(lake.history()).hasSize(1);
    awaitRounds();
    assertThat(runs()).containsExactly("SUCCESS");
  }

  @Test
  void aLatePartOfAMarkedFolderWaitsUntilItIsWritten() {
    lake.set("source.on_change=ignore", "source.complete_when=_SUCCESS");
    lake.numbers("day/a.json", 7);
    lake.write("day/_SUCCESS");
    lake.touch("day/a.json", Instant.now().minus(Duration.ofHours(2)));
    lake.touch("day/_SUCCESS", Instant.now().minus(Duration.ofHours(2)));
    lake.numbers("day/growing.json", 1);

    watch(Duration.ofHours(1));
    awaitNumbers(7L);
    lake.numbers("day/growing.json", 1, 2);
    lake.touch("day/growing.json", Instant.now().minus(Duration.ofHours(2)));

    awaitNumbers(1L, 2L, 7L);
  }

  @Test
  void besideScheduledRunsItLoadsEachRowOnceAndMergesSmallFiles() {
    lake.set("table.delta=true");
    watch(Duration.ZERO);
    for (int n = 0; n < 45; n++) {
      lake.numbers("hidden.part", n);
      TestProject.execute(
          "mv", lake.source.resolve("hidden.part"), lake.source.resolve(n + ".json"));
      if (n % 3 == 0) {
        lake.load();
      }
      String loaded = Integer.toString(n + 1);
      Waiting.until(
          "it is loaded",
          () ->
              lake.select("SELECT count(*) FROM processed_files WHERE status = 'SUCCESS'")
                  .equals(List.of(loaded)));
    }
    awaitRounds();
    stopWatching();

    lake.assertHolds(LongStream.range(0, 45).toArray());
    lake.cli("verify", NAME).expecting(0);
    assertThat(lake.dataFiles()).hasSizeLessThan(15);
    assertThat(log)
        .allMatch(line -> line.matches("run \\d+|Watching .*|Stopped watching|.*trying again.*"));
  }

  @Test
  @Tag("slow")
  void anEventIsLoadedWithoutListingTheBucketAgain() {
    String bucket = S3Server.newBucket();
    ElasticMq queue = new ElasticMq();
    lake.environment.put("AWS_ENDPOINT_URL", S3Server.endpoint());
    S3Server.put(bucket, "in/a.json", "{\"n\":1}");
    lake.set("source.path=s3://" + bucket + "/in", "source.queue=" + queue.url);
    watch(Duration.ZERO);
    awaitNumbers(1L);
    int listed = listings.get();

    S3Server.put(bucket, "in/b.json", "{\"n\":2}");
    queue.send(
        "{\"source\":\"aws.s3\",\"detail-type\":\"Object Created\",\"detail\":{\"bucket\":{\"name\":\"%s\"},\"object\":{\"key\":\"in/b.json\"}}}"
            .formatted(bucket));

    awaitNumbers(1L, 2L);
    assertThat(listings).hasValue(listed);
    assertThat(queue.messages()).isZero();
  }

  @Test
  void theCommandPrintsEachRunAndEndsCleanlyOnASignal() {
    lake.numbers("a.json", 1);
    try (JavaProcess command =
        JavaProcess.start(
            lake.environment,
            Lading.class,
            "ingest",
            lake.source.toString(),
            "--table",
            NAME,
            "--watch",
            "--json")) {
      awaitNumbers(1L);
      command.process().destroy();

      CommandResult result = command.await().expecting(0);
      assertThat(result.json().path("trigger").asText()).isEqualTo("watch");
      assertThat(result.err())
          .contains("every 2 s", "is SUCCESS: 1 file loaded with 1 row", "Stopped watching");
    }
    assertThat(lake.cli("run", NAME, "--interval", "5s").expecting(2).err())
        .contains("are for --watch");
  }
}
