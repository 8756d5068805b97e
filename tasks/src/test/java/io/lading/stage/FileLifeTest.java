package io.lading.stage;

import static io.lading.testing.TestLake.NAME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.runtime.ProgressListener;
import io.lading.testing.CommandResult;
import io.lading.testing.InterceptedSource;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What happens when a loaded file is uploaded again, deleted, or taken away by Lading. */
@Tag("slow")
class FileLifeTest {
  private static final String REMOVE = "source.on_delete=remove";

  @RegisterExtension final TestLake lake = new TestLake();

  private void loadThree() {
    LongStream.rangeClosed(1, 3).forEach(n -> lake.numbers(n + ".json", n));
    lake.load();
  }

  @Test
  void theSameBytesCommitNothingButOtherBytesOfThatSizeAndAReloadDo() {
    lake.numbers("a.json", 1);
    lake.load();
    lake.numbers("a.json", 1);
    assertThat(lake.ingest().expecting(0).json().path("snapshot_id").isNull()).isTrue();
    lake.write("a.json", "{broken");
    lake.load();
    lake.numbers("a.json", 1);
    lake.load();
    assertThat(lake.status("a.json")).isEqualTo("SUCCESS");
    assertThat(lake.history()).hasToString("[[1]]");

    lake.numbers("a.json", 2);
    lake.load();
    lake.numbers("a.json", 2);
    lake.cli("reload", NAME, "--path", "a.json").expecting(0);
    lake.load();
    assertThat(lake.history()).hasToString("[[1], [2], [2]]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.json.gz", "a.zip", "a.csv"})
  void theSameBytesAreNoticedInAnyContainer(String name) throws IOException {
    try (OutputStream file = Files.newOutputStream(lake.source.resolve(name));
        OutputStream out =
            name.endsWith("gz")
                ? new GZIPOutputStream(file)
                : name.endsWith("zip") ? zipped(file) : file) {
      out.write((name.endsWith("csv") ? "n\n1\n" : "{\"n\":1}\n").getBytes(UTF_8));
    }
    lake.load();
    lake.touch(name, Instant.now().plusSeconds(60));

    assertThat(lake.load().files()).isZero();

    assertThat(lake.history()).hasToString("[[1]]");
  }

  private static OutputStream zipped(OutputStream file) throws IOException {
    ZipOutputStream zip = new ZipOutputStream(file);
    zip.putNextEntry(new ZipEntry("a.json"));
    return zip;
  }

  @ParameterizedTest
  @ValueSource(strings = {"table.mode=append", "table.mode=overwrite", "table.sort_by=[n]"})
  void aDeletedFileTakesItsRowsAndLoadsAgainIfItReturns(String mode) {
    lake.set(REMOVE, mode);
    loadThree();
    lake.delete("2.json");

    assertThat(lake.ingest().expecting(0).err()).contains("Removed the rows of 1 file");

    lake.assertHolds(1, 3);
    assertThat(lake.file("2.json").path("error_type").asText()).isEqualTo("DELETED");
    assertThat(lake.ingest().expecting(0).json().path("snapshot_id").isNull()).isTrue();
    lake.numbers("2.json", 2);
    lake.ingest().expecting(0);
    lake.assertHolds(1, 2, 3);
  }

  @Test
  void onlyACompleteListingProvesThatAFileIsGone() {
    lake.set(REMOVE);
    loadThree();
    lake.delete("2.json");
    lake.ingest("--date", "2020-01-01").expecting(0);
    lake.assertHolds(1, 2, 3);

    lake.set(REMOVE, "source.exclude=1.json", "source.modified_after=2999-01-01").load();

    lake.assertHolds(1, 3);
  }

  @Test
  void aListingThatWouldRemoveMostRowsStopsUntilThoseFilesAreConfirmed() {
    lake.set(REMOVE);
    loadThree();
    lake.delete("1.json");
    lake.delete("2.json");
    lake.numbers("new.json", 4);

    assertThat(lake.ingest().expecting(1).err())
        .contains(
            "2 files have left", "2 of the table's 3 rows", "lading confirm-deletes raw.events");
    lake.ingest().expecting(1);
    lake.assertHolds(1, 2, 3);

    assertThat(lake.cli("confirm-deletes", NAME).expecting(0).out()).contains("2 files");
    lake.numbers("2.json", 2);
    lake.load();
    assertThat(lake.history()).hasToString("[[1, 2, 3], [2, 3, 4]]");
    lake.assertHolds(2, 3, 4);
  }

