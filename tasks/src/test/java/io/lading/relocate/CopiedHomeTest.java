package io.lading.relocate;

import static io.lading.testing.TestProject.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.cli.Lading;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.testing.JavaProcess;
import io.lading.testing.TestPostgres;
import io.lading.testing.TestProject;
import io.lading.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a home does in another place, and what it leaves alone. */
@Tag("slow")
class CopiedHomeTest {
  private TestProject one;

  @BeforeEach
  void createProject(@TempDir Path folder) throws IOException {
    one = TestProject.create(folder.toRealPath().resolve("one"));
    one.numbers("landing/a.json", 1);
  }

  @Test
  void everyCommandRefusesACopyAndNamesARelocateThatCanBePasted() {
    one.ingest("landing").expecting(0);
    TestProject two = one.copy("it's $two");
    List<String> before = one.listing("..");
    String stage = " --ingestion raw.events --run-key k";

    for (String command :
        List.of(
            "run raw.events",
            "maintain raw.events --keep-snapshots 0s",
            "serve --port 0",
            "verify raw.events --repair",
            "retry raw.events",
            "reload raw.events --path *",
            "delete raw.events",
            "pause raw.events",
            "dispatch",
            "query DELETE",
            "show raw.events",
            "discover" + stage,
            "reconcile" + stage,
            "process-shard" + stage,
            "finalize" + stage)) {
      assertThat(two.cli(command.split(" ")).expecting(1).err())
          .as(command)
          .contains(
              "is a copy of " + one.home,
              "LADING_HOME='%s/it'\\''s $two/.lading' lading relocate"
                  .formatted(one.folder.getParent()));
    }
    two.ingest("landing").expecting(1);
    two.environment.put("LADING_WAREHOUSE", one.home.resolve("warehouse").toString());
    assertThat(two.cli("relocate").expecting(1).err()).contains("is in the home's old place");
    two.environment.remove("LADING_WAREHOUSE");

    assertThat(one.listing("..")).isEqualTo(before);
    two.cli("relocate").expecting(0);
    two.assertHolds(1);
  }

  @Test
  void aCopyKeepsItsSnapshotsAndEachHomeIsMaintainedWithoutHarmToTheOther() {
    one.ingest("landing").expecting(0);
    one.numbers("landing/a.json", 2, 3);
    one.ingest("landing").expecting(0);
    TestProject two = one.copy("two");
    List<String> original = one.listing("");

    assertThat(two.cli("relocate").expecting(0).out())
        .contains("raw.events now reads " + two.folder.resolve("landing"));
    assertThat(two.cli("audit").out())
        .contains(
            "source.path: %s -> %s"
                .formatted(one.folder.resolve("landing"), two.folder.resolve("landing")));
    two.numbers("landing/b.json", 4);
    assertThat(two.ingest("landing").expecting(0).json().path("files_processed").asInt())
        .isEqualTo(1);
    TestProject three = two.copy("three");
    two.cli("maintain", NAME, "--keep-snapshots", "0s").expecting(0);

    assertThat(one.listing("")).isEqualTo(original);
    three.cli("relocate").expecting(0);
    one.cli("maintain", NAME, "--keep-snapshots", "0s").expecting(0);
    one.assertHolds(2, 3);
    two.assertHolds(2, 3, 4);
    assertThat(three.history()).hasToString("[[1], [2, 3], [2, 3], [2, 3, 4], [2, 3, 4]]");
  }

  @Test
  void aCopyMadeWhileServeRunsLeavesTheOriginalsServerAlone() throws IOException {
    one.ingest("landing").expecting(0);
    try (JavaProcess serve =
        JavaProcess.start(one.environment, Lading.class, "serve", "--port", "0")) {
      Waiting.until(
          "it listens", () -> serve.out().toFile().length() > 0 || !serve.process().isAlive());
      Path pidFile = one.home.resolve("postgres/data/postmaster.pid");
      String server = Files.readString(pidFile);
      TestProject two = one.copy("two");

      two.cli("relocate").expecting(0);
      two.numbers("landing/b.json", 2);
      two.ingest("landing").expecting(0);

      assertThat(pidFile).hasContent(server);
      two.assertHolds(1, 2);
      one.assertHolds(1);
      TestProject moved = one.move("moved");
      assertThat(moved.cli("relocate").expecting(1).err()).contains("Stop that command first");
      moved.move("one");
      serve.process().destroy();
      serve.await();
      Waiting.until("its server has stopped", () -> !Files.exists(pidFile));
    }
  }

