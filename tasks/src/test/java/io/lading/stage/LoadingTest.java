package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.ledger.run.Run;
import io.lading.testing.InterceptedSource;
import io.lading.testing.TestLake;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.iceberg.PartitionField;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class LoadingTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private static String[] many(int count, IntFunction<String> line, String... last) {
    return Stream.concat(IntStream.range(0, count).mapToObj(line), Arrays.stream(last))
        .toArray(String[]::new);
  }

  @Test
  void aRepeatedRunLoadsNothingAndCommitsNothing() {
    lake.numbers("a.json", 1, 2);
    JsonNode first = lake.ingest().expecting(0).json();
    List<String> rowVersions = lake.select("SELECT xmin FROM processed_files");

    JsonNode second = lake.ingest().expecting(0).json();

    assertThat(first.path("snapshot_id").asLong())
        .isEqualTo(lake.table().currentSnapshot().snapshotId());
    assertThat(second.path("snapshot_id").isNull()).isTrue();
    assertThat(second.path("metadata_location")).isEqualTo(first.path("metadata_location"));
    assertThat(lake.select("SELECT xmin FROM processed_files")).isEqualTo(rowVersions);
    lake.assertHolds(1, 2);
  }

  @Test
  void aLateFileLoadsWhateverItsNameAndTime() throws IOException {
    lake.numbers("m.json", 1);
    lake.load();
    Files.setLastModifiedTime(lake.numbers("a.json", 2), FileTime.fromMillis(0));

    lake.load();

    lake.assertHolds(1, 2);
  }

  @Test
  void aCorruptFileFailsAloneAndShowsNoRow() {
    lake.numbers("a.json", 1);
    lake.write("b.json", "{'n':2,'theirs':1}", "{'n':3}", "{'n':,}");
    lake.numbers("c.json", 4);

    JsonNode run = lake.ingest().expecting(3).json();

    lake.assertHolds(1, 4);
    assertThat(lake.columns()).containsExactly("n: long");
    assertThat(lake.status("b.json")).isEqualTo("FAILED");
    assertThat(lake.message("b.json")).startsWith("line 3");
    assertThat(run.path("errors").toString()).contains("b.json, line 3");
    assertThat(lake.ingest().expecting(0).json().path("files_failed").asInt())
        .as("it waits until it changes")
        .isZero();
  }

  @Test
  void aLongFileThatEndsBadlyTakesNoOtherWithIt() {
    lake.write("a.json", many(9000, i -> "{'n':" + i + "}"));
    lake.write("b.json", many(9000, i -> "{'n':-1,'theirs':1}", "{'n':"));
    lake.write("c.json", many(9000, i -> "{'n':" + (9000 + i) + "}"));

    lake.load();

    lake.assertHolds(LongStream.range(0, 18_000).toArray());
    assertThat(lake.columns()).containsExactly("n: long");
    assertThat(lake.message("b.json")).contains("line 9001");
    assertThat(lake.filesOnDisk()).hasSameSizeAs(lake.dataFiles());
  }

  @Test
  void manySmallFilesMakeOneSnapshotWithOneDataFileAWorker() {
    IntStream.range(0, 600).forEach(i -> lake.numbers(i + ".json", i));

    lake.ingest("--shards", "3").expecting(0);

    lake.assertHolds(LongStream.range(0, 600).toArray());
    assertThat(lake.table().snapshots()).hasSize(1);
    assertThat(lake.dataFiles()).hasSizeBetween(1, 3);
  }

  @Test
  void rowsCarryTheirFileAndItsFolders() {
    Path file =
        lake.write("year=2026/month=01/at=08%3A15/a.json", "{'n':1}", "{'n':2,'Year':1999}");

    lake.load();

    assertThat(lake.rows())
        .containsExactly(
            "{'n':1,'year':2026,'month':1,'at':'08:15'}",
            "{'n':2,'year':1999,'month':1,'at':'08:15'}");
    assertThat(lake.records(TestLake.NAME))
        .allSatisfy(row -> assertThat(row.getField("_source_file")).isEqualTo(file.toString()));
  }

  @Test
  void anEmptyFileIsASuccessAndAHeaderGivesColumns() {
    lake.writeText("empty.json", "");
    lake.write("header.csv", "id,name");

    assertThat(lake.load().processed()).isEqualTo(2);

    assertThat(lake.rows()).isEmpty();
    assertThat(lake.columns()).containsExactly("id: string", "name: string");
  }

  @Test
  void limitsSkipAFileWithAReasonUntilTheyAreRaised() throws IOException {
    lake.numbers("a.json", 1);
    lake.numbers("notes.txt", 2);
    lake.numbers("tmp/b.json", 3);
    lake.numbers("large.json", 4, 5, 6);
    Files.setLastModifiedTime(lake.numbers("old.json", 7), FileTime.fromMillis(0));

    lake.set(
            "source.include=*.json",
            "source.exclude=tmp/**",
            "source.max_file_size=20B",
            "source.max_file_age=30d")
        .ingest()
        .expecting(3);
    lake.assertHolds(1);
    assertThat(lake.message("large.json")).contains("24 bytes", "source.max_file_size");
    assertThat(lake.message("old.json")).contains("source.max_file_age");
    lake.ingest().expecting(0);

    lake.set("source.include=*.json", "source.exclude=tmp/**").ingest().expecting(0);
    lake.assertHolds(1, 4, 5, 6, 7);
  }

  @Test
  void aQueuedFileThatTheSpecNoLongerTakesIsNotLoaded() {
    lake.numbers("a.json", 1);
    lake.numbers("b.json", 2);
    lake.queued();

    lake.set("source.exclude=b.json").load();

    lake.assertHolds(1);
    assertThat(lake.file("b.json").path("error_type").asText()).isEqualTo("EXCLUDED");
  }

  @Test
  void aRunObeysMaxFilesPerRun() {
    IntStream.range(0, 3).forEach(i -> lake.numbers(i + ".json", i));
    lake.set("source.max_files_per_run=2");

    lake.load();
    lake.assertHolds(0, 1);
    lake.load();
    lake.assertHolds(0, 1, 2);
  }

  @Test
  void skippedFilesDoNotUseUpARunsFiles() throws IOException {
    Files.setLastModifiedTime(lake.numbers("old.json", 1), FileTime.fromMillis(0));
    lake.numbers("new.json", 2);

    lake.set("source.max_files_per_run=1", "source.max_file_age=1d").load();

    lake.assertHolds(2);
  }

  @Test
  void aLongFileThatFailsToCloseIsLoadedOnce() {
    lake.numbers("a.json", LongStream.range(0, 5000).toArray());
    AtomicBoolean failed = new AtomicBoolean();
    lake.breakSource(
        InterceptedSource.reads(
            (source, file) ->
                new BufferedInputStream(source.open(file)) {
                  @Override
                  public void close() throws IOException {
                    super.close();
                    if (!failed.getAndSet(true)) {
                      throw new IOException("stale handle");
                    }
                  }
                }));

    lake.load();

    assertThat(lake.file("a.json").path("retry_count").asInt()).isEqualTo(1);
    lake.assertHolds(LongStream.range(0, 5000).toArray());
  }

  @Test
  void aPartitionColumnOfNullsTakesItsTypeFromAWholeGoodFile() {
    lake.set("table.partition_by=day(at)").write("a.csv", "n,at", "1,");
    lake.load();
    lake.write("bad.csv", "n,at", "2,soon");
    lake.writeText("late.csv", "n,at\n" + "3,NULL\n".repeat(5000) + "4,2026-01-01\n");

    assertThat(lake.load().records()).isEqualTo(5001);

    assertThat(lake.status("bad.csv")).isEqualTo("FAILED");
    assertThat(lake.table().spec().fields())
        .extracting(PartitionField::name)
        .containsExactly("at_day");
  }

  @Test
  void aWarehouseWithinTheSourceIsNotLoaded() {
    lake.environment.put("LADING_WAREHOUSE", lake.source.resolve("tables").toString());
    lake.numbers("a.json", 1);
    lake.load();

    assertThat(lake.load().files()).isZero();
  }

  @Test
  void partitionsAndPropertiesAreTheSpecs() {
    lake.write(
        "a.json",
        "{'n':1,'At':'2026-01-01T23:30:00-02:00','land':'a/b'}",
        "{'n':2,'At':'2026-01-01T10:00:00Z'}");

    lake.set("table.partition_by=[day(At), land]", "table.properties.owner=billing").load();

    assertThat(lake.dataFiles())
        .extracting(
            file -> lake.table().specs().get(file.specId()).partitionToPath(file.partition()))
        .containsExactlyInAnyOrder("at_day=2026-01-02/land=a%2Fb", "at_day=2026-01-01/land=null");
    assertThat(lake.table().properties()).containsEntry("owner", "billing");
    lake.write("b.json", "{'n':3,'at_day':'taken'}");
    lake.load();
    assertThat(lake.rows()).contains("{'n':3,'at_day_2':'taken'}");
  }

  @Test
  void oneFileOverManyPartitionsMakesOneDataFileForEach() {
    lake.write(
        "a.json",
        many(
            3000,
            i -> "{'n':" + i + ",'key':" + i % 600 + ",'in':{'tags':['x'],'on':'2026-01-01'}}"));

    lake.set("table.partition_by=key").load();

    lake.assertHolds(LongStream.range(0, 3000).toArray());
    assertThat(lake.rows()).allMatch(row -> row.endsWith("'in':{'tags':['x'],'on':'2026-01-01'}}"));
    assertThat(lake.dataFiles()).hasSize(600).allMatch(file -> file.recordCount() == 5);
  }

  @Test
  void aFileThatCannotBePartitionedFailsAlone() {
    lake.write("a.json", "{'n':1,'at':'2026-01-01'}");
    lake.write("b.json", "{'n':2,'at':'soon'}");

    lake.set("table.partition_by=month(at)").load();

    lake.assertHolds(1);
    assertThat(lake.message("b.json")).contains("month(at)", "string");
  }

  @Test
  void aMisspeltPartitionColumnPublishesNothingUntilItIsCorrected() {
    lake.write("a.json", "{'n':1,'country':'DE'}");

    assertThat(lake.set("table.partition_by=contry").ingest().expecting(2).err())
        .contains("Did you mean country?");
    assertThat(lake.table().snapshots()).isEmpty();

    lake.set("table.partition_by=country").load();
    lake.assertHolds(1);
    assertThat(lake.dataFiles().get(0).partition().get(0, String.class)).isEqualTo("DE");
  }

  @Test
  void theShardCountFollowsTheWork() {
    IntStream.range(0, 2001).forEach(i -> lake.writeText(i + ".json", ""));
    Run run = lake.queued();
    ReconcileStage reconcile = new ReconcileStage(lake.services());

    assertThat(reconcile.run(run, Optional.empty()))
        .isEqualTo(new ReconcileStage.PlannedWork(2, 2001, 0));
    lake.load();
    assertThat(reconcile.run(lake.queued(), Optional.of(4)).shards()).isZero();
  }

  @Test
  void aLongAppendPublishesAlongTheWayUnlessATypeIsOpen() {
    lake.set("run.publish_every=1ms");
    IntStream.range(0, 200).forEach(i -> lake.numbers("a" + i + ".json", i));
    Run first = lake.staged();
    assertThat(lake.table().snapshots()).isEmpty();
    lake.finish(first);

    IntStream.range(200, 400).forEach(i -> lake.numbers("b" + i + ".json", i));
    Run second = lake.staged();

    assertThat(lake.history()).extracting(List::size).containsExactly(200, 328, 400);
    assertThat(lake.finish(second).totals().records()).isEqualTo(200);
  }

  @Test
  void finalizeFailsARunWhoseShardsDidNotFinish() {
    lake.numbers("a.json", 1);

    FinalizeStage.RunVerdict verdict = lake.finish(lake.queued());

    assertThat(verdict.finished()).isFalse();
    assertThat(lake.select("SELECT status || ' ' || errors[1] FROM runs"))
        .singleElement()
        .asString()
        .startsWith("FAILED The shards left 1 file");
  }

  @Test
  void aStoppedShardStagesWhatItHasReadAndReleasesTheRest() {
    IntStream.range(0, 5).forEach(i -> lake.numbers(i + ".json", i));
    Run run = lake.queued();
    ProcessShardStage shard = new ProcessShardStage(lake.services());
    lake.breakSource(
        InterceptedSource.reads(
            (source, file) -> {
              if (file.path().endsWith("/1.json")) {
                shard.stop();
              }
              return source.open(file);
            }));

    shard.run(run, 1);

    assertThat(lake.select("SELECT status FROM processed_files ORDER BY file_path"))
        .containsExactly("STAGED", "STAGED", "PENDING", "PENDING", "PENDING");
    lake.load();
    lake.assertHolds(0, 1, 2, 3, 4);
  }

  @Test
  void runningOutOfMemoryIsNotTheFilesFaultWhenItComesWrapped() {
    lake.numbers("a.json", 1);
    lake.breakSource(
        InterceptedSource.reads(
            (source, file) -> {
              throw new IllegalArgumentException(new OutOfMemoryError("Java heap space"));
            }));

    assertThatThrownBy(lake::load).isInstanceOf(OutOfMemoryError.class);

    lake.breakSource(UnaryOperator.identity());
    lake.expireLeases();
    lake.load();
    lake.assertHolds(1);
  }
}