  @Test
  void aSenderThatDeletesTheEarlierDeliveryNeedsNoConfirmation() {
    lake.set(REMOVE, "source.deliveries={version}/", "source.complete_when=_SUCCESS");
    lake.numbers("v1/a.json", 1);
    lake.write("v1/_SUCCESS");
    lake.load();
    lake.delete("v1/a.json");
    lake.numbers("v2/a.json", 2);
    lake.load();
    lake.write("v2/_SUCCESS");
    lake.load();

    assertThat(lake.history()).hasToString("[[1], [2]]");
  }

  @ParameterizedTest
  @EnumSource(
      value = ProgressListener.ProtocolStep.class,
      names = {"INTENDED", "COMMITTED"})
  void aFileThatReturnsAfterACrashDuringItsRemovalEndsUpLoadedOnce(
      ProgressListener.ProtocolStep step) {
    lake.set(REMOVE);
    loadThree();
    lake.delete("2.json");
    ProtocolFaults.crash(step, lake::load);
    lake.expireLeases();
    lake.numbers("2.json", 2);

    lake.load();

    lake.assertHolds(1, 2, 3);
  }

  @Test
  void nowIsTheTimeOfRegistrationAndStaysThatTime() {
    lake.numbers("old.json", 1);
    lake.touch("old.json", Instant.now().minusSeconds(60));
    assertThat(lake.set("source.modified_after=now").ingest().expecting(0).err())
        .contains("from before source.modified_after (1)");
    List<String> boundary = lake.select("SELECT modified_after FROM ingestions");
    lake.numbers("new.json", 2);

    lake.set("source.modified_after=now", "run.max_retries=1").load();

    assertThat(lake.select("SELECT modified_after FROM ingestions")).isEqualTo(boundary);
    lake.assertHolds(2);
  }

  @Test
  void aFixedTimeNeverCutsADelivery() {
    lake.set(
        "source.modified_after=2026-03-02T01:00:00+01:00", "source.deliveries={period}/{version}/");
    for (String file : List.of("feb/v1/1", "mar/v1/2", "mar/v1/3")) {
      lake.numbers(file + ".json", file.charAt(7) - '0');
      lake.touch(
          file + ".json",
          Instant.parse(file.endsWith("3") ? "2026-03-02T00:01:00Z" : "2026-03-01T23:59:00Z"));
    }
    lake.load();

    lake.assertHolds(2, 3);
  }

  @Test
  void onlyLoadedFilesAreMovedAfterTheirRetentionAndTheirRowsStay() {
    Path archive = lake.root.resolve("archive");
    lake.set(REMOVE, "source.after_load={action: move, move_to: '" + archive + "', retention: 1h}");
    lake.numbers("d/a.json", 1);
    lake.write("bad.json", "{broken");
    lake.load();
    assertThat(archive).doesNotExist();

    lake.sql("UPDATE processed_files SET processed_at = now() - interval '2 hours'");
    assertThat(lake.ingest().expecting(0).err()).contains("Moved 1 loaded file to " + archive);
    lake.load();

    assertThat(archive.resolve("d/a.json")).hasContent("{\"n\":1}");
    assertThat(lake.source.resolve("d/a.json")).doesNotExist();
    assertThat(lake.source.resolve("bad.json")).exists();
    lake.assertHolds(1);
  }

  @Test
  void aVersionThatWasNotLoadedIsNotDeleted() {
    lake.set("source.after_load={action: delete, retention: 0s}");
    Path file = lake.numbers("a.json", 1);

    lake.load(
        ProtocolFaults.at(ProgressListener.ProtocolStep.SETTLED, () -> lake.numbers("a.json", 22)));
    assertThat(file).exists();

    lake.load();
    assertThat(file).doesNotExist();
    lake.assertHolds(22);
  }

  @Test
  void aCrashRightAfterADeleteNeverCountsAsADeletionByTheSender() {
    lake.set(REMOVE, "source.after_load={action: delete, retention: 0s}");
    lake.breakSource(
        InterceptedSource.afterDelete(
            () -> {
              throw new ProtocolFaults.Crash();
            }));
    Path file = lake.numbers("a.json", 1);
    assertThatThrownBy(lake::load).isInstanceOf(ProtocolFaults.Crash.class);
    assertThat(file).doesNotExist();
    lake.breakSource(UnaryOperator.identity());

    lake.load();

    lake.assertHolds(1);
    assertThat(lake.select("SELECT after_load FROM processed_files")).containsExactly("DONE");
  }

