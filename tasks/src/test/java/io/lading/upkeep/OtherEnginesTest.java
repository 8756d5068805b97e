package io.lading.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import io.lading.table.TableDefinitions;
import io.lading.testing.TestLake;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.HasTableOperations;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableMetadataParser;
import org.apache.iceberg.TableOperations;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class OtherEnginesTest {
  @RegisterExtension final TestLake lake = new TestLake();

  /** As PyIceberg does: it also clears the link to a parent that has gone. */
  private void expireAllButTheLastAndForgetItsParent() {
    TableOperations operations = ((HasTableOperations) lake.table()).operations();
    TableMetadata base = operations.current();
    ObjectNode json = (ObjectNode) StoredJson.parse(TableMetadataParser.toJson(base));
    ObjectNode last = (ObjectNode) json.path("snapshots").get(base.snapshots().size() - 1);
    last.remove("parent-snapshot-id");
    json.putArray("snapshots").add(last);
    json.putArray("snapshot-log");
    json.withArray("metadata-log")
        .addObject()
        .put("timestamp-ms", base.lastUpdatedMillis())
        .put("metadata-file", base.metadataFileLocation());
    operations.commit(base, TableMetadataParser.fromJson(json.toString()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void expiryIsNoRollbackAndHidesNone(boolean rolledBack) {
    lake.numbers("a.json", 1);
    lake.load();
    long first = lake.table().currentSnapshot().snapshotId();
    lake.numbers("b.json", 2);
    lake.load();
    if (rolledBack) {
      lake.table().manageSnapshots().rollbackTo(first).commit();
    }
    lake.appendAsOtherWriter(lake.table().schema(), Map.of("n", 100L));
    expireAllButTheLastAndForgetItsParent();

    lake.numbers("c.json", 3);
    if (rolledBack) {
      assertThat(lake.ingest().expecting(1).err()).contains("was rolled back");
      lake.cli("verify", TestLake.NAME, "--repair").expecting(0);
    }
    lake.load();
    lake.assertHolds(1, 2, 3, 100);
  }

  private void loadAndWiden() {
    lake.set("schema.on_conflict=widen");
    lake.write("a.json", "{'fare':10}");
    lake.load();
    lake.write("b.json", "{'fare':'free'}");
    lake.load();
  }

  @Test
  void aRepairShowsTheValuesThatARollbackOverAWideningHid() {
    loadAndWiden();
    lake.table().manageSnapshots().rollbackTo(lake.table().currentSnapshot().parentId()).commit();
    lake.delete("a.json");

    assertThat(lake.cli("verify", TestLake.NAME, "--repair").expecting(0).out())
        .contains("so that column fare shows its values again");
    lake.load();

    assertThat(lake.rows()).containsExactly("{'fare':'10'}", "{'fare':'free'}");
  }

  @Test
  void aWriterWithTheSchemaFromBeforeAWideningIsNoticed() {
    loadAndWiden();
    Table table = lake.table();
    lake.appendAsOtherWriter(
        table.schemas().get(table.snapshot(table.currentSnapshot().parentId()).schemaId()),
        Map.of("fare", 5L));

    assertThat(lake.ingest().expecting(1).err())
        .contains("column fare still has its type from before", "--repair");
    lake.cli("maintain", TestLake.NAME).expecting(1);
    lake.cli("verify", TestLake.NAME, "--repair").expecting(0);

    assertThat(lake.rows()).containsExactly("{'fare':'10'}", "{'fare':'5'}", "{'fare':'free'}");
    lake.ingest().expecting(0);
  }

  @Test
  void aRenamedColumnKeepsGettingItsValues() {
    lake.write("a.json", "{'n':1,'city':'Oslo'}");
    lake.load();
    lake.table().updateSchema().renameColumn("city", "town").commit();

    lake.write("b.json", "{'n':2,'city':'Bern'}");
    lake.load();

    assertThat(lake.rows()).containsExactly("{'n':1,'town':'Oslo'}", "{'n':2,'town':'Bern'}");
  }

  @Test
  void aRenamedMergeKeyStopsRunsUntilTheSpecNamesIt() {
    lake.set("table.mode=merge", "table.keys=[id]");
    lake.write("a.json", "{'id':1,'n':1}");
    lake.load();
    lake.table().updateSchema().renameColumn("id", "customer").commit();
    lake.write("b.json", "{'id':1,'n':2}");

    assertThat(lake.cli("run", TestLake.NAME).expecting(2).err())
        .contains("column id, which was renamed to customer");
    lake.set("table.mode=merge", "table.keys=[customer]").load();

    assertThat(lake.rows()).containsExactly("{'customer':1,'n':2}");
    lake.table().updateSchema().deleteColumn("customer").commit();
    assertThat(lake.cli("run", TestLake.NAME).expecting(2).err())
        .contains("column customer, which was dropped");
  }

  @Test
  void aRenamedSourceFileColumnStopsRuns() {
    lake.numbers("a.json", 1);
    lake.load();
    lake.table().updateSchema().renameColumn("_source_file", "origin").commit();
    lake.numbers("a.json", 20);

    assertThat(lake.cli("run", TestLake.NAME).expecting(2).err())
        .contains("_source_file, which was renamed to origin");
    lake.table().updateSchema().renameColumn("origin", "_source_file").commit();
    lake.load();
    lake.assertHolds(20);
  }

  @Test
  void aUsersTableWithTheNameOfTheRejectsIsLeftAlone() {
    lake.numbers("a.json", 1, -2);
    lake.load();
    lake.spark().sql("CREATE TABLE raw.events_rejects AS SELECT * FROM raw.events WHERE n < 0");
    String before = TableDefinitions.metadataLocation(lake.table("raw.events_rejects"));

    lake.assertHolds(-2, 1);
    new TableVerifier(lake.services(), lake.ingestion()).repair();
    new IngestionMaintenance(
            lake.services(), lake.ingestion(), Optional.of(Duration.ZERO), Duration.ZERO)
        .run();
    lake.cli("reset", TestLake.NAME, "--yes").expecting(0);

    assertThat(lake.set("format.bad_records=quarantine").ingest().expecting(2).err())
        .contains("raw.events_rejects exists, but is not as Lading makes it");
    assertThat(TableDefinitions.metadataLocation(lake.table("raw.events_rejects")))
        .isEqualTo(before);
  }

  @Test
  void aCopyOfALoadedTableIsNotLoadedTwice() {
    lake.numbers("a.json", 1);
    lake.load();
    lake.spark().sql("CREATE TABLE raw.copy AS SELECT * FROM raw.events");

    assertThat(lake.cli("ingest", lake.source.toString(), "--table", "raw.copy").expecting(1).err())
        .contains("already has rows from this source");
    lake.cli("verify", "raw.copy", "--repair").expecting(0);
    lake.cli("run", "raw.copy").expecting(0);

    assertThat(lake.records("raw.copy")).hasSize(1);
  }
}
