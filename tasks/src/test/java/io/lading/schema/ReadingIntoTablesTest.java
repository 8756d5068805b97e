package io.lading.schema;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.StoredJson;
import io.lading.testing.TestLake;
import io.lading.testing.TestWorkbooks;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What reading finds out, as it shows in the table and the ledger. */
@Tag("slow")
class ReadingIntoTablesTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private String load(String name, String... lines) {
    lake.write(name, lines);
    lake.load();
    return warnings(name);
  }

  private String warnings(String name) {
    return String.join(" ", StoredJson.texts(lake.file(name).path("warnings")));
  }

  private String history() {
    return lake.cli("schema", "list", TestLake.NAME).out();
  }

  @Test
  void theLedgerSaysWhatBecameOfEachLine() {
    lake.set("format.bad_records=quarantine");
    load("a.csv", "Stock", "n,kg", "1,2", "2,3,4", "3,4", "", "Source: the depot");

    assertThat(lake.file("a.csv").path("line_counts"))
        .isEqualTo(
            StoredJson.parse(
                "{\"total\":7,\"header\":1,\"rows\":2,\"rejects\":1,\"left_out\":{\"title\":1,\"empty\":1,\"note\":1}}"));
  }

  @Test
  void aLargeFileWithALateEscapeIsReadAgainAndLoadedOnce() {
    lake.writeText(
        "a.csv",
        "n,s\n0,\"a\\\\b\"\n"
            + IntStream.range(1, 20_000).mapToObj(n -> n + ",\"c\"\n").collect(Collectors.joining())
            + "20000,\"x \\\"y\\\"\"\n");

    lake.load();

    lake.assertHolds(LongStream.rangeClosed(0, 20_000).toArray());
    assertThat(lake.records(TestLake.NAME))
        .extracting(row -> row.getField("s"))
        .containsOnly("a\\b", "c", "x \"y\"");
  }

  @Test
  void earlierFilesShowThatALaterOneHasNoHeader() {
    load("a.csv", "ab-101,blue", "ab-102,red");
    load("b.csv", "kettle,green", "toaster,pink");

    assertThat(lake.columns()).containsExactly("column_1: string", "column_2: string");
    assertThat(lake.rows()).hasSize(4);
  }

  @Test
  void sourceColumnsSayWhereEachRowCameFrom() throws IOException {
    lake.set("schema.source_columns=[member, line, size, modified_at]", "schema.infer=text");
    byte[] book =
        TestWorkbooks.workbook(
            workbook -> {
              var sheet = workbook.newWorksheet("North");
              TestWorkbooks.row(sheet, 1, 0, "name", "_line");
              TestWorkbooks.row(sheet, 2, 0, "bolt", 9);
            });
    Files.write(lake.source.resolve("a.xlsx"), book);
    lake.touch("a.xlsx", Instant.parse("2026-01-02T03:04:05Z"));

    lake.load();

    assertThat(lake.records(TestLake.NAME))
        .singleElement()
        .extracting(
            row ->
                List.of("_member", "_line", "_line_2", "_size", "_modified_at").stream()
                    .map(name -> row.getField(name).toString())
                    .toList())
        .isEqualTo(List.of("North", "3", "9", "" + book.length, "2026-01-02T03:04:05Z"));
  }

  @Test
  void aNumberStoredAsTextAmongNumbersGetsAWarning() {
    assertThat(load("a.json", "{\"n\":5,\"zip\":\"123\"}", "{\"n\":\"7\",\"zip\":\"456\"}"))
        .startsWith("Column n has numbers, but is text because one on line 2 is stored as text")
        .doesNotContain("zip");
  }

  @Test
  void aFoldersZerosAreKeptUnlessItIsPartOfADate() {
    load("holiday_code=042/month=01/k=outer/k_2=x/k=inner/a.json", "{'n':1}");

    assertThat(lake.rows())
        .containsExactly(
            "{'n':1,'holiday_code':'042','month':1,'k_3':'outer','k_2':'x','k':'inner'}");
  }

  @Test
  void aColumnOfNumbersGoesOnTakingAFoldersValueWithAWarning() {
    load("store=1042/a.json", "{'n':1}");

    assertThat(load("store=0042/b.json", "{'n':2}"))
        .contains("store", "0042 lost its leading zeros");
    assertThat(lake.rows()).contains("{'n':2,'store':42}");
  }

  @Test
  void aMissingColumnIsReportedAndRecordedOnceEachTimeItGoes() {
    load("a.csv", "id,Amount", "1,5");

    assertThat(load("b.csv", "id,Total", "2,6")).contains("Column amount is missing");
    assertThat(load("c.csv", "id,Total", "3,7")).isEmpty();
    assertThat(history()).containsOnlyOnce("- amount: missing from a file").contains("b.csv");

    load("d.csv", "id,Total,Amount", "4,8,9");
    assertThat(load("e.csv", "id,Total", "5,1")).contains("Column amount is missing");
  }

  @Test
  void aColumnThatGoesMissingWithinOneRunIsReportedToo() {
    lake.write("a.csv", "id,amount", "1,5");

    assertThat(load("b.csv", "id", "2")).contains("Column amount is missing");
    assertThat(warnings("a.csv")).isEmpty();
  }

  @Test
  void aKeyThatOnlySomeRecordsHadIsNotMissed() {
    load("a.json", "{'n':1,'memo':'x','kg':2}", "{'n':2,'kg':3}");
    load("empty.json");

    assertThat(load("b.json", "{'n':3}")).contains("Column kg is missing").doesNotContain("memo");
  }

  @ParameterizedTest
  @CsvSource({
    "8,                0.25,                     double,            0.25",
    "9007199254740993, 0.25,                     'decimal(38, 18)', 0.25",
    "8,                0.1234567890123456789012, 'decimal(38, 22)', 0.1234567890123456789012"
  })
  void fractionsWidenWholeNumbersWithoutAsking(
      String whole, String fraction, String type, String stored) {
    load("a.csv", "n,v", "1," + whole);
    load("b.csv", "n,v", "2," + fraction);

    assertThat(lake.columns()).containsExactly("n: long", "v: " + type);
    assertThat(lake.records(TestLake.NAME))
        .extracting(
            row ->
                new BigDecimal(row.getField("v").toString()).stripTrailingZeros().toPlainString())
        .containsExactlyInAnyOrder(whole, stored);
    lake.assertHolds(1, 2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWideningThatOnlyTextWouldHoldWaitsForADecision(boolean transformed) {
    lake.set(transformed ? new String[] {"transforms=[{drop_nulls: [n]}]"} : new String[0]);
    load("a.csv", "n,v", "1,9007199254740993");
    load("b.csv", "n,v", "2,1e-30");

    assertThat(lake.status("b.csv")).isEqualTo("SKIPPED");
    assertThat(lake.columns()).containsExactly("n: long", "v: long");
    lake.assertHolds(1);
  }

  @Test
  void aMergeKeyIsNotWidenedWithoutAsking() {
    lake.set("table.mode=merge", "table.keys=[v]");
    load("a.csv", "n,v", "1,7");
    load("b.csv", "n,v", "2,0.5");

    assertThat(lake.status("b.csv")).isEqualTo("SKIPPED");
    lake.assertHolds(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.12345678901234567891", "9007199254740993"})
  void filesOfOneRunThatNeedADoubleAndADecimalGetTheDecimal(String value) {
    load("a.csv", "n,v", "1,10");
    lake.write("b.csv", "n,v", "2,1.5");
    load("c.csv", "n,v", "3," + value);

    assertThat(lake.columns()).last().asString().startsWith("v: decimal(38, ");
    lake.assertHolds(1, 2, 3);
  }

  @Test
  void aPublishedColumnGoesOnReadingAsItDidAndWarns() {
    load("a.csv", "n,a,b", "1,25/03/2026,03/25/2026");

    assertThat(load("b.csv", "n,a,b", "1e5,04/05/2026,04/28/2026"))
        .contains("n has values such as 4E2", "day first, as in other files");
    assertThat(lake.rows()).contains("{'n':100000,'a':'2026-05-04','b':'2026-04-28'}");
  }

  @Test
  void aColumnOfAFilesFloatsIsPromotedForANumberThatAFloatWouldRound() {
    lake.spark()
        .sql("SELECT CAST(1.5 AS float) AS v")
        .write()
        .mode("append")
        .parquet(lake.source.toString());
    lake.load();

    load("b.csv", "v", "19.99");

    assertThat(lake.columns()).containsExactly("v: double");
    assertThat(lake.rows()).containsExactly("{'v':1.5}", "{'v':19.99}");
  }

  @Test
  void valuesThatAPublishedColumnCannotKeepWholeLoadWithAWarning() {
    load("a.csv", "seen,cost", "2026-03-02 03:04:05,1.5");

    assertThat(
            load(
                "b.csv",
                "seen,cost",
                "0000-00-00 00:00:00,0.12345678901234567891",
                "2026-03-02 03:04:05.123456789,2"))
        .contains(
            "seen has dates of 0000-00-00",
            "seen has times finer than microseconds",
            "cost has numbers with more digits");
    assertThat(lake.rows())
        .contains(
            "{'cost':0.12345678901234568}", "{'seen':'2026-03-02T03:04:05.123456','cost':2.0}");
  }
}