  @Test
  void aHomeWithoutARecordOfItsPlaceWorksThereAndIsNoticedElsewhere() {
    one.ingest("landing").expecting(0);
    one.forgetPlace();
    TestProject two = one.copy("two");

    assertThat(two.ingest("landing").expecting(1).err()).contains("is a copy of " + one.home);
    two.cli("relocate").expecting(0);
    two.ingest("landing").expecting(0);

    two.assertHolds(1);
    one.assertHolds(1);
  }

  @Test
  void aLinkToTheSamePlaceIsNoMove() throws IOException {
    Path link = Files.createSymbolicLink(one.folder.resolveSibling("link"), one.folder);
    TestProject linked = new TestProject(link);
    linked.cli("ingest", one.folder.resolve("landing").toString(), "--table", NAME).expecting(0);

    assertThat(linked.cli("relocate").expecting(0).out()).contains("nothing to relocate");
    Files.delete(link);

    one.assertHolds(1);
  }

  @Test
  void aCopyNeedsItsOwnCopyOfAnOutsideWarehouseAndAMovedHomeKeepsIt() {
    String warehouse = one.folder.resolveSibling("warehouse").toString();
    one.environment.put("LADING_WAREHOUSE", warehouse);
    one.ingest("landing").expecting(0);
    TestProject two = one.copy("two");
    two.environment.put("LADING_WAREHOUSE", warehouse);
    List<String> before = one.listing("../warehouse");

    assertThat(two.cli("relocate").expecting(1).err())
        .contains("would share with the original the table raw.events");
    two.ingest("landing").expecting(1);
    Path copied = one.folder.resolveSibling("copied-warehouse");
    TestProject.execute("cp", "-pRP", warehouse, copied);
    two.environment.put("LADING_WAREHOUSE", copied.toString());
    two.cli("relocate").expecting(0);
    two.assertHolds(1);
    assertThat(one.listing("../warehouse")).isEqualTo(before);

    TestProject moved = one.move("moved");
    moved.environment.put("LADING_WAREHOUSE", warehouse);
    moved.cli("relocate").expecting(0);
    moved.numbers("landing/a.json", 2, 3);
    moved.ingest("landing").expecting(0);
    moved.assertHolds(2, 3);
  }

  @Test
  void aCopyMayNotShareAnOutsideCatalogAndAMovedHomeKeepsIt() {
    DatabaseAddress database = TestPostgres.empty();
    Map<String, String> catalog =
        Map.of(
            "LADING_CATALOG_URI",
            database.url(),
            "LADING_CATALOG_JDBC_USER",
            database.user(),
            "LADING_CATALOG_JDBC_PASSWORD",
            database.password());
    one.environment.putAll(catalog);
    one.ingest("landing").expecting(0);
    TestProject two = one.copy("two");

    assertThat(two.cli("relocate").expecting(1).err())
        .contains("would share with the original the catalog");

    TestProject moved = one.move("moved");
    assertThat(moved.cli("relocate").expecting(1).err()).contains("Set LADING_CATALOG_* as before");
    moved.environment.putAll(catalog);
    moved.cli("relocate").expecting(0);
    moved.ingest("landing").expecting(0);
    moved.assertHolds(1);
    TestPostgres.drop(database);
  }

  @Test
  void aCopyMayNotShareAnOutsideLedgerAndAMovedHomeKeepsIt() {
    DatabaseAddress database = TestPostgres.withLedger();
    Map<String, String> ledger =
        Map.of(
            "LADING_DB_URL",
            database.url(),
            "LADING_DB_USER",
            database.user(),
            "LADING_DB_PASSWORD",
            database.password());
    TestProject.execute("rm", "-r", one.home);
    one.environment.putAll(ledger);
    one.ingest("landing").expecting(0);
    TestProject two = one.copy("two");
    two.environment.putAll(ledger);

    two.ingest("landing").expecting(1);
    assertThat(two.cli("relocate").expecting(1).err())
        .contains("would share with the original the ledger");

    TestProject moved = one.move("moved");
    moved.environment.putAll(ledger);
    moved.cli("relocate").expecting(0);
    moved.ingest("landing").expecting(0);
    moved.assertHolds(1);
    TestPostgres.drop(database);
  }
}
