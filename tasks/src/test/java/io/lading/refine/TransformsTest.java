package io.lading.refine;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.LadingException;
import io.lading.ledger.run.RunTotals;
import io.lading.testing.CommandResult;
import io.lading.testing.TestLake;
import io.lading.upkeep.IngestionMaintenance;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("slow")
class TransformsTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @Test
  void stepsRunInOrderOverAllFilesWhateverTheShards() {
    lake.set(
        """
        transforms=[{drop_nulls: [City Name]}, {normalize_strings: [city_name, who.tier]},
          {deduplicate: {keys: [city_name], order_by: v}}, {validate_ranges: {pm: [0, 500], absent: [0, 1]}},
          {add_date_parts: at}]
        """,
        "table.partition_by=[date]");
    lake.write(
        "year=1999/a.json",
        "{'City Name':' lima ','v':2,'pm':500,'at':'2026-01-01T23:30:00-02:00','who':{'tier':' i '}}",
        "{'City Name':null}",
        "{'City Name':'rome','pm':500.1}");
    lake.write(
        "year=1999/b.json",
        "{'City Name':'LIMA','v':1,'pm':3}",
        "{'City Name':'oslo','v':1,'pm':1}",
        "{'City Name':'oslo','v':1}",
        "{'City Name':'oslo','pm':2}");

    CommandResult printed = lake.ingest("--shards", "2").expecting(0);

    assertThat(lake.rows())
        .containsExactly(
            "{'city_name':'LIMA','v':2,'pm':500.0,'at':'2026-01-02T01:30:00Z','who':{'tier':'I'},'year':2026,'date':'2026-01-02','month':1,'day':2}",
            "{'city_name':'OSLO','v':1}");
    assertThat(printed.json().path("transforms").findValuesAsText("rows_dropped"))
        .containsExactly("1", "0", "3", "1", "0");
    assertThat(printed.err()).contains("has a range for absent");
    assertThat(lake.file("b.json").path("records_ingested").asInt()).isEqualTo(4);
    assertThat(lake.file("b.json").path("records_in_table").asInt()).isEqualTo(1);
    assertThat(lake.table().snapshots()).hasSize(1);
    assertThat(lake.filesOnDisk()).hasSameSizeAs(lake.dataFiles()).hasSize(2);
    lake.cli("verify", NAME).expecting(0);
    assertThat(lake.ingest().expecting(0).json().path("snapshot_id").isNull()).isTrue();
  }

  @Test
  void aWrongSpecPublishesNothingAndItsCorrectionNeedsNoSecondReading() throws IOException {
    Path file = lake.write("a.json", "{'n':1,'city':'x'}", "{'n':0,'city':'y'}");
    Map<String, String> messages = new LinkedHashMap<>();
    messages.put(
        "{drop_nulls: [cty]}",
        "Transform 1 (drop_nulls) names the column cty, which the rows do not have. Did you mean city?");
    messages.put("{normalize_strings: [n]}", "needs text, and n is of type bigint");
    messages.put("{sql: 'select nn, _source_file from input'}", "`nn` cannot be resolved");
    messages.put("{sql: 'selec * from input'}", "Syntax error");
    messages.put("{sql: 'drop table raw.events'}", "Syntax error");
    messages.put(
        "{sql: 'from input insert into raw.events select _source_file, now()'}", "Syntax error");
    messages.put("{sql: 'select n from input'}", "loses the column _source_file");
    messages.put("{sql: 'select *, n from input'}", "two columns named n");
    messages.put(
        "{sql: 'select n, upper(_source_file) _source_file from input'}", "change _source_file");
    messages.put("{sql: 'select *, interval 1 day i from input'}", "Iceberg cannot store");
    messages.put("{sql: 'select *, 1 div n q from input'}", "Division by zero");

    messages.forEach(
        (step, message) -> {
          lake.set("transforms=[" + step + "]");
          assertThatThrownBy(lake::load)
              .as(step)
              .isInstanceOf(LadingException.class)
              .hasMessageContaining(message);
          assertThat(lake.table().snapshots()).isEmpty();
          assertThat(lake.status("a.json")).isEqualTo("STAGED");
        });

    Files.delete(file);
    lake.set(
            "transforms=[{sql: 'select n + 1 n, _source_file from input'}, {add_processing_metadata: true}]")
        .load();
    lake.assertHolds(1, 2);
    assertThat(lake.columns())
        .containsExactly("n: long", "processed_at: timestamptz", "processing_date: date");
  }

  @Test
  void aFileThatAStepFailsOnCanBeFixedOrDeleted() throws IOException {
    lake.set(
        "transforms=[{sql: 'select 6 div n as n, coalesce(part, \"none\") part, _source_file from input'}]",
        "table.partition_by=[part]");
    lake.write("a.json", "{'n':0,'part':null}");
    Path hopeless = lake.numbers("b.json", 0);
    assertThatThrownBy(lake::load).hasMessageContaining("Division by zero");

    lake.write("a.json", "{'n':2,'part':null}");
    Files.delete(hopeless);
    lake.cli("reload", NAME, "--path", "b.json").expecting(0);
    lake.load();

    lake.assertHolds(3);
    assertThat(lake.table().spec().fields()).hasSize(1);
  }

  @Test
  void addingTransformsKeepsTheTypesThatTheFilesHad() {
    lake.writeText("a.csv", "n,code\n1,x\n");
    lake.load();
    lake.writeText("b.csv", "n,code\n2,1.50\n");

    lake.set("transforms=[{drop_nulls: [n]}]").load();

    assertThat(lake.rows()).containsExactly("{'n':1,'code':'x'}", "{'n':2,'code':'1.50'}");
  }

  @Test
  void aChangedFileRestoresTheDuplicatesThatItHadDisplaced() throws IOException {
    lake.set("transforms=[{deduplicate: {keys: [id], order_by: n}}]");
    lake.write("a.json", "{'id':1,'n':10}");
    lake.write("b.json", "{'id':1,'n':11}", "{'id':2,'n':20}");
    Path deleted = lake.write("c.json", "{'id':3,'n':30}");
    lake.load();
    lake.write("later.json", "{'id':4,'n':40}");
    lake.load();
    Files.delete(deleted);

    lake.write("b.json", "{broken");
    assertThat(lake.load().failed()).isEqualTo(1);
    lake.write("b.json", "{'id':2,'n':21}");
    RunTotals totals = lake.load();

    assertThat(List.of(totals.processed(), totals.skipped())).containsExactly(2L, 0L);
    assertThat(lake.history()).hasSize(3);
    lake.assertHolds(10, 21, 30, 40);
  }

  @Test
  void theTableFollowsItsInputsSchema() {
    lake.set("transforms=[{sql: 'select *, fare price, `left` kept from input'}]");
    lake.write("a.json", "{'n':1,'fare':8,'code':7,'left':null}");
    lake.load();
    lake.write("b.json", "{'n':2,'fare':9,'left':5,'tags':[{'k':'x'}]}");
    lake.write("c.json", "{'n':3,'fare':'free'}");
    lake.write("d.json", "{'n':4,'code':'x'}");
    assertThat(lake.load().skipped()).isEqualTo(2);

    lake.cli("schema", "approve", NAME, "2", "--action", "merge").expecting(0);
    lake.cli("schema", "approve", NAME, "3", "--action", "accept").expecting(0);
    lake.load();

    assertThat(lake.rows())
        .containsExactly(
            "{'n':1,'fare':'8','code_v2':7,'price':'8'}",
            "{'n':2,'fare':'9','left':5,'price':'9','kept':5,'tags':[{'k':'x'}]}",
            "{'n':3,'fare':'free','price':'free'}",
            "{'n':4,'code':'x'}");
    lake.assertHolds(1, 2, 3, 4);
  }

  @Test
  void aQueryDoesNotRetypeAColumnUnasked() {
    lake.numbers("a.json", 1);
    lake.load();
    lake.numbers("b.json", 2);
    String halved = "transforms=[{sql: 'select n / 4 n, _source_file from input'}]";

    assertThatThrownBy(lake.set(halved)::load)
        .hasMessageContaining("n a column of type double, and the table has it as long");

    lake.set(halved, "schema.on_conflict=widen").load();
    assertThat(lake.rows()).containsExactly("{'n':0.5}", "{'n':1.0}");
  }

  @Test
  void everyTypeComesThroughAsItWouldWithoutSpark() {
    lake.write(
        "a.json",
        "{'b':true,'i':1,'f':0.1,'d':12.30,'big':40000000000000000001,'day':'1500-03-01','local':'1883-11-18T12:00:00.000001','at':'1969-12-31T23:59:59.5Z','m':{'k':[1,null]},'l':[[{'x':'é'}],[]],'o':{'p':null,'q':1},'none':null}",
        "{}");
    String declared =
        "schema.columns={i: int, f: float, d: 'decimal(6,2)', m: 'map<string,list<long>>'}";
    lake.set(declared).load();
    List<String> plain = lake.rows();
    List<String> columns = lake.columns();

    lake.set(declared, "transforms=[{sql: 'select * from input'}]").ingestion();
    lake.cli("reload", NAME, "--path", "**").expecting(0);
    lake.load();

    assertThat(lake.table().snapshots()).hasSize(2);
    assertThat(lake.rows()).isEqualTo(plain);
    assertThat(lake.columns()).isEqualTo(columns);
  }

  @Test
  void sortByOrdersTheRowsAndIsKeptByCompaction() {
    lake.set("table.sort_by=[n desc]");
    lake.numbers("a.json", 2, 5);
    lake.numbers("b.json", 4, 1);
    lake.load();
    assertThat(lake.records(NAME))
        .extracting(row -> row.getField("n"))
        .containsExactly(5L, 4L, 2L, 1L);
    lake.numbers("c.json", 3);
    lake.load();

    new IngestionMaintenance(
            lake.services(), lake.ingestion(), Optional.empty(), Duration.ofDays(90))
        .run();

    assertThat(lake.records(NAME))
        .extracting(row -> row.getField("n"))
        .containsExactly(5L, 4L, 3L, 2L, 1L);
  }

  @Test
  void emptyFilesNeedNoneOfTheNamedColumns() {
    lake.set(
        "transforms=[{drop_nulls: [n]}]",
        "table.mode=merge",
        "table.keys=[n]",
        "table.partition_by=[n]",
        "table.sort_by=[n]");
    lake.writeText("a.json", "");
    assertThat(lake.load().processed()).isEqualTo(1);

    lake.numbers("a.json", 1);
    lake.load();
    lake.assertHolds(1);
  }

  @Test
  void anUnknownTransformIsRefusedAtOnce() {
    assertThat(lake.set("transforms=[{drop_null: [n]}]").ingest().expecting(2).err())
        .contains("Unknown transform drop_null. Did you mean drop_nulls?");
    assertThat(lake.select("SELECT name FROM ingestions")).isEmpty();
  }
}