  @Test
  void aLatePartJoinsADeliveryWhoseOtherPartsWereDeletedAfterLoading() {
    lake.set(
        "source.deliveries={period}/{version}/",
        "source.after_load={action: delete, retention: 0s}");
    lake.numbers("mar/v1/a.json", 1);
    lake.load();
    lake.numbers("mar/v1/b.json", 2);
    lake.load();

    lake.assertHolds(1, 2);
  }

  @Test
  void aConfirmedFileThatIsBackKeepsItsRowsThroughARunThatDoesNotListIt() {
    lake.set(REMOVE);
    loadThree();
    LongStream.rangeClosed(1, 3).forEach(n -> lake.delete(n + ".json"));
    assertThat(lake.ingest().expecting(1).err()).contains("One of them is 1.json.");
    lake.cli("confirm-deletes", NAME).expecting(0);
    LongStream.rangeClosed(1, 3).forEach(n -> lake.numbers(n + ".json", n));

    lake.ingest("--date", "2020-01-01").expecting(0);
    lake.load();

    assertThat(lake.history()).hasToString("[[1, 2, 3]]");
  }

  @Test
  void aFileIsGoneWhenAnotherFileHasTakenItsFoldersName() {
    lake.set(REMOVE).numbers("export/a.json", 4);
    loadThree();
    lake.delete("export/a.json");
    lake.delete("export");
    lake.numbers("export", 5);

    lake.load();

    lake.assertHolds(1, 2, 3, 5);
  }

  @Test
  void aNameThatIsUsedAgainAfterItsFileWasTakenAwayGetsAWarning() {
    String afterLoad = "source.after_load={action: delete, retention: 0s}";
    lake.set(afterLoad).numbers("orders.json", 1);
    lake.load();
    lake.numbers("orders.json", 2);

    assertThat(lake.ingest().expecting(0).err())
        .contains("orders.json has the name of a file", "it replaces", "source.on_change: append");

    lake.set(afterLoad, "source.on_change=append").numbers("orders.json", 3);
    assertThat(lake.ingest().expecting(0).err()).doesNotContain("has the name of a file");
    lake.assertHolds(2, 3);
  }

  @Test
  void reloadTakesAMovedFileOnlyOnceItIsPutBack() throws IOException {
    Path archive = lake.root.resolve("archive");
    lake.set("source.after_load={action: move, move_to: '" + archive + "', retention: 0s}");
    loadThree();
    Files.move(archive.resolve("2.json"), lake.source.resolve("2.json"));

    CommandResult reload = lake.cli("reload", NAME, "--path", "*").expecting(0);

    assertThat(reload.out()).contains("Queued 1 file");
    assertThat(reload.err()).contains("Left out 2 files that source.after_load has moved");
    assertThat(lake.ingest().expecting(0).json().path("files_processed").asInt()).isEqualTo(1);
    lake.assertHolds(1, 2, 3);
  }

  @Test
  void aLinkToTheMovedFilesDoesNotLoadThemAgain() throws IOException {
    Path archive = Files.createDirectory(lake.root.resolve("archive"));
    lake.set("source.after_load={action: move, move_to: '" + archive + "', retention: 0s}");
    loadThree();
    Files.createSymbolicLink(lake.source.resolve("old"), archive);

    lake.load();

    lake.assertHolds(1, 2, 3);
  }

  @Test
  void onlyAGlobThatEndsInItsExtensionBringsBackAnUnfinishedUpload() {
    lake.numbers("sales.part1.json", 1);
    lake.numbers("sales.part2.json.part", -1);
    lake.numbers("site.temperature.json.temp", -2);
    lake.numbers("sales.part1.json.md5.txt", -3);
    lake.numbers("sales.part1.json~", -4);
    lake.numbers("wanted.tmp", 2);

    lake.set("source.include=['sales.part*', '*.temperature.*', '*.{csv,tmp}']").load();

    lake.assertHolds(1, 2);
  }

  @Test
  void previewShowsTheFilesFromAfterTheFixedTime() {
    lake.numbers("old.json", 1);
    lake.touch("old.json", Instant.parse("2020-01-01T00:00:00Z"));
    lake.numbers("new.json", 2);

    assertThat(
            lake.cli("preview", lake.source.toString(), "--set", "source.modified_after=2021-01-01")
                .expecting(0)
                .out())
        .contains("new.json", "leaves out 1 file from before source.modified_after")
        .doesNotContain("old.json");
  }
}
