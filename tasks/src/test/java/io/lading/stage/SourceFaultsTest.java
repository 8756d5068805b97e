package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.ledger.run.RunTotals;
import io.lading.runtime.ProgressListener;
import io.lading.testing.FaultProxy;
import io.lading.testing.InterceptedSource;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class SourceFaultsTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private final String bucket = S3Server.newBucket();
  private final String readsOfB = "GET /" + bucket + "/b.json";
  private FaultProxy proxy;

  @BeforeEach
  void twoObjects() throws IOException {
    proxy = new FaultProxy(S3Server.PORT);
    lake.environment.put("AWS_ENDPOINT_URL", proxy.url());
    lake.set("source.path=s3://" + bucket, "run.max_retries=2");
    S3Server.put(bucket, "a.json", "{\"n\":1}");
    S3Server.put(bucket, "b.json", "{\"n\":2}");
  }

  @AfterEach
  void stopRelay() throws IOException {
    proxy.close();
  }

  @Test
  void aVanishedFileIsSkippedUntilItIsBack() {
    lake.load(
        ProtocolFaults.at(
            ProgressListener.ProtocolStep.CLAIMED, () -> S3Server.delete(bucket, "b.json")));
    assertThat(lake.status("b.json")).isEqualTo("SKIPPED");
    assertThat(lake.message("b.json")).contains("deleted");
    assertThat(lake.load().files()).isZero();

    S3Server.put(bucket, "b.json", "{\"n\":2}");
    lake.load();

    lake.assertHolds(1, 2);
  }

  @Test
  void aFileInColdStorageIsSkippedUntilItIsRestored() {
    proxy.next(1, readsOfB, S3Server.error(403, "InvalidObjectState"));

    lake.ingest().expecting(3);
    assertThat(lake.status("b.json")).isEqualTo("SKIPPED");
    assertThat(lake.message("b.json")).contains("cold storage");

    lake.ingest().expecting(0);
    lake.assertHolds(1, 2);
  }

  @Test
  void aFileOverwrittenAfterTheListingLoadsAsItIsNow() {
    lake.load(
        ProtocolFaults.at(
            ProgressListener.ProtocolStep.CLAIMED,
            () -> S3Server.put(bucket, "b.json", "{\"n\":30}")));

    lake.assertHolds(1, 30);
    assertThat(lake.load().files()).isZero();
  }

  @Test
  void aTransientErrorIsRetriedWithinTheRun() {
    proxy.next(2, readsOfB, S3Server.error(403, "AccessDenied"));

    lake.load();

    lake.assertHolds(1, 2);
    assertThat(lake.file("b.json").path("retry_count").asInt()).isEqualTo(2);
    assertThat(lake.file("b.json").path("history").findValuesAsText("status"))
        .containsExactly("FAILED", "FAILED", "SUCCESS");
  }

  @Test
  void aPermanentErrorFailsTheFileUntilItIsRetried() {
    proxy.next(3, readsOfB, S3Server.error(403, "AccessDenied"));

    lake.load();
    assertThat(lake.message("b.json")).contains("access was denied", "3 attempts", "lading retry");
    lake.assertHolds(1);

    assertThat(lake.cli("retry", TestLake.NAME).out()).contains("Queued 1 file");
    lake.load();
    lake.assertHolds(1, 2);
  }

  @Test
  void anOutageOfTheStoreCostsNoFileARetry() {
    AtomicInteger claims = new AtomicInteger();
    lake.load(
        new ProgressListener() {
          @Override
          public void reached(ProtocolStep step) {
            if (step == ProtocolStep.CLAIMED) {
              proxy.next(
                  claims.incrementAndGet() <= 3 ? 1000 : 0,
                  "GET ",
                  S3Server.error(403, "ExpiredToken"));
            }
          }
        });

    assertThat(claims).hasValueGreaterThan(3);

    lake.assertHolds(1, 2);
    assertThat(lake.select("SELECT retry_count FROM processed_files")).containsOnly("0");
  }

  @Test
  void anOutageThatOutlastsThePatienceEndsTheRunAndLeavesTheFilesPending() {
    lake.environment.put("LADING_PATIENCE", "100ms");
    proxy.on(
        request ->
            request.contains(".json") || request.contains("max-keys=1")
                ? S3Server.error(403, "ExpiredToken")
                : FaultProxy.Fault.NONE);

    assertThat(lake.ingest().expecting(1).err()).contains("the credentials were refused");

    assertThat(lake.select("SELECT status || retry_count FROM processed_files"))
        .containsOnly("PENDING0");
  }

  @Test
  void anOutageThatSparesListingsIsMadeUpForByTheNextRun() {
    lake.set("source.path=s3://" + bucket, "run.max_retries=0");
    proxy.next(Integer.MAX_VALUE, readsOfB, S3Server.error(500, "InternalError"));
    lake.load();
    assertThat(lake.message("b.json")).contains("The next run tries again");

    proxy.on(request -> FaultProxy.Fault.NONE);
    lake.load();

    lake.assertHolds(1, 2);
  }

  @Test
  void anOutageOfTheDatabaseCostsNoFileARetry() {
    String others =
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()";

    lake.load(
        new ProgressListener() {
          private final Set<ProtocolStep> seen = EnumSet.noneOf(ProtocolStep.class);

          @Override
          public void reached(ProtocolStep step) {
            if (seen.add(step)) {
              lake.select(others);
            }
          }
        });

    lake.assertHolds(1, 2);
    assertThat(lake.select("SELECT retry_count FROM processed_files")).containsOnly("0");
  }

  @Test
  void aWarehouseThatCannotBeWrittenLosesNothingAndBlamesNoFile() throws IOException {
    lake.environment.put("LADING_PATIENCE", "100ms");
    lake.queued();
    Path obstacle = Files.createFile(Path.of(lake.table().location(), "data"));

    assertThat(lake.ingest().expecting(1).err()).contains("Cannot write to");
    assertThat(lake.select("SELECT status || retry_count FROM processed_files"))
        .containsOnly("PENDING0");

    Files.delete(obstacle);
    lake.load();
    lake.assertHolds(1, 2);
  }

  @Test
  void aFileThatKillsItsWorkersIsFailedWithoutItsBatch() {
    S3Server.put(bucket, "c.json", "{\"n\":3}");
    lake.breakSource(
        InterceptedSource.reads(
            (source, file) -> {
              if (file.path().endsWith("b.json")) {
                throw new ProtocolFaults.Crash();
              }
              return source.open(file);
            }));
    for (int death = 0; death < 3; death++) {
      assertThatThrownBy(lake::load).isInstanceOf(ProtocolFaults.Crash.class);
      lake.expireLeases();
    }

    RunTotals totals = lake.load();

    lake.assertHolds(1, 3);
    assertThat(totals.failed()).isEqualTo(1);
    assertThat(lake.file("b.json").path("error_type").asText()).isEqualTo("WORKER_DIED");
  }

  @Test
  void aPathThatIsTooLongForTheLedgerFailsAlone() {
    // Without repeats, which PostgreSQL would compress.
    StringBuilder folders = new StringBuilder();
    new Random(1)
        .ints(1000, 0x4e00, 0x9fff)
        .forEach(letter -> folders.append(folders.length() % 70 == 69 ? '/' : (char) letter));
    lake.set();
    lake.numbers(folders + "/long.json", 1);
    lake.numbers("a.json", 2);

    assertThat(lake.ingest().expecting(3).err()).contains("Its path is longer than the 2600 bytes");

    lake.assertHolds(2);
    lake.ingest().expecting(0);
  }
}
