package io.lading.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.SpecException;
import io.lading.testing.CommandResult;
import io.lading.testing.MotoServer;
import io.lading.testing.PythonScript;
import io.lading.testing.RestCatalog;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import java.util.EnumSet;
import java.util.Map;
import org.apache.iceberg.MetadataTableType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind of catalog, named by settings alone, and read through by PyIceberg. */
@Tag("slow")
class CatalogsTest {
  @RegisterExtension final TestLake lake = new TestLake();

  /** Every kind of commit: a first one, a replacement, new and widened columns, new partitions. */
  private void loadAndEvolve() {
    lake.set("table.partition_by=[bucket(2, n)]", "table.properties.comment=one");
    lake.write("a.json", "{'n':1,'fare':8}", "{'n':2}");
    lake.write("b.json", "{'n':3,'fare':9}");
    lake.ingest().expecting(0);
    lake.set("table.partition_by=[day(at)]", "schema.on_conflict=widen", "table.sort_by=[n]");
    lake.write("a.json", "{'n':4,'fare':'free','at':'2026-01-01T10:00:00Z'}");
    lake.ingest().expecting(0);
    assertThat(lake.rows())
        .containsExactly("{'n':3,'fare':'9'}", "{'n':4,'fare':'free','at':'2026-01-01T10:00:00Z'}");
    lake.cli("maintain", TestLake.NAME, "--keep-snapshots", "0s").expecting(0);
    assertThat(lake.cli("query", "select sum(n) s from raw.events", "--format", "jsonl").out())
        .isEqualTo("{\"s\":7}\n");
    lake.assertHolds(3, 4);
  }

  @Test
  void aJdbcCatalogIsReadByPyIceberg() {
    loadAndEvolve();

    Map<String, String> given = lake.environment;
    String uri =
        given
            .get("LADING_DB_URL")
            .replaceFirst("\\?.*", "")
            .replace(
                "jdbc:postgresql://",
                "postgresql+psycopg://%s:%s@"
                    .formatted(given.get("LADING_DB_USER"), given.get("LADING_DB_PASSWORD")));
    assertThat(PythonScript.numbers(Map.of("type", "sql", "uri", uri))).containsExactly(3L, 4L);
  }

  @Test
  void aRestCatalogIsReadByPyIceberg() {
    RestCatalog.serve(lake);

    loadAndEvolve();

    assertThat(
            PythonScript.numbers(
                Map.of(
                    "uri",
                    lake.environment.get("LADING_CATALOG_URI"),
                    "token",
                    RestCatalog.TOKEN,
                    "header.warehouse",
                    lake.environment.get("LADING_CATALOG_HEADER_WAREHOUSE"))))
        .containsExactly(3L, 4L);
    assertThat(lake.select("SELECT table_name FROM iceberg_tables")).isEmpty();
  }

  @Test
  void aGlueCatalogIsReadByPyIceberg() {
    MotoServer.script("aws('s3').create_bucket(Bucket='lake')");
    lake.environment.putAll(
        Map.of(
            "LADING_CATALOG_TYPE",
            "glue",
            "LADING_WAREHOUSE",
            "s3://lake/tables",
            "AWS_ENDPOINT_URL",
            MotoServer.endpoint()));

    loadAndEvolve();
    lake.services().warehouse().ping();

    assertThat(
            PythonScript.numbers(
                Map.of(
                    "type",
                    "glue",
                    "client.region",
                    "us-east-1",
                    "glue.endpoint",
                    MotoServer.endpoint(),
                    "s3.endpoint",
                    MotoServer.endpoint())))
        .containsExactly(3L, 4L);
    aLongHeaderFitsGluesCopyAndStaysWholeInTheTable();
  }

  private void aLongHeaderFitsGluesCopyAndStaysWholeInTheTable() {
    String header = "How\nmany" + "?".repeat(300);
    lake.writeText("survey.csv", "n,\"" + header + "\"\n5,1\n");
    lake.ingest().expecting(0);

    assertThat(lake.table().schema().findField("how_many_").doc()).isEqualTo(header);
    assertThat(
            MotoServer.script(
                """
                table = aws('glue').get_table(DatabaseName='raw', Name='events')['Table']
                print(*[c['Comment'] for c in table['StorageDescriptor']['Columns'] if c['Name'] == 'how_many_'])
                """))
        .containsExactly("How many" + "?".repeat(247));
  }

