package io.lading.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.testing.CommandResult;
import io.lading.testing.FaultProxy;
import io.lading.testing.S3Server;
import io.lading.testing.TestLake;
import io.lading.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @Test
  void aLoadEndsWithASummaryAndWhatToTryNext() {
    lake.numbers("a.json", 1, 2);
    lake.write("b.json", "{'n'");
    String[] ingest = {"ingest", lake.source.toString(), "--table", TestLake.NAME};

    CommandResult first = lake.cli(ingest).expecting(3);

    assertThat(first.out())
        .startsWith("Loaded 2 rows from 1 file (16 B) into raw.events in ")
        .contains(
            "1 file failed: lading files raw.events --status FAILED", "lading show raw.events");
    assertThat(first.err()).startsWith("error: b.json, line ");
    assertThat(lake.cli(ingest).expecting(0).out())
        .isEqualTo("Nothing new for raw.events: 2 files already known.\n");
  }

  @Test
  void aSpecIsAppliedRunAndReported() throws IOException {
    lake.numbers("a.json", 1, 2);
    lake.write("b.json", "{'n'");
    Path spec =
        Files.writeString(
            lake.root.resolve("spec.yaml"),
            "name: events\nlabels: {team: web}\nsource: {path: source}\ntable: {name: raw.events}\nrun: {max_failure_rate: 0.5}\n");

    lake.cli("apply", spec.toString()).expecting(0);
    JsonNode run = lake.cli("run", "events", "--json").expecting(3).json();

    assertThat(run.fieldNames())
        .toIterable()
        .contains(
            "id",
            "status",
            "files_processed",
            "files_failed",
            "files_skipped",
            "records_ingested",
            "bytes_read",
            "duration_seconds",
            "snapshot_id",
            "metadata_location",
            "errors");
    assertThat(run.path("status").asText()).isEqualTo("PARTIAL");
    assertThat(lake.cli("runs", "events", "--json").json()).containsExactly(run);
    assertThat(lake.cli("runs", "events").out()).containsPattern("manual +PARTIAL +1 +1 +0 +2");
    assertThat(lake.cli("status", "--label", "team=web").out())
        .containsPattern("events .* PARTIAL +1 +0 +1 +0 +2");
    assertThat(lake.cli("status", "--label", "team=other", "--json").json()).isEmpty();
    assertThat(lake.cli("files", "events", "--status", "failed").out())
        .containsPattern("b.json +FAILED .* line")
        .doesNotContain("a.json");
    assertThat(lake.cli("files", "events", "--path", "a.*", "--history").out())
        .contains("a.json", "run 1")
        .doesNotContain("b.json");
    assertThat(lake.cli("files", "events", "--path", "a.json", "--json").json().get(0).fieldNames())
        .toIterable()
        .contains(
            "ingestion_id",
            "run_id",
            "file_path",
            "file_size_bytes",
            "file_modified_at",
            "file_etag",
            "status",
            "discovered_at",
            "processing_started_at",
            "processed_at",
            "records_ingested",
            "bytes_read",
            "processing_duration_ms",
            "error_type",
            "error_message",
            "retry_count",
            "warnings");
  }

  @Test
  void showAndQueryPrintTheSameExactValues() {
    lake.write(
        "a.json",
        "{'big':40000000000000000001,'x':0.1,'at':'2026-01-01T10:00+02:00','wall':'2026-01-01T10:00','on':'2026-01-01','in':{'l':[1]}}");
    lake.load();
    String values =
        "{\"big\":40000000000000000001,\"x\":0.1,\"at\":\"2026-01-01T08:00:00Z\",\"wall\":\"2026-01-01T10:00:00\",\"on\":\"2026-01-01\",\"in\":{\"l\":[1]},";

    String shown = lake.cli("show", TestLake.NAME, "--format", "jsonl").expecting(0).out();

    assertThat(shown).startsWith(values);
    assertThat(
            lake.cli("query", "select * from raw.events", "--format", "jsonl").expecting(0).out())
        .isEqualTo(shown);
    assertThat(lake.cli("query", "select nope from raw.events").expecting(2).err())
        .contains("nope")
        .hasLineCount(1);
  }

  @Test
  void showSaysWhenThereAreMoreRows() {
    lake.numbers("a.json", LongStream.range(0, 21).toArray());
    lake.load();

    assertThat(lake.cli("show", TestLake.NAME).err()).contains("first 20 rows", "--all");
    assertThat(lake.cli("show", TestLake.NAME, "--all", "--format", "csv").out()).hasLineCount(22);
  }

  @Test
  void whatFilesHoldCannotPlantAFormulaOrSteerTheTerminal() {
    lake.write(
        "a.json", "{'=head':'=1+1','n':-5,'at':' @SUM(A1)','cut':'x;=2','esc':'\\u001b[2J'}");
    lake.set("schema.column_names=preserve").load();

    assertThat(lake.cli("show", TestLake.NAME, "--format", "csv").out())
        .startsWith("'=head,n,at,")
        .contains("\n'=1+1,-5,' @SUM(A1),\"x;=2\",");
    assertThat(lake.cli("show", TestLake.NAME).out())
        .contains("\\u001b[2J")
        .doesNotContain("\u001b");
  }

  @Test
  void previewShowsFormatSchemaAndRowsAndWritesNothing() {
    IntStream.range(10, 25)
        .forEach(i -> lake.writeText(i + ".csv", "Order No;Price\n" + "7;3,50\n".repeat(20)));
    lake.write("00.json", "{'n':");
    Map<String, String> environment = Map.of("LADING_HOME", lake.root.resolve("home").toString());

    CommandResult table =
        CommandResult.by(environment, "preview", lake.source.toString()).expecting(3);
    CommandResult rows =
        CommandResult.by(
                environment,
                "preview",
                lake.source.toString(),
                "--format",
                "jsonl",
                "--set",
                "source.include=*.csv")
            .expecting(0);

    assertThat(table.out())
        .contains("18.csv: CSV")
        .doesNotContain("19.csv")
        .containsPattern("order_no +long +Order No")
        .containsPattern("price +double");
    assertThat(table.err()).contains("error: 00.json, line");
    assertThat(rows.out().lines()).hasSize(100).containsOnly("{\"order_no\":7,\"price\":3.5}");
    assertThat(lake.root.resolve("home")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ingest s3://no-such-bucket/in --table a.b              | 1 | the bucket no-such-bucket does not exist
          ingest s3://any/in --table a.b --set source.s3={access_key_variable:\tKEY,secret_key_variable:\tKEY} | 1 | the credentials were refused
          ingest /no/such/folder --table a.b                     | 1 | there is no such file or folder
          ingest . --table a.b --set source.pth=x                | 2 | Did you mean source.path?
          ingest . --table a.b --date tomorrow                   | 2 | expected a date such as
          ingest . --table a.b --shards 0                        | 2 | expected a number from 1
          ingest .                                               | 2 | --table
          ingset                                                 | 2 | Did you mean ingest?
          apply /no/such/spec.yaml                               | 2 | there is no such file
          run nothing                                            | 2 | There is no ingestion named nothing
          show a.b                                               | 2 | There is no table a.b
          reload a.b                                             | 2 | --path GLOB or --date DATE
          """)
  void badInputGivesOneLineAndItsExitStatus(String command, int status, String message) {
    lake.environment.putAll(Map.of("AWS_ENDPOINT_URL", S3Server.endpoint(), "KEY", "hunter2"));

    CommandResult printed =
        lake.cli(
                Arrays.stream(command.split(" ", -1))
                    .map(word -> word.replace('\t', ' '))
                    .toArray(String[]::new))
            .expecting(status);

    assertThat(printed.err())
        .startsWith("error: ")
        .contains(message)
        .hasLineCount(1)
        .doesNotContain("hunter2");
    assertThat(printed.out()).isEmpty();
  }

  @Test
  void aDatabaseThatIsOutOfReachOrRefusesIsNamedWithoutItsPassword() {
    for (int port : List.of(FaultProxy.freePort(), TestPostgres.port())) {
      CommandResult printed =
          CommandResult.by(
                  Map.of(
                      "LADING_DB_URL",
                      "postgresql://lading:hunter2@127.0.0.1:" + port + "/postgres"),
                  "status")
              .expecting(1);

      assertThat(printed.err())
          .contains("Cannot connect to the database at postgresql://127.0.0.1:" + port)
          .hasLineCount(1)
          .doesNotContain("hunter2");
    }
  }

  @Test
  void anEmptyResultSaysWhatWasSearchedFor() {
    assertThat(lake.cli("ingest", lake.source.toString(), "--table", TestLake.NAME).out())
        .contains("no file was found in " + lake.source);
    lake.numbers("day-01.json", 1);
    lake.load();

    CommandResult failed = lake.cli("files", TestLake.NAME, "--status", "FAILED", "--path", "01");

    assertThat(failed.out() + failed.err()).isEqualTo("No such file is FAILED.\n");
    assertThat(lake.cli("reload", TestLake.NAME, "--path", "01").err()).contains("'*PART*'");
    assertThat(lake.cli("run", "bills.yaml").expecting(2).err()).contains("apply bills.yaml");
  }
}
