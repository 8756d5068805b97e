package io.lading.stage;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.run.Run;
import io.lading.runtime.ProgressListener;
import io.lading.testing.InterceptedSource;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.deletes.PositionDelete;
import org.apache.iceberg.deletes.PositionDeleteWriter;
import org.apache.iceberg.io.OutputFile;
import org.apache.iceberg.parquet.Parquet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChangedFilesTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private void loadApart(String name, long... numbers) {
    lake.numbers(name, numbers);
    lake.load();
  }

  private void compact() {
    assertThat(lake.compact()).isPositive();
  }

  @Test
  void oldRowsLeaveAndNewOnesArriveInOneSnapshotThatSparesOtherDataFiles() {
    loadApart("z.json", 9);
    String spared = lake.dataFiles().get(0).location();
    lake.numbers("a.json", 1, 2);
    loadApart("b.json", 3);

    loadApart("a.json", 10);

    assertThat(lake.history())
        .containsExactly(List.of(9L), List.of(1L, 2L, 3L, 9L), List.of(3L, 9L, 10L));
    assertThat(lake.dataFiles()).extracting(DataFile::location).contains(spared);
    assertThat(lake.file("a.json").path("history").findValuesAsText("records_ingested"))
        .containsExactly("2", "1");
    lake.assertHolds(3, 9, 10);
  }

  @ParameterizedTest
  @CsvSource({"replace,2", "append,1 2", "ignore,1"})
  void onChangeSaysWhatANewVersionDoesAndAReloadAlwaysReplaces(String mode, String expected) {
    lake.set("source.on_change=" + mode);
    loadApart("a.json", 1);

    loadApart("a.json", 2);
    lake.load();
    lake.assertHolds(Arrays.stream(expected.split(" ", -1)).mapToLong(Long::parseLong).toArray());

    lake.cli("reload", TestLake.NAME, "--path", "a.json").expecting(0);
    lake.load();
    lake.assertHolds(2);
  }

  @Test
  void aVersionThatComesBackIsNotAppendedAgain() throws IOException {
    lake.set("source.on_change=append");
    FileTime first = Files.getLastModifiedTime(lake.numbers("a.json", 1));
    lake.load();
    lake.write("a.json", "{'n':");
    lake.load();

    Files.setLastModifiedTime(lake.numbers("a.json", 1), first);
    lake.load();

    lake.assertHolds(1);
    assertThat(lake.status("a.json")).isEqualTo("SUCCESS");
  }

  @Test
  void loadedThenBrokenThenRepaired() {
    loadApart("a.json", 1, 2);

    lake.write("a.json", "{'n':7}", "{'n'");
    lake.load();
    lake.assertHolds(1, 2);
    assertThat(lake.status("a.json")).isEqualTo("FAILED");
    assertThat(lake.message("a.json"))
        .contains("The table keeps the rows of its earlier version (2)");

    loadApart("a.json", 7, 8);
    lake.assertHolds(7, 8);
  }

  @Test
  void anEmptiedFileLosesItsRowsAndADeletedOneKeepsThem() {
    lake.numbers("a.json", 1);
    loadApart("b.json", 2);

    lake.delete("b.json");
    loadApart("a.json");

    lake.assertHolds(2);
  }

  @Test
  void aFileOverwrittenWhileStagedEndsWithItsNewRowsAlone() {
    lake.numbers("a.json", 1, 2);
    Run first = lake.staged();
    lake.numbers("a.json", 3);
    Run second = lake.queued();
    assertThat(lake.status("a.json")).isEqualTo("STAGED");

    assertThat(lake.finish(second).finished()).isTrue();
    assertThat(lake.finish(first).finished()).isTrue();

    assertThat(lake.history()).containsExactly(List.of(1L, 2L), List.of(3L));
    lake.assertHolds(3);
  }

  @Test
  void anOlderListingDoesNotBringAnOlderVersionBack() {
    lake.numbers("a.json", 1);
    String older = lake.discover();
    loadApart("a.json", 2);
    String wanted = lake.file("a.json").path("file_etag").asText();

    lake.reconcile(older);

    assertThat(lake.status("a.json")).isEqualTo("SUCCESS");
    assertThat(lake.file("a.json").path("file_etag").asText()).isEqualTo(wanted);
  }

  @Test
  void aFileOverwrittenDuringItsReadGivesNoMixedRows() {
    lake.numbers("a.json", LongStream.range(100_000, 130_000).toArray());
    long[] fresh = LongStream.range(200_000, 230_000).toArray();
    AtomicBoolean overwritten = new AtomicBoolean();
    lake.breakSource(
        InterceptedSource.reads(
            (source, file) ->
                new ProxyInputStream(source.open(file)) {
                  private long position;

                  @Override
                  protected void afterRead(int count) {
                    position += count;
                    if (position > 200_000 && !overwritten.getAndSet(true)) {
                      lake.numbers("a.json", fresh);
                    }
                  }
                }));

    lake.load();

    assertThat(lake.table().snapshots()).hasSize(1);
    lake.assertHolds(fresh);
  }

  @Test
  void rowsAreReplacedAcrossPartitions() {
    lake.set("table.partition_by=land");
    lake.write("a.json", "{'n':1,'land':'DE'}", "{'n':2,'land':'FR'}");
    lake.write("b.json", "{'n':3,'land':'FR'}");
    lake.load();

    lake.write("a.json", "{'n':4,'land':'IT'}");
    lake.load();

    assertThat(lake.rows()).containsExactly("{'n':3,'land':'FR'}", "{'n':4,'land':'IT'}");
    assertThat(lake.dataFiles())
        .extracting(file -> file.partition().get(0, String.class))
        .containsExactlyInAnyOrder("FR", "IT");
  }

  @Test
  void rowsAreReplacedAfterAndDuringCompaction() {
    loadApart("a.json", 1);
    loadApart("b.json", 2);
    compact();
    loadApart("a.json", 3);
    lake.assertHolds(2, 3);

    lake.numbers("a.json", 4);
    lake.load(ProtocolFaults.at(ProgressListener.ProtocolStep.COMMITTING, this::compact));

    lake.assertHolds(2, 4);
    assertThat(lake.select("SELECT state FROM intents"))
        .as("it plans again under the same number")
        .containsOnly("COMMITTED");
  }

  @Test
  void aRowThatSomebodyElseDeletedStaysDeletedInARewrite() {
    lake.numbers("a.json", 1);
    loadApart("b.json", 2, 3, 4);
    deleteByPosition(1);

    lake.numbers("a.json", 5);
    lake.load(
        ProtocolFaults.at(ProgressListener.ProtocolStep.COMMITTING, () -> deleteByPosition(2)));

    assertThat(lake.numbers()).containsExactly(4L, 5L);
  }

  private void deleteByPosition(long position) {
    Table table = lake.table();
    OutputFile file =
        table
            .io()
            .newOutputFile(
                table.location()
                    + "/data/"
                    + FileFormat.PARQUET.addExtension("deletes" + position));
    try {
      PositionDeleteWriter<Record> writer =
          Parquet.writeDeletes(file).withSpec(table.spec()).buildPositionWriter();
      try (writer) {
        writer.write(
            PositionDelete.<Record>create().set(lake.dataFiles().get(0).location(), position));
      }
      table.newRowDelta().addDeletes(writer.toDeleteFile()).commit();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
