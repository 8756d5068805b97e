package io.lading.schema;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.StoredJson;
import io.lading.ledger.run.Run;
import io.lading.runtime.ProgressListener;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.iceberg.DataFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What later files may do to columns that are published. */
@Tag("slow")
class EvolutionTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private void load(String name, String... lines) {
    lake.write(name, lines);
    lake.load();
  }

  private void decide(int version, String action) {
    lake.cli("schema", "approve", TestLake.NAME, Integer.toString(version), "--action", action)
        .expecting(0);
    lake.load();
  }

  private List<String> versions() {
    return lake.cli("schema", "list", TestLake.NAME, "--json")
        .json()
        .valueStream()
        .map(
            row ->
                row.path("version")
                    + " "
                    + row.path("status").asText()
                    + " "
                    + String.join(", ", StoredJson.texts(row.path("changes"))))
        .toList();
  }

  @Test
  void newColumnsAtAnyDepthAreAddedAndRecordedWithTheirFile() {
    load("a.json", "{'n':1,'who':{'id':1},'items':[{'id':1}]}");

    load("b.json", "{'who':{'tier':'gold'},'items':[{'qty':2}],'memo':'x'}");

    assertThat(lake.rows())
        .containsExactly(
            "{'n':1,'who':{'id':1},'items':[{'id':1}]}",
            "{'who':{'tier':'gold'},'items':[{'qty':2}],'memo':'x'}");
    assertThat(versions())
        .hasSize(2)
        .endsWith(
            "2 APPLIED + who.tier: string, + items.qty: long, + memo: string, - n: missing from a file");
    assertThat(lake.cli("schema", "list", TestLake.NAME).out())
        .contains("in " + lake.source + "/b.json");
  }

  @Test
  void losslessChangesJustHappen() {
    load("a.json", "{'n':1,'fare':1.5,'memo':'x','at':'2026-01-01T10:00'}");

    load(
        "b.json",
        "{'n':2.0,'fare':7,'memo':1.50,'at':'2026-01-02'}",
        "{'n':'3','memo':{'a':true}}");

    assertThat(lake.rows())
        .contains(
            "{'n':2,'fare':7.0,'memo':'1.50','at':'2026-01-02T00:00:00'}",
            "{'n':3,'memo':'{\\'a\\':true}'}");
    assertThat(versions()).hasSize(1);
  }

  @Test
  void aColumnOfNullsTakesTheTypeOfItsFirstValueWithoutARewrite() {
    load("a.json", "{'n':1,'left':null,'opts':{},'in':{'id':1,'when':null}}");
    String first = lake.dataFiles().get(0).location();

    load("b.json", "{'n':2,'left':5,'opts':{'fast':true},'in':{'when':'2026-01-01'}}");

    assertThat(lake.columns())
        .containsExactly(
            "n: long",
            "left: long",
            "opts: struct<fast: boolean>",
            "in: struct<id: long, when: date>");
    assertThat(lake.rows())
        .containsExactly(
            "{'n':1,'in':{'id':1}}",
            "{'n':2,'left':5,'opts':{'fast':true},'in':{'when':'2026-01-01'}}");
    assertThat(lake.dataFiles()).extracting(DataFile::location).contains(first);
  }

  @Test
  void emptyListsAndStructsOfNullsSurviveGettingAType() {
    load("a.json", "{'n':1,'tags':[],'in':{'x':null},'items':[{'x':null}]}");

    load("b.json", "{'n':2,'tags':[1],'in':{'x':1},'items':[{'x':1}]}");

    assertThat(lake.rows())
        .containsExactly(
            "{'n':1,'tags':[],'in':{},'items':[{}]}",
            "{'n':2,'tags':[1],'in':{'x':1},'items':[{'x':1}]}");
  }

  @Test
  void aConflictHoldsItsFileAloneAndSaysWhatToDo() {
    load("a.json", "{'fare':8}");
    lake.write("b.json", "{'fare':9}", "{'fare':'free','theirs':1}");
    lake.write("c.json", "{'fare':'none'}");
    lake.write("d.json", "{'fare':10}");

    lake.ingest().expecting(3);

    assertThat(lake.rows()).containsExactly("{'fare':10}", "{'fare':8}");
    assertThat(lake.status("b.json")).isEqualTo("SKIPPED");
    assertThat(lake.message("b.json"))
        .contains(
            "line 2: column fare is long, which cannot hold \"free\"",
            "lading schema approve raw.events 2 --action");
    assertThat(versions())
        .containsExactly("1 APPLIED + fare: long", "2 PENDING ~ fare: long -> string");
    assertThat(lake.cli("schema", "list", TestLake.NAME).out()).contains("holds 2 files");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          8                | 'free'               | '8'                   | 'free'
          9007199254740993 | 1e-30                | '9007199254740993'    | '1e-30'
          '2026-01-01'     | '2026-01-01T10:00'   | '2026-01-01T00:00:00' | '2026-01-01T10:00:00'
          {'a':1}          | 'flat'               | '{\\'a\\':1}'         | 'flat'
          {'a':1,'b':2}    | {'a':'x'}            | {'a':'1','b':2}       | {'a':'x'}
          [1,null]         | ['x']                | ['1',null]            | ['x']
          """)
  void mergeKeepsEveryOldValue(String old, String fresh, String oldAfter, String freshAfter) {
    load("a.json", "{'n':1,'v':" + old + "}");
    load("b.json", "{'n':2,'v':" + fresh + "}");

    decide(2, "merge");

    assertThat(lake.rows())
        .containsExactly("{'n':1,'v':" + oldAfter + "}", "{'n':2,'v':" + freshAfter + "}");
    assertThat(versions()).hasSize(2).last().asString().startsWith("2 APPLIED");
    lake.assertHolds(1, 2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          8         | 8.25                 | 8.0
          8         | 40000000000000000001 | 8
          [{'a':1}] | [{'a':0.5}]          | [{'a':1.0}]
          """)
  void aColumnOfWholeNumbersIsWidenedWithoutAsking(String old, String fresh, String oldAfter) {
    load("a.json", "{'n':1,'v':" + old + "}");
    load("b.json", "{'n':2,'v':" + fresh + "}");

    assertThat(lake.rows())
        .containsExactly("{'n':1,'v':" + oldAfter + "}", "{'n':2,'v':" + fresh + "}");
    assertThat(versions()).hasSize(2).last().asString().startsWith("2 APPLIED");
    lake.assertHolds(1, 2);
  }

  @Test
  void oneMergeIsEnoughForTheWholeFile() {
    lake.set("schema.columns.qty=long");
    load("a.csv", "qty,day,big", "1,31/01/2026,1");
    load("b.csv", "qty,day,big", "007,03/04/2026 10:30,1.5", "1.5,,1e400");

    decide(2, "merge");

    assertThat(lake.rows())
        .containsExactly(
            "{'qty':1.0,'day':'2026-01-31T00:00:00','big':'1'}",
            "{'qty':1.5,'big':'1e400'}",
            "{'qty':7.0,'day':'2026-04-03T10:30:00','big':'1.5'}");
  }

  @Test
  void aColumnOfNullWordsIsSettledByItsFirstRealValue() {
    load("a.csv", "n,fee,country", "1,NULL,NA");

    load("b.csv", "n,fee,country", "2,5,DE");

    assertThat(lake.rows())
        .containsExactly("{'n':1,'country':'NA'}", "{'n':2,'fee':5,'country':'DE'}");
  }

  @ParameterizedTest
  @CsvSource({"hold,2", "rescue,3"})
  void aFileThatUsesAStructAsAMapHoldsUpNoOther(String onConflict, int rows) {
    lake.set("schema.on_conflict=" + onConflict);
    load("a.json", "{'n':1,'attrs':{'a':1}}");
    lake.write(
        "b.json",
        IntStream.range(0, 1001)
            .mapToObj(i -> "'k" + i + "':1")
            .collect(Collectors.joining(",", "{'n':2,'attrs':{", "}}")));

    load("c.json", "{'n':3,'attrs':{'a':3}}");

    assertThat(lake.rows()).hasSize(rows).contains("{'n':3,'attrs':{'a':3}}");
  }

  @Test
  void acceptDoesNotHandAColumnsValuesToItsTwin() {
    load("a.json", "{'sku':1,'SKU':'b'}");
    load("b.json", "{'sku':'x'}");

    decide(2, "accept");

    assertThat(lake.rows()).containsExactly("{'sku':'x'}", "{'sku_v1':1,'sku_2':'b'}");
  }

  @Test
  void aNewKeyAndANewFieldWithOnePathAreBothHeld() {
    lake.set("schema.new_columns=hold");
    load("a.json", "{'pump':{'x':1}}");
    load("b.json", "{'pump.rpm':900,'pump':{'rpm':1200}}");

    decide(2, "merge");

    assertThat(lake.rows()).contains("{'pump':{'rpm':1200},'pump_rpm':900}");
  }

  @Test
  void acceptKeepsTheOldValuesUnderAnotherName() {
    load("a.json", "{'n':1,'Fare':8,'tags':[1]}");
    load("b.json", "{'n':2,'Fare':{'eur':9},'tags':['x']}");

    decide(2, "accept");
    load("c.json", "{'n':3,'Fare':{'eur':10},'tags':null}");

    assertThat(lake.rows())
        .containsExactly(
            "{'n':1,'fare_v1':8,'tags_v1':[1]}",
            "{'n':2,'fare':{'eur':9},'tags':['x']}",
            "{'n':3,'fare':{'eur':10}}");
    assertThat(versions())
        .hasSize(2)
        .last()
        .asString()
        .contains("~ fare: renamed to fare_v1", "+ fare: struct");
  }

  @Test
  void rejectSkipsThatVersionOfTheFilesForGood() {
    load("a.json", "{'n':1}");
    load("b.json", "{'n':'two'}");

    decide(2, "reject");
    lake.cli("retry", TestLake.NAME).expecting(0);
    lake.load();

    assertThat(lake.status("b.json")).isEqualTo("PERMANENTLY_SKIPPED");
    assertThat(
            lake.cli("schema", "approve", TestLake.NAME, "2", "--action", "merge")
                .expecting(2)
                .err())
        .contains("is REJECTED");
    load("b.json", "{'n':2}");
    lake.assertHolds(1, 2);
  }

  @Test
  void aVersionThatNoFileWaitsForAnyMoreIsObsolete() {
    load("a.json", "{'n':1}");
    load("b.json", "{'n':'two'}");

    load("b.json", "{'n':2}");

    assertThat(versions()).last().asString().startsWith("2 OBSOLETE");
  }

  @Test
  void rescueLoadsTheRowAndKeepsTheValue() {
    lake.set("schema.on_conflict=rescue", "schema.new_columns=rescue");
    load("a.json", "{'n':1,'in':{'fare':8}}");

    load("b.json", "{'n':2,'in':{'fare':'free'},'New':[1.50]}");

    assertThat(lake.rows())
        .endsWith("{'n':2,'in':{},'_rescued':'{\\'in.fare\\':\\'free\\',\\'New\\':[1.50]}'}");
    assertThat(lake.file("b.json").path("warnings").toString())
        .contains("Kept 2 values in _rescued", "line 1, column in.fare");
  }

  @Test
  void aNewColumnMayWaitForApproval() {
    lake.set("schema.new_columns=hold");
    load("a.json", "{'n':1}");
    load("b.json", "{'n':2,'Extra':{'a':1}}");
    assertThat(lake.message("b.json")).contains("column Extra is new");

    decide(2, "accept");

    assertThat(lake.rows()).endsWith("{'n':2,'extra':{'a':1}}");
  }

  @Test
  void aFileWithoutARequiredColumnIsHeldAndItsApprovalLetsNoOtherIn() {
    lake.set("schema.required=[id]");
    lake.write("a.csv", "n,ID", "1,");
    load("b.csv", "n", "2");
    assertThat(lake.message("b.csv")).contains("the required column id is missing");

    decide(2, "merge");
    load("c.csv", "n", "3");

    lake.assertHolds(1, 2);
    assertThat(lake.status("c.csv")).isEqualTo("SKIPPED");
  }

  @Test
  void aDeclarationThatContradictsThePublishedTypeIsRefused() {
    load("a.json", "{'n':1}");

    assertThat(lake.set("schema.columns.n=string").ingest().expecting(2).err())
        .contains("schema.columns gives n another type");
  }

  @Test
  void aPartitionColumnIsNotRetyped() {
    lake.set("table.partition_by=n", "schema.on_conflict=widen");
    load("a.json", "{'n':1}");
    load("b.json", "{'n':'two'}");

    assertThat(
            lake.cli("schema", "approve", TestLake.NAME, "2", "--action", "merge")
                .expecting(1)
                .err())
        .contains("partitions the table");

    assertThat(versions()).last().asString().startsWith("2 PENDING");
  }

  @Test
  void aBatchWrittenBeforeAnotherShardRetypedItsColumnIsReadAgain() {
    lake.write("a.csv", "code", "1.50");
    Run first = lake.queued();
    ProtocolFaults.Frozen slow =
        ProtocolFaults.freeze(
            ProgressListener.ProtocolStep.WRITTEN, listener -> lake.shard(first, listener));
    lake.write("b.csv", "code", "x");
    Run second = lake.queued();
    ProtocolFaults.Frozen other =
        ProtocolFaults.freeze(
            ProgressListener.ProtocolStep.STAGED, listener -> lake.shard(second, listener));

    slow.wake();
    other.wake();
    lake.finish(second);

    assertThat(lake.rows()).containsExactly("{'code':'1.50'}", "{'code':'x'}");
  }

  @Test
  void aBatchStagedBeforeARenameIsReadAgain() {
    load("a.json", "{'n':1,'fare':8}");
    load("b.json", "{'n':2,'fare':'free'}");
    lake.write("c.json", "{'n':3,'fare':9}");
    lake.staged();

    decide(2, "accept");

    assertThat(lake.rows())
        .containsExactly("{'n':1,'fare_v1':8}", "{'n':2,'fare':'free'}", "{'n':3,'fare':'9'}");
  }

  @Test
  void aTypeThatAnOpenIntentFixesCannotBeOverturnedByALaterBatch() {
    lake.write("a.json", "{'n':1}");
    ProtocolFaults.crash(ProgressListener.ProtocolStep.INTENDED, lake::load);
    lake.write("b.json", "{'n':'two'}");
    lake.expireLeases();

    lake.load();

    lake.assertHolds(1);
    assertThat(lake.status("b.json")).isEqualTo("SKIPPED");
  }
}
