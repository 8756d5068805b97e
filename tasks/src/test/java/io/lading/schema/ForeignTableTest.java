package io.lading.schema;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.runtime.ProgressListener;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import org.apache.iceberg.types.Types;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tables that somebody else made, or changes. */
@Tag("slow")
class ForeignTableTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private void create(String definition) {
    lake.spark().sql("CREATE TABLE raw.events " + definition);
  }

  @Test
  void itsNamesTypesPartitioningAndRowsAreRespected() {
    create(
        "(OrderId int NOT NULL, Amount decimal(10,2), Zip string, Day date, Rate float, Unused binary) PARTITIONED BY (months(Day))");
    lake.spark().sql("INSERT INTO raw.events VALUES (1, 1.25, 'x', DATE'2025-12-31', 0.5, NULL)");
    lake.write("a.csv", "orderid,AMOUNT,zip,day,rate,Memo", "2,3.5,10115,2026-01-31,1.1,new");

    lake.load();

    assertThat(lake.columns())
        .containsExactly(
            "OrderId: required int",
            "Amount: decimal(10, 2)",
            "Zip: string",
            "Day: date",
            "Rate: float",
            "Unused: binary",
            "memo: string");
    assertThat(lake.rows())
        .containsExactly(
            "{'OrderId':1,'Amount':1.25,'Zip':'x','Day':'2025-12-31','Rate':0.5}",
            "{'OrderId':2,'Amount':3.5,'Zip':'10115','Day':'2026-01-31','Rate':1.1,'memo':'new'}");
    assertThat(lake.dataFiles())
        .extracting(file -> lake.table().spec().partitionToPath(file.partition()))
        .containsExactlyInAnyOrder("Day_month=2025-12", "Day_month=2026-01");
    lake.cli("verify", TestLake.NAME).expecting(0);
  }

  @Test
  void anIntBecomesALongByItselfAndARequiredFieldOptionalOnlyByApproval() {
    create("(n int, id string NOT NULL)");
    lake.write("a.json", "{'n':3000000000,'id':'a'}");
    lake.write("b.json", "{'n':2}");

    lake.load();
    assertThat(lake.columns()).containsExactly("n: long", "id: required string");
    assertThat(lake.message("b.json")).contains("line 1: the table requires a value in column id");

    lake.cli("schema", "approve", TestLake.NAME, "2", "--action", "merge").expecting(0);
    lake.load();
    lake.assertHolds(2, 3_000_000_000L);
  }

  @Test
  void aColumnOfOursWithAnotherTypeIsRefused() {
    create("(n int, _ingested_at string)");

    assertThat(lake.ingest().expecting(2).err()).contains("_ingested_at", "Rename the column");
  }

  @ParameterizedTest
  @EnumSource(names = {"STAGED", "INTENDED", "COMMITTING"})
  void aColumnAddedMeanwhileDoesNotGetOurValues(ProgressListener.ProtocolStep step) {
    lake.write("a.json", "{'n':1,'ours':'x'}");

    lake.load(
        ProtocolFaults.at(
            step,
            () ->
                lake.table().updateSchema().addColumn("theirs", Types.StringType.get()).commit()));

    assertThat(lake.rows()).containsExactly("{'n':1,'ours':'x'}");
    assertThat(lake.columns()).containsExactly("theirs: string", "n: long", "ours: string");
  }

  @Test
  void whatSomebodyWroteIntoAColumnOfNullsIsKept() {
    lake.write("a.json", "{'n':1,'memo':null}");
    lake.load();
    lake.spark().sql("UPDATE raw.events SET memo = 'checked'");
    lake.write("b.json", "{'n':2,'memo':5}");

    lake.load();

    assertThat(lake.rows()).containsExactly("{'n':1,'memo':'checked'}", "{'n':2,'memo':'5'}");
  }
}