  @Test
  void theKeysThatARestCatalogHandsOutAreUsed() {
    lake.environment.putAll(
        Map.of(
            "LADING_WAREHOUSE",
            "s3://" + S3Server.newBucket() + "/lake",
            "AWS_ENDPOINT_URL",
            S3Server.endpoint(),
            "LADING_CATALOG_S3_ACCESS__KEY__ID",
            "nobody",
            "LADING_CATALOG_S3_SECRET__ACCESS__KEY",
            "wrong"));
    RestCatalog.serve(lake);
    lake.numbers("a.json", 1);

    lake.ingest().expecting(0);

    lake.assertHolds(1);
  }

  @Test
  void aTableThatTheServerPutsWithinTheSourceIsRefused() {
    lake.environment.put("LADING_WAREHOUSE", lake.source.resolve("tables").toString());
    RestCatalog.serve(lake);
    lake.numbers("a.json", 1);

    assertThat(lake.ingest().expecting(2).err()).contains("so its own files would be loaded");

    lake.environment.put("LADING_CATALOG_WAREHOUSE", lake.source.resolve("tables").toString());
    lake.ingest().expecting(0);
    assertThat(lake.ingest().expecting(0).json().path("files_processed").asInt()).isZero();
    lake.assertHolds(1);
  }

  private CommandResult ingestInto(String table) {
    return lake.cli("ingest", lake.source.toString(), "--table", table);
  }

  @Test
  void everyLevelOfANamespaceIsCreated() {
    RestCatalog.serve(lake);
    lake.numbers("a.json", 1);

    ingestInto("raw.eu.shop.events").expecting(0);

    assertThat(lake.records("raw.eu.shop.events")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMetadataTablesNameIsRefusedUnlessARealTableHasIt(boolean rest) {
    if (rest) {
      RestCatalog.serve(lake);
    }
    lake.numbers("a.json", 1);
    ingestInto("raw.files").expecting(0);
    ingestInto("raw.g.files").expecting(0);
    ingestInto("raw.g").expecting(0);

    assertThat(ingestInto("raw.g.history").expecting(2).err())
        .contains("Invalid table 'raw.g.history'", "a metadata table of raw.g");
    assertThat(lake.cli("show", "raw.g.SNAPSHOTS").expecting(2).err()).contains("metadata table");
    for (MetadataTableType type : EnumSet.complementOf(EnumSet.of(MetadataTableType.FILES))) {
      assertThatThrownBy(() -> lake.table("raw.g." + type)).isInstanceOf(SpecException.class);
    }
    lake.numbers("b.json", 2);
    ingestInto("raw.g.files").expecting(0);
    assertThat(lake.records("raw.g.files")).hasSize(2);
  }

  @Test
  void aRefusedTokenIsReportedAndNotRepeated() {
    RestCatalog.serve(lake);
    lake.environment.put("LADING_CATALOG_TOKEN", "hunter2");
    lake.numbers("a.json", 1);

    assertThat(lake.ingest().expecting(1).err())
        .contains("Cannot open the table raw.events: Not authorized")
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @CsvSource({
    "LADING_CATALOG_TYPE, hive,                'expected jdbc, rest or glue'",
    "LADING_CATALOG_TYPE, rest,                needs LADING_CATALOG_URI",
    "LADING_CATALOG_TYPE, glue,                needs LADING_WAREHOUSE",
    "LADING_CATALOG_URI,  http://127.0.0.1:1,  set LADING_CATALOG_TYPE=rest",
    "LADING_WAREHOUSE,    ftp://host/lake,     Invalid LADING_WAREHOUSE: ftp://"
  })
  void aWrongSettingIsNamed(String name, String value, String message) {
    lake.environment.remove("LADING_WAREHOUSE");
    lake.environment.put(name, value);

    assertThat(lake.cli("status").expecting(2).err()).contains(message);
  }
}
