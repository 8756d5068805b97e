package io.lading.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.SpecException;
import io.lading.ledger.run.Run;
import io.lading.runtime.ProgressListener;
import io.lading.stage.FinalizeStage;
import io.lading.testing.CommandResult;
import io.lading.testing.FaultProxy;
import io.lading.testing.SparkConnectServer;
import io.lading.testing.TestJars;
import io.lading.testing.TestLake;
import io.lading.testing.TestProject;
import io.lading.testing.Waiting;
import io.lading.upkeep.TableVerifier;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

// Each session is sent all of the jars, so each test keeps to one or two.
@Timeout(value = 8, unit = TimeUnit.MINUTES)
@Tag("slow")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SparkConnectTest {
  private static SparkConnectServer server;

  @RegisterExtension final TestLake lake = new TestLake();

  @BeforeAll
  static void startServer() throws IOException {
    server = new SparkConnectServer();
  }

  @AfterAll
  static void stopServer() throws IOException {
    server.close();
  }

  @BeforeEach
  void useServer() {
    lake.environment.putAll(server.variables());
  }

  @AfterEach
  void ladingStartedNoSparkOfItsOwn() {
    assertThat(org.apache.spark.SparkContext$.MODULE$.getActive().isEmpty()).isTrue();
  }

  private List<String> query(String sql) {
    List<String> rows = new ArrayList<>();
    return lake.services()
        .spark()
        .use(
            lake.services().warehouse().sparkSettings(),
            spark -> {
              new SparkSqlQuery(spark.session(), sql).scan(row -> rows.add(row.toString()));
              return rows;
            });
  }

  @Test
  void pluginsQueriesMergesAndCompactionRunOnTheServer() throws IOException {
    lake.environment.put("LADING_PLUGINS", TestJars.examplePlugin(lake.root).toString());
    lake.set(
        "table.mode=merge",
        "table.keys=[id]",
        "table.order_by=at",
        "table.partition_by=[day(at)]",
        "table.delete_when=n < 0",
        "transforms=[{mask: card}, {sql: 'select *, cast(n as int) + 0 as checked from input'}, {sql: \"select *, reflect('java.lang.System', 'getProperty', 'spark.app.name') as by from input\"}]");
    lake.write(
        "a.json",
        "{'id':1,'n':1,'card':'ab-1234','at':'2026-01-01T00:00:00Z'}",
        "{'id':2,'n':2,'at':'2026-01-01T00:00:00Z'}",
        "{'id':3,'n':3,'at':'2026-01-01T00:00:00Z'}");
    lake.load();
    lake.write(
        "b.json",
        "{'id':2,'n':5,'at':'2026-01-01T01:00:00Z'}",
        "{'id':3,'n':-1,'at':'2026-01-02T00:00:00Z'}");
    lake.write("overflow.json", "{'id':9,'n':5000000000,'at':'2026-01-02T00:00:00Z'}");
    lake.load();
    lake.write("c.json", "{'id':4,'n':6,'at':'2026-01-01T00:00:00Z'}");
    lake.load();

    lake.assertHolds(1, 5, 6);
    assertThat(lake.message("overflow.json")).contains("CAST_OVERFLOW");
    assertThat(lake.compact()).isEqualTo(2);
    assertThat(query("select card, at, by from raw.events where id = 1"))
        .containsExactly("[***1234, 2026-01-01T00:00:00Z, connect]");
    assertThat(query("set").toString())
        .contains("jdbc.password")
        .doesNotContain(lake.environment.get("LADING_DB_PASSWORD") + "]");
    assertThatThrownBy(() -> query("select nope from raw.events"))
        .isInstanceOf(SpecException.class)
        .hasMessageContaining("nope");
  }

  @Test
  void aQueryOfItsOwnTableDoesNotSeeTheRowsThatItReplacesAndRandomRowsAreCountedOnce() {
    lake.numbers("a.json", 1, 2);
    lake.load();
    lake.set(
        "transforms=[{sql: 'select * from input where not exists (select 1 from raw.events where raw.events.n = input.n)'}]");
    lake.numbers("a.json", 1, 2, 3);
    lake.load();
    lake.assertHolds(1, 2, 3);

    lake.set(
        "transforms=[{sql: \"select input.* from input anti join identifier('raw.' || 'events') using (n)\"}]");
    lake.numbers("a.json", 1, 2, 4);
    assertThatThrownBy(lake::load).hasMessageContaining("can read its own table only by its name");

    lake.set(
        "transforms=[{sql: \"select * from input where cast(reflect('java.lang.Math', 'random') as double) < 0.5\"}]");
    lake.numbers("a.json", LongStream.range(0, 2000).toArray());
    lake.load();
    assertThat(lake.numbers()).hasSizeBetween(800, 1200);
    assertThat(new TableVerifier(lake.services(), lake.ingestion()).check().agrees()).isTrue();
  }

  /** The last test, because the server comes back without Iceberg, which a merge does not need. */
  @Test
  @Order(Integer.MAX_VALUE)
  void aServerThatDiesDuringAMergeIsWaitedForAndNoFileIsBlamed() throws IOException {
    Path dying = lake.root.resolve("dying");
    lake.environment.put("LADING_PATIENCE", "2m");
    lake.set("table.mode=merge", "table.keys=[id]");
    lake.write("a.json", "{'id':1,'n':1}", "{'id':2,'n':2}");
    lake.load();
    lake.write("b.json", "{'id':2,'n':3}");
    lake.write("c.json", "{'id':3,'n':4}");
    Run run = lake.staged();
    // The server's task that opens this file waits for a writer that never comes.
    Path published = Path.of(lake.dataFiles().get(0).location());
    Files.move(published, dying);
    TestProject.execute("mkfifo", published);
    List<String> warnings = new CopyOnWriteArrayList<>();
    CompletableFuture<Void> killer =
        CompletableFuture.runAsync(
            () -> {
              try (OutputStream opened = Files.newOutputStream(published)) {
                server.kill();
                Files.move(dying, published, StandardCopyOption.REPLACE_EXISTING);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
              Waiting.until("Lading notices", () -> !warnings.isEmpty());
              server.start(false);
            },
            task -> new Thread(task).start());

    FinalizeStage.RunVerdict verdict =
        lake.finish(
            run,
            new ProgressListener() {
              @Override
              public void warning(String message) {
                warnings.add(message);
              }
            });

    killer.orTimeout(1, TimeUnit.MINUTES).join();
    assertThat(warnings)
        .allMatch(
            warning ->
                warning.contains("Spark Connect server") && warning.endsWith("(trying again)"));
    assertThat(verdict.problems()).isEmpty();
    assertThat(lake.history()).containsExactly(List.of(1L, 2L), List.of(1L, 3L, 4L));
    lake.assertHolds(1, 3, 4);
    assertThatThrownBy(() -> query("select * from raw.events"))
        .isInstanceOf(SpecException.class)
        .hasMessageContaining("--packages org.apache.iceberg");
  }

  @Test
  void anOverwriteWaitsForAServerThatRefusesItAndSaysWhy() {
    lake.set("table.mode=overwrite", "run.lease=1s").numbers("a.json", 1);
    lake.environment.put("LADING_PATIENCE", "1s");
    lake.environment.putAll(server.tlsVariables());
    Map<String, String> good = Map.copyOf(lake.environment);
    Map.of(
            "LADING_SPARK_REMOTE_TOKEN=wrong-secret",
            "has refused the token",
            "LADING_SPARK_REMOTE_CA=",
            "with TLS",
            "LADING_SPARK_REMOTE=sc://127.0.0.1:" + FaultProxy.freePort() + "/;token=wrong-secret",
            "Cannot reach the Spark Connect server",
            "LADING_SPARK_REMOTE=spark://wrong-secret@host",
            "Invalid LADING_SPARK_REMOTE",
            "LADING_SPARK_MASTER=local",
            "Unset one of them",
            "LADING_SPARK_CONF_EXECUTOR_MEMORY=1g",
            "does not let a session set spark.executor.memory")
        .forEach(
            (assignment, message) -> {
              lake.environment.put(assignment.split("=", 2)[0], assignment.split("=", 2)[1]);
              CommandResult result = lake.ingest();
              assertThat(result.status()).as(assignment).isIn(1, 2);
              assertThat(result.err() + lake.select("SELECT errors::text FROM runs"))
                  .contains(message)
                  .doesNotContain("wrong-secret", SparkConnectServer.TOKEN);
              lake.environment.clear();
              lake.environment.putAll(good);
            });

    lake.environment.put("LADING_PATIENCE", "2m");
    lake.ingest().expecting(0);
    lake.assertHolds(1);
  }
}
