package io.lading.table.delta;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.ledger.upkeep.DeltaLogStore;
import io.lading.runtime.ProgressListener;
import io.lading.testing.CommandResult;
import io.lading.testing.DeltaReaders;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.PythonScript;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import io.lading.upkeep.IngestionMaintenance;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.iceberg.Snapshot;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class DeltaLogTest {
  private static final String ON = "table.delta=true";

  @RegisterExtension final TestLake lake = new TestLake();
  private final DeltaReaders delta = new DeltaReaders(lake);

  private Path log() {
    return Path.of(lake.table().location(), "_delta_log");
  }

  private Path version(int number) {
    return Path.of(DeltaLogFolder.commit(log().toString(), number));
  }

  private void assertBothHold(long... numbers) {
    lake.assertHolds(numbers);
    assertThat(delta.numbers()).isEqualTo(lake.numbers());
    assertThat(lake.cli("verify", NAME).expecting(0).out())
        .contains("The Delta log has the table's files");
  }

  @Test
  void itIsTurnedOnForAnExistingTableAndFollowsEveryKindOfCommit() throws IOException {
    lake.numbers("a.json", 1, 2);
    lake.numbers("b.json", 3);
    lake.load();
    List<Path> written = lake.filesOnDisk();

    lake.set(ON).load();
    assertBothHold(1, 2, 3);
    assertThat(lake.filesOnDisk()).isEqualTo(written);
    lake.load();
    assertThat(version(1)).doesNotExist();

    lake.numbers("a.json", 4);
    lake.numbers("c.json", 5);
    lake.set().load();
    assertBothHold(3, 4, 5);

    lake.cli("unload", NAME, "--path", "c.json", "--yes").expecting(0);
    assertBothHold(3, 4);

    assertThat(lake.cli("maintain", NAME, "--keep-snapshots", "0s").expecting(0).out())
        .startsWith("Compacted 2 data files");
    assertBothHold(3, 4);
    assertThat(Files.readString(version(3)))
        .contains("\"remove\"")
        .doesNotContain("\"dataChange\":true");
    assertThat(Files.readString(version(2))).doesNotContain("\"dataChange\":false");

    lake.cli("reset", NAME, "--yes").expecting(0);
    assertThat(delta.deltaRs("select count(*) from t")).containsExactly("0");
    lake.load();
    assertBothHold(3, 4, 5);

    lake.set("table.delta=false").load();
    assertThat(log()).isDirectoryNotContaining("glob:**.json");
  }

  @Test
  void aVersionThatIsWrittenJustAfterItIsTurnedOffIsDeletedByTheNextRun() throws IOException {
    lake.numbers("a.json", 1);
    lake.set(ON).load();
    String late = Files.readString(version(0));
    lake.set("table.delta=false").load();
    Files.writeString(version(0), late);

    lake.load();

    assertThat(version(0)).doesNotExist();
  }

  @Test
  void bothReadersFollowMergesTypesAndChangesOfTheSchema() {
    String[] spec = {
      ON,
      "table.mode=merge",
      "table.keys=[id]",
      "table.partition_by=[part]",
      "schema.on_conflict=widen",
      "schema.columns={price: 'decimal(5,2)', small: int, ratio: float}"
    };
    lake.write(
        "a.json",
        "{'id':1,'n':1,'part':'a b/%','Größe':1,'price':1.5,'small':7,'ratio':0.1,'at':'2026-01-01T10:00:00.000123Z','local':'2026-01-01T10:00:00','day':'2026-01-01','in':{'x':1,'l':[{'y':'z'}]},'tags':['p']}",
        "{'id':2,'n':2,'part':'other','code':5}");
    lake.set(spec).load();
    lake.spark().sql("ALTER TABLE raw.events RENAME COLUMN n TO m");
    Stream.of("small TYPE bigint", "price TYPE decimal(12,2)", "ratio TYPE double")
        .forEach(change -> lake.spark().sql("ALTER TABLE raw.events ALTER COLUMN " + change));
    spec[spec.length - 1] = "schema.columns={price: 'decimal(12,2)', small: long, ratio: double}";
    lake.write(
        "b.json",
        "{'id':3,'n':3,'part':'other','code':'text now','small':5000000000,'price':123456.78,'in':{'w':true}}");
    lake.set(spec).load();

    assertThat(delta.deltaRs("select id, m, code, small, price, \"in\" from t order by id"))
        .containsExactly(
            "1|1|None|7|1.50|{'x': 1, 'l': [{'y': 'z'}], 'w': None}",
            "2|2|5|None|None|None",
            "3|3|text now|5000000000|123456.78|{'x': None, 'l': None, 'w': True}");
    delta.assertSparkReadsAlike();
    // Statistics must never make a reader skip a row's file.
    for (String filter :
        List.of(
            "part = 'a b/%'",
            "at = timestamp '2026-01-01T10:00:00.000123Z'",
            "price = 1.5",
            "small = 7",
            "day = date '2026-01-01'",
            "ratio > 0.1",
            "code is null")) {
      assertThat(delta.deltaRs("select id from t where " + filter)).as(filter).containsExactly("1");
      assertThat(delta.spark().sql("select id from t where " + filter).count()).as(filter).isOne();
    }
    assertThat(
            delta
                .spark()
                .sql("select * from t where part = 'none'")
                .queryExecution()
                .executedPlan()
                .execute()
                .getNumPartitions())
        .as("files read")
        .isZero();
  }

  @Test
  void aReaderNeedsOnlyTheLastCheckpointAndTheVersionsAfterIt() throws IOException {
    lake.set(ON, "source.deliveries={period}/{version}/");
    for (int n = 1; n <= 23; n++) {
      lake.numbers("p%s/%s/a.json".formatted(n % 2, n), n);
      lake.load();
    }
    assertThat(Files.readString(log().resolve("_last_checkpoint")))
        .isEqualTo("{\"version\":20,\"size\":4}");

    new DeltaLogFolder(lake.table()).deleteBefore(21);

    assertThat(version(19)).doesNotExist();
    assertBothHold(22, 23);
    delta.assertSparkReadsAlike();
  }

  @Test
  void aCrashLeavesItBehindAndTheNextRunCatchesUp() {
    lake.numbers("a.json", 1);
    lake.set(ON).load();
    lake.numbers("a.json", 2);
    ProtocolFaults.crash(ProgressListener.ProtocolStep.SETTLED, lake::load);
    lake.sql("UPDATE runs SET ended_at = now(), status = 'FAILED' WHERE ended_at IS NULL");

    assertThat(delta.numbers()).containsExactly(1L);
    assertThat(lake.cli("verify", NAME).expecting(1).err())
        .contains("The Delta log of raw.events is behind", "lacks 1 data file");

    lake.load();
    assertBothHold(2);
  }

  /** It has claimed a version for a snapshot that is old by the time that it writes. */
  @Test
  void aWriterThatFreezesAfterItsClaimCannotPutOldRowsOverNewOnes() throws IOException {
    lake.numbers("a.json", 1);
    lake.set(ON).load();
    lake.appendAsOtherWriter(lake.table().schema(), Map.of("n", 2L));
    DeltaLogStore store = lake.services().ledger().deltaLogs();
    DeltaVersionClaims overtaken =
        new DeltaVersionClaims() {
          @Override
          public Optional<VersionClaim> last() {
            return store
                .lastClaim(log().toString())
                .map(claim -> new VersionClaim(claim.getKey(), claim.getValue()));
          }

          @Override
          public boolean replace(Optional<VersionClaim> last, VersionClaim next) {
            boolean claimed =
                store.claim(
                    log().toString(),
                    last.map(VersionClaim::stagedFile),
                    next.version(),
                    next.stagedFile());
            assertThat(
                    store.claim(
                        log().toString(),
                        last.map(VersionClaim::stagedFile),
                        next.version(),
                        "a rival's"))
                .isFalse();
            lake.numbers("a.json", 3);
            lake.load();
            return claimed;
          }
        };

    new DeltaLog(lake.table()).follow(overtaken, false);

    assertBothHold(2, 3);
    assertThat(Files.readString(version(1))).contains("other-").doesNotContain("remove");
    assertThat(log().resolve("_staged")).isEmptyDirectory();
  }

  @Test
  void deleteFilesHoldItBackWithItsFilesUntilMaintenanceRewritesThem() {
    lake.numbers("a.json", 1);
    lake.set(ON, "table.properties.write.delete.mode=merge-on-read").load();
    lake.spark().sql("INSERT INTO raw.events (n) SELECT /*+ COALESCE(1) */ explode(array(10, 11))");
    lake.load();
    lake.spark().sql("DELETE FROM raw.events WHERE n = 10");
    lake.numbers("a.json", 2);

    CommandResult run = lake.ingest().expecting(0);

    assertThat(run.err()).contains("Another writer has left delete files", "lading maintain");
    assertThat(lake.select("SELECT health FROM ingestion_health")).containsExactly("attention");
    assertThat(lake.cli("verify", NAME).expecting(1).err()).contains("delete files");
    lake.spark()
        .sql(
            "ALTER TABLE raw.events SET TBLPROPERTIES ('history.expire.max-snapshot-age-ms' = '1')");
    new IngestionMaintenance(
            lake.services(), lake.ingestion(), Optional.empty(), Duration.ofDays(1))
        .tidy(true);
    assertThat(lake.table().snapshots())
        .as("the log's, and those before and after the last removal")
        .extracting(Snapshot::sequenceNumber)
        .containsExactly(2L, 3L, 4L);
    assertThat(delta.numbers()).containsExactly(1L, 10L, 11L);

    lake.cli("maintain", NAME, "--keep-snapshots", "0s").expecting(0);
    assertBothHold(2, 11);
    assertThat(lake.select("SELECT health FROM ingestion_health")).containsExactly("healthy");
  }

  @Test
  void anImportedFileWithoutFieldIdsIsNotPublishedUntilItIsRewritten() {
    lake.numbers("a.json", 1);
    lake.set(ON).load();
    Path imported = lake.root.resolve("imported");
    lake.spark().range(7, 8).toDF("n").coalesce(1).write().parquet(imported.toString());
    lake.spark().sql("CALL system.add_files('raw.events', '`parquet`.`%s`')".formatted(imported));

    assertThat(lake.ingest().expecting(0).err()).contains("would misread");
    assertThat(delta.numbers()).containsExactly(1L);

    lake.cli("maintain", NAME).expecting(0);
    assertBothHold(1, 7);
  }

  @Test
  void deltasWritersRefuseTheTableSoThatVacuumCannotDeleteIcebergsFiles() {
    lake.numbers("a.json", 1);
    lake.set(ON).load();
    String location = lake.table().location();
    SparkSession spark = delta.spark();
    spark.conf().set("spark.databricks.delta.retentionDurationCheck.enabled", false);

    for (String statement : List.of("VACUUM delta.`%s` RETAIN 0 HOURS", "DELETE FROM delta.`%s`")) {
      assertThatThrownBy(() -> spark.sql(statement.formatted(location)).collectAsList())
          .hasMessageContaining(DeltaTableDefinition.WRITER_FEATURE);
    }
    assertThat(
            PythonScript.run(
                """
        import sys, deltalake
        table = deltalake.DeltaTable(sys.argv[1])
        for change in (table.delete, lambda: table.vacuum(0, dry_run=False, enforce_retention_duration=False, full=True)):
            try:
                print(change())
            except Exception:
                print("refused")
        """,
                location))
        .containsExactly("refused", "refused");
    assertBothHold(1);
  }

  @Test
  void aDamagedLogIsNamedAndSomebodyElsesIsLeftAlone() throws IOException {
    lake.set(ON);
    for (int n = 1; n <= 3; n++) {
      lake.numbers(n + ".json", n);
      lake.load();
    }
    Files.write(version(2), Files.readAllLines(version(2)).subList(0, 1));
    lake.cli("verify", NAME).expecting(1);
    lake.cli("verify", NAME, "--repair").expecting(0);
    assertBothHold(1, 2, 3);

    Files.delete(version(1));
    assertThat(lake.cli("verify", NAME).expecting(1).err())
        .contains("lacks its version 1. Delete the folder");
    FileUtils.deleteDirectory(log().toFile());
    lake.load();
    assertBothHold(1, 2, 3);

    String theirs = "{\"protocol\":{\"minReaderVersion\":1,\"minWriterVersion\":2}}\n";
    Files.writeString(version(0), theirs);
    assertThat(lake.ingest().expecting(0).err()).contains("is a log that Lading did not write");
    lake.set("table.delta=false").load();
    assertThat(version(0)).hasContent(theirs);
  }

  @Test
  void itIsKeptInABucketToo() {
    lake.environment.putAll(
        Map.of(
            "AWS_ENDPOINT_URL",
            S3Server.endpoint(),
            "LADING_WAREHOUSE",
            "s3://" + S3Server.newBucket() + "/lake"));
    lake.set(ON);
    for (int n = 1; n <= 12; n++) {
      lake.numbers("a.json", n);
      lake.load();
    }
    assertBothHold(12);
  }
}
