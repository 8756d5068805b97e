package io.lading.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.StoredJson;
import io.lading.testing.CommandResult;
import io.lading.testing.FaultProxy;
import io.lading.testing.JavaProcess;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import io.lading.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The four stages as an orchestrator runs them. */
@Tag("slow")
class StagesTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private static String[] stage(String... more) {
    return Stream.concat(
            Arrays.stream(more),
            Stream.of(
                "--ingestion", TestLake.NAME, "--run-key", "scheduled__2026-01-01T02:00:00+00:00"))
        .toArray(String[]::new);
  }

  private JavaProcess start(Class<?> main, String... more) {
    return JavaProcess.start(lake.environment, main, stage(more));
  }

  private void discoverAndReconcile() {
    lake.ingestion();
    lake.cli(stage("discover")).expecting(0);
    lake.cli(stage("reconcile")).expecting(0);
  }

  @Test
  void fourShardProcessesLoadThreePagesOfObjectsIntoS3OnceAndStartNoSpark() throws IOException {
    String bucket = S3Server.newBucket();
    IntStream.range(0, 2500)
        .parallel()
        .forEach(i -> S3Server.put(bucket, "in/" + i + ".json", "{\"n\":" + i + "}"));
    lake.environment.putAll(
        Map.of(
            "AWS_ENDPOINT_URL", S3Server.endpoint(),
            "LADING_WAREHOUSE", "s3://" + bucket + "/warehouse",
            "SPEC", "source: {path: 's3://" + bucket + "/in'}\ntable: {name: raw.events}"));
    Path work = lake.root.resolve("work.json");
    Function<String, List<String>> tracing =
        name -> List.of("-Xlog:class+load:file=" + lake.root.resolve(name + ".classes"));

    JavaProcess.start(
            lake.environment,
            tracing.apply("discover"),
            DiscoverMain.class,
            stage("--spec-variable", "SPEC"))
        .await()
        .expecting(0);
    JavaProcess.start(
            lake.environment,
            tracing.apply("reconcile"),
            ReconcileMain.class,
            stage("--shards", "4", "--output", work.toString()))
        .await()
        .expecting(0);
    List<JavaProcess> shards =
        IntStream.range(0, 4)
            .mapToObj(
                i ->
                    JavaProcess.start(
                        lake.environment,
                        tracing.apply("shard" + i),
                        ProcessShardMain.class,
                        stage("--shard", "" + i)))
            .toList();
    List<CommandResult> logs = shards.stream().map(shard -> shard.await().expecting(0)).toList();
    JsonNode run =
        JavaProcess.start(lake.environment, tracing.apply("finalize"), FinalizeMain.class, stage())
            .await()
            .expecting(0)
            .json();

    assertThat(StoredJson.parse(Files.readString(work)).path("shards").asInt()).isEqualTo(4);
    assertThat(run.path("files_processed").asInt()).isEqualTo(2500);
    assertThat(lake.select("SELECT DISTINCT process FROM batches")).hasSizeGreaterThan(1);
    assertThat(lake.history()).containsExactly(LongStream.range(0, 2500).boxed().toList());
    assertThat(logs.get(3).err().lines())
        .isNotEmpty()
        .allMatch(
            line ->
                line.matches(
                    "\\S+Z INFO stage=process-shard ingestion=raw.events .* shard=3 run=1 .*"));
    for (String stage : List.of("discover", "reconcile", "shard0", "finalize")) {
      assertThat(Files.readString(lake.root.resolve(stage + ".classes")))
          .contains("io.lading.cli.Lading")
          .doesNotContain("org.apache.spark.");
    }
  }

  @Test
  void sigtermReleasesABatchEvenIfItsReadHangs() throws IOException {
    String bucket = S3Server.newBucket();
    S3Server.put(bucket, "a.json", "{\"n\":1}");
    CompletableFuture<Void> reading = new CompletableFuture<>();
    CompletableFuture<FaultProxy.Fault> answer = new CompletableFuture<>();
    try (FaultProxy proxy = new FaultProxy(S3Server.PORT)) {
      proxy.on(
          request ->
              request.contains("/a.json") && reading.complete(null)
                  ? answer.join()
                  : FaultProxy.Fault.NONE);
      lake.environment.put("AWS_ENDPOINT_URL", proxy.url());
      lake.set("source.path=s3://" + bucket);
      discoverAndReconcile();
      JavaProcess shard = start(ProcessShardMain.class);
      Waiting.until("it reads", reading::isDone);

      shard.process().destroy();

      assertThat(shard.await().expecting(143).err()).contains("Stopped on request");
      assertThat(lake.status("a.json")).isEqualTo("PENDING");
      answer.complete(FaultProxy.Fault.NONE);
    }
  }

  @Test
  void aFileThatExhaustsTheHeapEndsEachRunWithStatusOneUntilItIsFailedAlone() {
    lake.numbers("a.json", 1);
    lake.writeText("b.json", "{\"s\":\"" + "x".repeat(100_000_000) + "\"}");
    lake.numbers("c.json", 3);
    lake.set("format.options.max_record_size=1GB").ingestion();
    Supplier<CommandResult> run =
        () ->
            JavaProcess.start(
                    lake.environment, List.of("-Xmx128m"), Lading.class, "run", TestLake.NAME)
                .await();

    for (int death = 0; death < 3; death++) {
      assertThat(run.get().expecting(1).err()).contains("error: Out of memory");
    }
    run.get().expecting(3);

    lake.assertHolds(1, 3);
    assertThat(lake.file("b.json").path("error_type").asText()).isEqualTo("WORKER_DIED");
  }

  @Test
  void aSparkTaskThatExhaustsTheHeapIsReportedWithTheSettingsToRaise() {
    lake.numbers("a.json", 1);
    lake.set("transforms=[{sql: 'select *, repeat(string(n), 2000000000) as s from input'}]");
    discoverAndReconcile();
    lake.cli(stage("process-shard")).expecting(0);

    CommandResult finalize =
        JavaProcess.start(lake.environment, List.of("-Xmx600m"), FinalizeMain.class, stage())
            .await();

    assertThat(finalize.expecting(1).err()).contains("Out of memory", "-Xmx", "LADING_MEMORY");
    assertThat(lake.status("a.json")).isEqualTo("STAGED");
  }

  @Test
  void finalizeGivesTheVerdictAndAShardDoesNot() {
    lake.numbers("a.json", 1);
    lake.write("b.json", "{'n'");
    lake.environment.put("LADING_LOG_FORMAT", "json");
    discoverAndReconcile();

    lake.cli(stage("process-shard")).expecting(0);
    CommandResult verdict = lake.cli(stage("finalize")).expecting(1);

    assertThat(verdict.json().path("status").asText()).isEqualTo("FAILED");
    assertThat(verdict.err().lines().map(StoredJson::parse))
        .allMatch(line -> line.path("run").asText().equals("1"))
        .anyMatch(line -> line.path("message").asText().startsWith("1 of 2 files failed"));
    lake.assertHolds(1);
  }

  @Test
  void finalizeFailsWithTheReasonIfDiscoverDid() {
    lake.set("source.path=" + lake.root.resolve("missing")).ingestion();
    lake.cli(stage("discover")).expecting(1);

    assertThat(lake.cli(stage("reconcile")).expecting(1).err())
        .contains("discover has not finished");
    assertThat(lake.cli(stage("finalize")).expecting(1).err())
        .contains("there is no such file or folder");
  }

  @Test
  void aFinishedKeyGetsANewAttemptAndAnUnfinishedOneDoesNot() {
    lake.numbers("a.json", 1);
    discoverAndReconcile();
    discoverAndReconcile();
    lake.cli(stage("process-shard")).expecting(0);
    lake.cli(stage("finalize")).expecting(0);

    lake.cli(
            stage(
                "discover",
                "--reload",
                "*.json",
                "--retry-failed=true",
                "--date",
                "",
                "--trigger",
                "backfill"))
        .expecting(0);
    Stream.of("reconcile", "process-shard", "finalize")
        .forEach(name -> lake.cli(stage(name)).expecting(0));

    assertThat(lake.select("SELECT attempt || trigger || records_ingested FROM runs ORDER BY id"))
        .containsExactly("1manual1", "2backfill1");
    lake.assertHolds(1);
  }
}
