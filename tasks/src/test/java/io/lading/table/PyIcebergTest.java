package io.lading.table;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.testing.PythonScript;
import io.lading.testing.TestLake;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Reads what Lading wrote with PyIceberg, which shares no code with it. */
@Tag("slow")
class PyIcebergTest {
  private static final String READ =
      """
      import json, sys
      from pyiceberg.table import StaticTable
      table = StaticTable.from_metadata(sys.argv[1])
      rows = table.scan(row_filter=sys.argv[2]).to_arrow().drop_columns(["_source_file", "_ingested_at"])
      print(table.format_version, sum(len(task.delete_files) for task in table.scan().plan_files()))
      for row in sorted(rows.to_pylist(), key=lambda row: row["n"]):
          print(json.dumps(row, default=str, ensure_ascii=False, separators=(",", ":")).replace('"', "'"))
      """;

  @RegisterExtension final TestLake lake = new TestLake();

  private List<String> read(JsonNode run, String filter) {
    return PythonScript.run(READ, run.path("metadata_location").asText(), filter);
  }

  @Test
  void itSeesEveryTypeAfterEvolutionWideningAndReplacement() {
    lake.set(
        "table.partition_by=[day(at), bucket(4, n)]",
        "schema.on_conflict=widen",
        "schema.columns={cost: 'decimal(9,2)', by: 'map<string,long>'}");
    lake.write(
        "a.json",
        "{'n':1,'at':'2026-01-01T10:00:00.000001Z','fare':8,'cost':1.5,'later':null,'who':{'tags':['é']},'by':{'k':1}}");
    lake.write("b.json", "{'n':9}");
    lake.ingest().expecting(0);
    lake.write(
        "b.json",
        "{'n':2,'at':'2026-01-02T00:30:00+01:00','fare':'free','later':'1500-01-01','who':{'big':40000000000000000001}}");
    lake.write(
        "c.json", "{'n':3,'at':'2026-01-02T12:00:00Z','wall':'2026-03-29T02:30:00','ok':true}");

    JsonNode run = lake.ingest().expecting(0).json();

    String third =
        "{'n':3,'at':'2026-01-02 12:00:00+00:00','fare':null,'cost':null,'later':null,'who':null,'by':null,'wall':'2026-03-29 02:30:00','ok':true}";
    assertThat(read(run, "n > 0"))
        .containsExactly(
            "2 0",
            "{'n':1,'at':'2026-01-01 10:00:00.000001+00:00','fare':'8','cost':'1.50','later':null,'who':{'tags':['é'],'big':null},'by':[['k',1]],'wall':null,'ok':null}",
            "{'n':2,'at':'2026-01-01 23:30:00+00:00','fare':'free','cost':null,'later':'1500-01-01','who':{'tags':null,'big':'40000000000000000001'},'by':null,'wall':null,'ok':null}",
            third);
    assertThat(read(run, "n = 3 and at >= '2026-01-02T00:00:00+00:00'"))
        .as("pruned by partition")
        .containsExactly("2 0", third);
  }
}
