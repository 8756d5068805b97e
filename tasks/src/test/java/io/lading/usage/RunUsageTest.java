package io.lading.usage;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.testing.CommandResult;
import io.lading.testing.FaultProxy;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.iceberg.DataFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RunUsageTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private static String kindOf(String request) {
    return request.startsWith("GET") && request.contains("list-type=2")
        ? "list"
        : request.startsWith("POST")
            ? request.contains("?delete") ? "delete" : "put"
            : request.substring(0, request.indexOf(' ')).toLowerCase(Locale.ROOT);
  }

  @Test
  void aRunsRequestsAreThoseThatTheStoreGotFromAllOfItsStages() throws IOException {
    String bucket = S3Server.newBucket();
    IntStream.range(0, 5)
        .forEach(n -> S3Server.put(bucket, "in/" + n + ".json", "{\"n\":" + n + "}"));
    try (FaultProxy store = new FaultProxy(S3Server.PORT)) {
      lake.environment.putAll(
          Map.of("AWS_ENDPOINT_URL", store.url(), "LADING_WAREHOUSE", "s3://" + bucket + "/lake"));
      lake.set("source.path=s3://" + bucket + "/in").ingestion();
      Map<String, Long> seen = new ConcurrentHashMap<>();
      AtomicBoolean throttled = new AtomicBoolean();
      store.on(
          request -> {
            if (request.matches("(?s)[A-Z]+ /" + bucket + ".*")) {
              seen.merge(kindOf(request.lines().findFirst().orElseThrow()), 1L, Long::sum);
            }
            return request.contains("in/3.json") && !throttled.getAndSet(true)
                ? S3Server.error(503, "SlowDown")
                : FaultProxy.Fault.NONE;
          });
      UsageMeter.forgetIdleUsage();

      CommandResult last = null;
      for (String stage : List.of("discover", "reconcile", "process-shard", "finalize")) {
        last = lake.cli(stage, "--ingestion", NAME, "--run-key", "k").expecting(0);
      }

      JsonNode run = last.json();
      assertThat(seen).containsKeys("list", "get", "put");
      assertThat(throttled).isTrue();
      run.path("requests")
          .forEachEntry(
              (kind, count) ->
                  assertThat(count.asLong()).as(kind).isEqualTo(seen.getOrDefault(kind, 0L)));
      assertThat(run.path("cpu_seconds").asDouble()).isPositive();
      assertThat(run.path("bytes_written").asLong())
          .isEqualTo(lake.dataFiles().stream().mapToLong(DataFile::fileSizeInBytes).sum());
    }
  }

  @Test
  void theFilesSharesAddUpToTheRunAndAnIdleRunWritesNothing() {
    lake.numbers("small.json", 1);
    lake.numbers("large.json", 2, 3, 4);
    UsageMeter.forgetIdleUsage();
    JsonNode run = lake.ingest().expecting(0).json();
    assertThat(lake.ingest().expecting(0).json().path("bytes_written").asLong()).isZero();

    JsonNode shares = lake.cli("costs", NAME, "--json").expecting(0).json();

    assertThat(shares).hasSize(2);
    assertThat(shares.at("/0/bytes_written").asDouble())
        .isCloseTo(run.path("bytes_written").asDouble() * 3 / 4, within(1.0));
    assertThat(shares.at("/1/cpu_seconds").asDouble())
        .isCloseTo(run.path("cpu_seconds").asDouble() / 4, within(1e-5));
    assertThat(shares.at("/1/requests/list").asDouble())
        .isPositive()
        .isEqualTo(run.at("/requests/list").asDouble() / 2);
    assertThat(lake.cli("costs", NAME, "--path", "small").out())
        .contains("small.json")
        .doesNotContain("large.json");
  }

  @Test
  void metersThatAreOpenTogetherShareWhatTheProcessUses() {
    UsageMeter.forgetIdleUsage();
    UsageMeter.count(RequestKind.QUEUE);
    try (UsageMeter first = UsageMeter.open()) {
      UsageMeter.count(RequestKind.QUEUE);
      try (UsageMeter second = UsageMeter.open()) {
        UsageMeter.count(RequestKind.QUEUE);
        assertThat(second.read().requests(RequestKind.QUEUE)).isEqualTo(0.5);
      }
      assertThat(first.read().requests(RequestKind.QUEUE)).isEqualTo(2.5);
    }
  }
}
