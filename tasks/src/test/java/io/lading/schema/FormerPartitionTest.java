package io.lading.schema;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.table.TableDefinitions;
import io.lading.testing.TestLake;
import org.apache.iceberg.HasTableOperations;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.expressions.Expressions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Iceberg binds every partition spec to the current schema, so their columns keep their ids. */
@Tag("slow")
class FormerPartitionTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private void load(String name, String line) {
    lake.write(name, line);
    lake.load();
  }

  /** As another writer of the table would. */
  private void partitionAndUndo(String column) {
    lake.table().updateSpec().addField(column).commit();
    lake.table().updateSpec().removeField(column).commit();
  }

  private void assertSpecsHaveTheirColumns() {
    Table table = lake.table();
    assertThat(table.specs().values().stream().flatMap(spec -> spec.fields().stream()))
        .isNotEmpty()
        .allSatisfy(field -> assertThat(table.schema().findField(field.sourceId())).isNotNull());
  }

  private void assertHeld(String file) {
    assertSpecsHaveTheirColumns();
    assertThat(lake.status(file)).isEqualTo("SKIPPED");
    assertThat(lake.file(file).path("error_type").asText()).startsWith("SCHEMA");
  }

  @ParameterizedTest
  @ValueSource(strings = {"merge", "accept"})
  void neitherWideningNorAnApprovalRetypesIt(String action) {
    lake.set("table.partition_by=k");
    load("a.json", "{'n':1,'k':1}");
    lake.set("table.partition_by=n", "schema.on_conflict=widen");
    load("b.json", "{'n':2,'k':2}");

    load("c.json", "{'n':3,'k':'three'}");

    assertHeld("c.json");
    assertThat(
            lake.cli("schema", "approve", TestLake.NAME, "2", "--action", action)
                .expecting(1)
                .err())
        .contains("Cannot change the column k, which partitions the table or did so before");
    lake.assertHolds(1, 2);
  }

  @Test
  void fractionsDoNotWidenItAndNoStructAroundItBecomesText() {
    lake.set("schema.on_conflict=widen");
    load("a.json", "{'n':1,'k':1,'who':{'id':1}}");
    partitionAndUndo("k");
    partitionAndUndo("who.id");
    load("b.json", "{'n':2,'who':'ada'}");
    lake.set();
    load("c.json", "{'n':3,'k':1.5}");

    assertHeld("b.json");
    assertHeld("c.json");
  }

  @Test
  void aVoidTransformCounts() {
    load("a.json", "{'n':1,'k':1}");
    TableOperations table = ((HasTableOperations) lake.table()).operations();
    TableMetadata base = table.current();
    table.commit(
        base,
        base.updatePartitionSpec(PartitionSpec.builderFor(base.schema()).alwaysNull("k").build()));
    lake.set("table.partition_by=n");
    load("b.json", "{'n':2}");

    load("c.json", "{'n':3,'k':1.5}");

    assertHeld("c.json");
  }

  @ParameterizedTest
  @ValueSource(strings = {"merge", "accept"})
  void anApprovalFromBeforeThePartitioningIsDropped(String action) {
    load("a.json", "{'n':1,'k':1}");
    load("b.json", "{'n':2,'k':'two'}");
    lake.cli("schema", "approve", TestLake.NAME, "2", "--action", action).expecting(0);
    partitionAndUndo("k");

    lake.load();

    assertHeld("b.json");
    lake.assertHolds(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"[]", "[{drop_nulls: [n]}]"})
  void aColumnThatHadOnlyNullsStaysText(String transforms) {
    lake.set("transforms=" + transforms);
    load("a.json", "{'n':1,'k':null}");
    partitionAndUndo("k");

    load("b.json", "{'n':2,'k':7}");

    assertSpecsHaveTheirColumns();
    assertThat(lake.rows()).containsExactly("{'n':1}", "{'n':2,'k':'7'}");
  }

  @Test
  void transformsDoNotRetypeIt() {
    lake.set("transforms=[{drop_nulls: [n]}]", "schema.on_conflict=widen");
    load("a.json", "{'n':1,'k':1}");
    partitionAndUndo("k");
    lake.write("b.json", "{'n':2,'k':'two'}");

    assertThat(lake.ingest().err()).contains("The transforms make k a column of type string");

    assertSpecsHaveTheirColumns();
    assertThat(lake.numbers()).containsExactly(1L);
  }

  @Test
  void transformsDoNotGiveItsNameToAnAcceptedColumn() {
    lake.set("transforms=[{drop_nulls: [n]}]");
    load("a.json", "{'n':1,'k':1}");
    partitionAndUndo("k");
    load("b.json", "{'n':2,'k':'two'}");
    lake.cli("schema", "approve", TestLake.NAME, "2", "--action", "accept").expecting(0);

    assertThat(lake.ingest().err()).contains("The transforms make k a column of type string");
  }

  @Test
  void transformsMayNotMakeAColumnWithAFormerPartitionFieldsName() {
    lake.set("transforms=[{drop_nulls: [n]}]");
    load("a.json", "{'n':1}");
    lake.table().updateSpec().addField("part", Expressions.bucket("n", 2)).commit();
    lake.table().updateSpec().removeField("part").commit();
    lake.write("b.json", "{'n':2,'part':'x'}");

    assertThat(lake.ingest().err()).contains("a partition field of the table has that name");
  }

  @Test
  void aNewColumnLeavesAFormerPartitionFieldItsName() {
    lake.set("table.partition_by=[day(at)]");
    load("a.json", "{'n':1,'at':'2026-01-01T10:00:00Z'}");
    lake.set("table.partition_by=n");
    load("b.json", "{'n':2}");

    load("c.json", "{'n':3,'at_day':'Monday'}");

    assertThat(lake.rows()).contains("{'n':3,'at_day_2':'Monday'}");
  }

  @Test
  void aPlanOfAnEarlierReleaseIsReadAndCountsAsOutdated() {
    load("a.json", "{'n':1,'k':1}");
    TableColumns plain = TableDefinitions.columns(lake.table());
    ObjectNode stored = ((ObjectNode) plain.toJson()).without("former_partitions");
    assertThat(TableColumns.fromJson(stored).sameAs(plain)).isTrue();

    partitionAndUndo("k");

    TableColumns now = TableDefinitions.columns(lake.table());
    assertThat(TableColumns.fromJson(stored).sameAs(now)).isFalse();
    assertThat(TableColumns.fromJson(now.toJson()).sameAs(now)).isTrue();
  }
}
