package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.run.Run;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.ProgressListener.ProtocolStep;
import io.lading.testing.FaultProxy;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import io.lading.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A death at each boundary of the protocol, and what the next run makes of it. */
class CrashTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @ParameterizedTest
  @EnumSource(value = ProtocolStep.class, names = "REFINED", mode = EnumSource.Mode.EXCLUDE)
  void aFirstLoadArrivesOnce(ProtocolStep step) {
    lake.numbers("a.json", 1, 2);
    lake.numbers("b.json", 3);

    ProtocolFaults.crash(step, lake::load);
    lake.expireLeases();
    lake.load();

    assertThat(lake.history()).containsExactly(List.of(1L, 2L, 3L));
    lake.assertHolds(1, 2, 3);
    assertThat(lake.select("SELECT version FROM schema_versions")).containsExactly("1");
  }

  @ParameterizedTest
  @EnumSource(value = ProtocolStep.class, names = "REFINED", mode = EnumSource.Mode.EXCLUDE)
  void aReplacementWithRejectsArrivesOnce(ProtocolStep step) {
    lake.set("format.bad_records=quarantine");
    lake.write("a.json", "{'n':1}", "{old}");
    lake.write("b.json", "{'n':2}", "{kept}");
    lake.load();
    lake.write("a.json", "{'n':3}", "{new}");

    ProtocolFaults.crash(step, lake::load);
    lake.expireLeases();
    lake.load();

    assertThat(lake.history()).containsExactly(List.of(1L, 2L), List.of(2L, 3L));
    assertThat(lake.records(TestLake.NAME + "_rejects"))
        .extracting(row -> row.getField("raw"))
        .containsExactlyInAnyOrder("{kept}", "{new}");
    lake.assertHolds(2, 3);
  }

  @ParameterizedTest
  @EnumSource(value = ProtocolStep.class, names = "REFINED", mode = EnumSource.Mode.EXCLUDE)
  void aWideningKeepsEveryValue(ProtocolStep step) {
    lake.set("schema.on_conflict=widen");
    lake.write("a.json", "{'n':1,'fare':8}");
    lake.load();
    lake.write("b.json", "{'n':2,'fare':'free'}");

    ProtocolFaults.crash(step, lake::load);
    assertThat(lake.rows().get(0)).isIn("{'n':1,'fare':8}", "{'n':1,'fare':'8'}");
    lake.expireLeases();
    lake.load();

    assertThat(lake.rows()).containsExactly("{'n':1,'fare':'8'}", "{'n':2,'fare':'free'}");
    lake.assertHolds(1, 2);
  }

  @Test
  void aCommitWhoseReplyIsLostIsNeitherRepeatedNorCleanedUp() throws IOException {
    try (FaultProxy catalog = new FaultProxy(TestPostgres.port())) {
      lake.separateCatalog(catalog.port());
      lake.numbers("a.json", 1, 2);
      Run run = lake.staged();
      AtomicInteger left = catalog.next(1, "UPDATE iceberg_tables", FaultProxy.Fault.cutAfter(0));

      assertThat(lake.finish(run).finished()).isTrue();

      assertThat(left).hasValue(0);
      assertThat(lake.history()).containsExactly(List.of(1L, 2L));
      lake.assertHolds(1, 2);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "INSERT INTO batches",
        "SET state = 'STAGED'",
        "INSERT INTO intents",
        "SET state = 'PUBLISHED'"
      })
  void aLedgerTransactionWhoseReplyIsLostIsHarmless(String statement) throws IOException {
    try (FaultProxy proxy = new FaultProxy(TestPostgres.port())) {
      AtomicReference<Thread> connection = new AtomicReference<>();
      AtomicBoolean cut = new AtomicBoolean();
      proxy.on(
          request -> {
            if (request.contains(statement)) {
              connection.compareAndSet(null, Thread.currentThread());
            }
            boolean commit =
                request.contains("COMMIT\0") && Thread.currentThread().equals(connection.get());
            return commit && !cut.getAndSet(true)
                ? FaultProxy.Fault.cutAfter(0)
                : FaultProxy.Fault.NONE;
          });
      lake.environment.compute(
          "LADING_DB_URL",
          (name, url) -> url.replace(":" + TestPostgres.port(), ":" + proxy.port()));
      lake.numbers("a.json", 1, 2);

      lake.set("run.lease=1s").ingest("--shards", "1").expecting(0);

      assertThat(cut).isTrue();
      lake.assertHolds(1, 2);
    }
  }

  @Test
  void stagedFilesThatSomebodyDeletedAreStagedAgain() throws IOException {
    lake.numbers("a.json", 1, 2);
    Run run = lake.staged();
    Files.delete(lake.filesOnDisk().get(0));

    assertThat(lake.finish(run).totals().records()).isEqualTo(2);

    lake.assertHolds(1, 2);
    assertThat(lake.select("SELECT state FROM intents ORDER BY commit_number"))
        .containsExactly("VOID", "COMMITTED");
  }

  @Test
  void everyStageIsSafeToRunAgain() {
    lake.numbers("a.json", 1);
    String key = lake.discover();
    lake.reconcile(key);
    Run run = lake.reconcile(key);
    lake.shard(run, new ProgressListener() {});
    lake.shard(run, new ProgressListener() {});

    assertThat(lake.finish(run)).isEqualTo(lake.finish(run));

    assertThat(lake.history()).containsExactly(List.of(1L));
  }
}
