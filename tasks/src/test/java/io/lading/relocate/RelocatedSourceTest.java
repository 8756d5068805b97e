package io.lading.relocate;

import static io.lading.testing.TestProject.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.TestProject;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.iceberg.Table;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An ingestion follows a source that came along with its home, and keeps one that did not. */
@Tag("slow")
class RelocatedSourceTest {
  private TestProject one;

  @BeforeEach
  void createProject(@TempDir Path folder) throws IOException {
    one = TestProject.create(folder.toRealPath().resolve("one"));
  }

  @Test
  void rowsAndRejectsGetTheNewPathsAndLeaveWhenTheirFileIsOverwritten() {
    String quarantine = "format.bad_records=quarantine";
    one.write("landing/a.json", "{\"n\":1}\nbad\n{\"n\":2}\n");
    one.write("landing/b.json", "{\"n\":3}\nbad\n{\"n\":4}\n");
    one.ingest("landing", quarantine).expecting(0);
    TestProject moved = one.move("moved");
    assertThat(moved.cli("run", NAME).expecting(1).err()).contains("was moved from " + one.home);

    moved.cli("relocate").expecting(0);
    moved.numbers("landing/a.json", 5);
    moved.ingest("landing", quarantine).expecting(0);

    moved.assertHolds(3, 4, 5);
    assertThat(moved.sourceFiles(NAME))
        .containsExactly("landing/a.json", "landing/b.json", "landing/b.json");
    assertThat(moved.sourceFiles(NAME + "_rejects")).containsExactly("landing/b.json");
    assertThat(one.folder).doesNotExist();
  }

  @Test
  void aCopyWithNewTimesReadsOnlyWhatWasEditedAndRefusesTheOriginalsSource() {
    String append = "source.on_change=append";
    one.numbers("landing/a.json", 1);
    one.numbers("landing/b.json", 2);
    one.ingest("landing", append).expecting(0);
    TestProject two = new TestProject(one.folder.resolveSibling("two"));
    TestProject.execute("cp", "-RP", one.folder, two.folder);
    two.numbers("landing/b.json", 3);

    two.cli("relocate").expecting(0);

    assertThat(two.ingest("../one/landing", append).expecting(2).err()).contains("loaded twice");
    two.ingest("landing", append).expecting(0);
    two.assertHolds(1, 2, 3);
  }

  @Test
  void aSourceThatStayedIsStillReadAndOnlyTheOriginalDeletesItsFiles() {
    one.numbers("../inbox/a.json", 1);
    one.ingest("../inbox").expecting(0);
    TestProject two = one.copy("two");
    String delete = "source.after_load={action: delete, retention: 0s}";

    assertThat(two.cli("relocate").expecting(0).out()).contains("raw.events still reads");
    Path added = one.numbers("../inbox/b.json", 2);
    assertThat(two.ingest("../inbox", delete).toString()).contains("relocate --take-over");

    two.assertHolds(1, 2);
    assertThat(added).exists();
    two.cli("relocate", "--take-over").expecting(0);
    two.cli("run", NAME).expecting(0);
    assertThat(added).doesNotExist();
  }

  @Test
  void aKeyThatWasDeletedStaysDeleted() {
    String[] merge = {
      "table.mode=merge", "table.keys=[id]", "table.order_by=n", "table.delete_when=op = 'D'"
    };
    one.write("landing/a.csv", "op,id,n\nD,1,10\nI,2,2\n");
    one.ingest("landing", merge).expecting(0);
    TestProject moved = one.move("moved");

    moved.cli("relocate").expecting(0);
    moved.write("landing/late.csv", "op,id,n\nI,1,9\nI,3,3\n");
    moved.ingest("landing", merge).expecting(0);

    moved.assertHolds(2, 3);
  }

  @Test
  void aNewDeliveryReplacesOneThatWasLoadedInTheOldPlace() {
    String deliveries = "source.deliveries={period}/{version}/";
    one.numbers("landing/feb/v1/a.json", 1);
    one.numbers("landing/mar/v1/a.json", 2);
    one.ingest("landing", deliveries).expecting(0);
    TestProject moved = one.move("moved");

    moved.cli("relocate").expecting(0);
    moved.numbers("landing/mar/v2/a.json", 3);

    assertThat(
            moved.ingest("landing", deliveries).expecting(0).json().path("files_processed").asInt())
        .isEqualTo(1);
    moved.assertHolds(1, 3);
  }

  @Test
  void aRepairAfterARollbackToBeforeTheMoveLoadsNothingTwice() {
    one.numbers("landing/a.json", 1);
    one.ingest("landing").expecting(0);
    TestProject moved = one.move("moved");
    moved.cli("relocate").expecting(0);
    moved.numbers("landing/b.json", 2);
    moved.ingest("landing").expecting(0);
    moved.use(
        resources -> {
          Table table = resources.services().warehouse().find(NAME).orElseThrow();
          table.manageSnapshots().rollbackTo(table.history().get(0).snapshotId()).commit();
        });

    assertThat(moved.cli("verify", NAME, "--repair").expecting(0).err())
        .contains("They get the new paths");
    moved.cli("run", NAME).expecting(0);

    moved.assertHolds(1, 2);
  }

  @Test
  void rowsThatAnotherEngineDeletedByPositionStayDeleted() {
    one.numbers("landing/a.json", 1, 2, 3);
    one.ingest("landing").expecting(0);
    one.use(
        resources -> {
          SparkSession spark =
              resources
                  .services()
                  .spark()
                  .session(resources.services().warehouse().sparkSettings());
          spark.sql(
              "ALTER TABLE raw.events SET TBLPROPERTIES ('write.delete.mode' = 'merge-on-read')");
          spark.sql("DELETE FROM raw.events WHERE n = 2");
          spark.sql("ALTER TABLE raw.events SET TBLPROPERTIES ('format-version' = '3')");
          spark.sql("DELETE FROM raw.events WHERE n = 3");
        });
    TestProject moved = one.move("moved");

    moved.cli("relocate").expecting(0);

    assertThat(moved.history()).hasToString("[[1, 2, 3], [1, 3], [1], [1]]");
    assertThat(moved.sourceFiles(NAME)).containsExactly("landing/a.json");
  }
}
