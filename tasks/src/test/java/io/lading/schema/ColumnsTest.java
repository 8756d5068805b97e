package io.lading.schema;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.TestLake;
import java.math.BigDecimal;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The names and types that one run gives its columns. */
class ColumnsTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1                      | 2                      | long           | 1                      | 2
          1                      | 2.5                    | double         | 1.0                    | 2.5
          1                      | 40000000000000000001   | decimal(38, 0) | 1                      | 40000000000000000001
          9007199254740993       | 1e-30                  | string         | '9007199254740993'     | '1e-30'
          1e400                  | 1.50                   | string         | '1e400'                | '1.50'
          1                      | 'one'                  | string         | '1'                    | 'one'
          true                   | 1                      | string         | 'true'                 | '1'
          '2026-01-01'           | '2026-01-02T03:04'     | timestamp      | '2026-01-01T00:00:00'  | '2026-01-02T03:04:00'
          '2026-01-01T01:00+02'  | '2026-01-02 03:04Z'    | timestamptz    | '2025-12-31T23:00:00Z' | '2026-01-02T03:04:00Z'
          '2026-01-01T01:00Z'    | '2026-01-02T03:04'     | string         | '2026-01-01T01:00Z'    | '2026-01-02T03:04'
          [1]                    | [2.5,null]             | list<double>   | [1.0]                  | [2.5,null]
          []                     | [{'a':1}]              | list<struct<a: long>> | []              | [{'a':1}]
          {'a':1}                | {'b':'x'}              | struct<a: long, b: string> | {'a':1}    | {'b':'x'}
          {'A b': [1, 2.50]}     | 7                      | string         | '{\\'A b\\':[1,2.50]}' | '7'
          {}                     | 7                      | string         | '{}'                   | '7'
          """)
  void twoValuesGetTheTypeThatHoldsBoth(
      String first, String second, String type, String firstStored, String secondStored) {
    lake.write("a.json", "{'n':1,'v':" + first + "}");
    lake.staged();
    lake.write("b.json", "{'n':2,'v':" + second + "}");

    lake.load();

    assertThat(lake.columns()).containsExactly("n: long", "v: " + type);
    assertThat(lake.rows())
        .containsExactly("{'n':1,'v':" + firstStored + "}", "{'n':2,'v':" + secondStored + "}");
    assertThat(lake.table().snapshots()).hasSize(1);
  }

  @Test
  void nullWordsAreNullAmongNumbersAndTextAmongText() {
    lake.write("a.csv", "n,amount,country,zip", "1,NA,NA,0042", "2,7,DE,42");

    lake.load();

    assertThat(lake.rows())
        .containsExactly(
            "{'n':1,'country':'NA','zip':'0042'}", "{'n':2,'amount':7,'country':'DE','zip':'42'}");
  }

  @Test
  void aListOrAVersionDoesNotTurnAnotherColumnsDecimalsIntoThousands() {
    lake.write("a.csv", "tags,kg", "'1,2',2.345");
    lake.write("b.csv", "pos;kg", "1.1;1,250");

    lake.load();

    assertThat(lake.records(TestLake.NAME))
        .extracting(row -> row.getField("kg"))
        .containsExactlyInAnyOrder(2.345, 1.25);
  }

  @Test
  void aValueAtTheEndOfALongFileRetypesItsColumnAndNothingIsCast() {
    lake.writeText("a.csv", "code\n" + "1.50\n".repeat(10_000) + "x\n");

    lake.load();

    assertThat(lake.rows()).hasSize(10_001).containsOnly("{'code':'1.50'}", "{'code':'x'}");
  }

  @Test
  void aKeyAtTheEndOfALongFileIsAColumn() {
    lake.writeText("a.json", "{\"n\":1}\n".repeat(10_000) + "{\"n\":2,\"memo\":\"last\"}\n");

    lake.load();

    assertThat(lake.rows()).hasSize(10_001).containsOnly("{'n':1}", "{'n':2,'memo':'last'}");
  }

  @Test
  void namesArePortableAndTheDocKeepsTheOriginal() {
    lake.write("a.csv", "lineItem/UsageAmount, Größe ,,_source_file,%", "1,2,3,4,5");

    lake.load();

    assertThat(lake.rows())
        .containsExactly(
            "{'lineitem_usageamount':1,'größe':2,'column_3':3,'_source_file_2':4,'column_5':5}");
    assertThat(lake.table().schema().findField("lineitem_usageamount").doc())
        .isEqualTo("lineItem/UsageAmount");
  }

  @Test
  void spellingsShareAColumnUnlessOneFileHasBothAndThenStayApart() {
    lake.write("a.json", "{'n':1,'SKU':'upper','sku':'lower','Net Weight':1}");
    lake.load();
    lake.write("b.json", "{'n':2,'SKU':'upper','net-weight':2}", "{'n':3,'Sku':'mixed'}");

    lake.load();

    assertThat(lake.rows())
        .containsExactly(
            "{'n':1,'sku_2':'upper','sku':'lower','net_weight':1}",
            "{'n':2,'sku_2':'upper','net_weight':2}",
            "{'n':3,'sku':'mixed'}");
  }

  @Test
  void aRepeatedHeaderDoesNotPushARealOneAside() {
    lake.write("a.csv", "tone,tone,tone_2", "red,green,blue");

    lake.load();

    assertThat(lake.rows()).containsExactly("{'tone':'red','tone_3':'green','tone_2':'blue'}");
  }

  @Test
  void preservedNamesStayTextInEveryStatement() {
    String hostile = "x`; DROP TABLE runs; --";
    lake.write(
        "x'); DROP TABLE runs; --.json",
        "{'" + hostile + "':1,'pump.rpm':2,'pump':{'rpm':3},'a.b':4}");
    lake.set("schema.column_names=preserve", "schema.on_conflict=widen").load();
    lake.write("b.json", "{'" + hostile + "':'text'}");

    lake.load();

    assertThat(lake.rows())
        .containsExactly(
            "{'" + hostile + "':'1','pump_rpm':2,'pump':{'rpm':3},'a.b':4}",
            "{'" + hostile + "':'text'}");
    assertThat(lake.select("SELECT status FROM runs")).containsExactly("SUCCESS", "SUCCESS");
  }

  @ParameterizedTest
  @ValueSource(ints = {250, 1500})
  void anObjectWhoseKeysAreDataIsAMap(int keys) {
    IntStream.range(0, 50)
        .forEach(
            file ->
                lake.write(
                    file + ".json",
                    IntStream.range(0, keys / 50)
                        .mapToObj(i -> "{'by':{'User " + (file * 100 + i) + "':" + i + "}}")
                        .toArray(String[]::new)));

    lake.load();

    assertThat(lake.columns()).containsExactly("by: map<string, long>");
    assertThat(lake.rows()).hasSize(keys).contains("{'by':{'User 4903':3}}");
  }

  @Test
  void aFileWithTooManyColumnsFailsAlone() {
    lake.numbers("a.json", 1);
    lake.write(
        "b.json",
        IntStream.range(0, 1500).mapToObj(i -> "{'b" + i + "':1}").toArray(String[]::new));
    lake.write(
        "c.json",
        IntStream.range(0, 1500).mapToObj(i -> "{'c" + i + "':1}").toArray(String[]::new));

    assertThat(lake.load().processed()).isEqualTo(2);

    assertThat(lake.message("c.json")).contains("more than 2,000 columns");
  }

  @Test
  void declaredTypesWinAndOtherColumnsMayBeText() {
    lake.write(
        "a.json",
        "{'Amount':12.5,'id':'007','in':{'at':'2026-01-01 10:00'},'tags':{'a':1},'ok':true}");

    lake.set(
            "schema.infer=text",
            "schema.columns={Amount: 'decimal(12,2)', id: int, in.at: timestamptz, tags: 'map<string,long>', later: date}")
        .load();

    assertThat(lake.columns())
        .containsExactly(
            "amount: decimal(12, 2)",
            "id: int",
            "in: struct<at: timestamptz>",
            "tags: map<string, long>",
            "ok: string",
            "later: date");
    assertThat(lake.records(TestLake.NAME).get(0).getField("amount"))
        .isEqualTo(new BigDecimal("12.50"));
    assertThat(lake.rows())
        .singleElement()
        .asString()
        .endsWith("'id':7,'in':{'at':'2026-01-01T10:00:00Z'},'tags':{'a':1},'ok':'true'}");
  }

  @Test
  void aDeclaredDecimalNeverRounds() {
    lake.write("a.csv", "amount", "1.25", "1.2555");

    lake.set("schema.columns.amount=decimal(12,2)").ingest().expecting(3);

    assertThat(lake.message("a.csv")).contains("line 3", "amount", "decimal(12,2)", "1.2555");
  }
}
