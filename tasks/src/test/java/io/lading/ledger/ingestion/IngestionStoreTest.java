package io.lading.ledger.ingestion;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.run.Run;
import io.lading.testing.CommandResult;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class IngestionStoreTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private CommandResult ingest(String name, Object source) {
    return lake.cli("ingest", source.toString(), "--table", TestLake.NAME, "--set", "name=" + name);
  }

  @Test
  void everySpellingOfAPathIsOneSource() throws IOException {
    lake.numbers("a.json", 1);
    Path link = Files.createSymbolicLink(lake.root.resolve("link"), lake.source);

    Stream.of(lake.source, lake.source + "/", lake.source + "/../source", link, lake.source.toUri())
        .forEach(path -> ingest(TestLake.NAME, path).expecting(0));

    lake.assertHolds(1);
  }

  @Test
  void overlappingSourcesForOneTableAreRefused() {
    lake.numbers("eu/a.json", 1);
    lake.numbers("us/a.json", 2);
    ingest("one", lake.source.resolve("eu")).expecting(0);

    assertThat(ingest("two", lake.source).expecting(2).err()).contains("would arrive twice");
    ingest("one", lake.source.resolve("us")).expecting(0);
    assertThat(ingest("two", lake.source.resolve("eu")).expecting(2).err())
        .as("files of its former source")
        .contains("would arrive twice");

    assertThat(lake.numbers()).containsExactly(1L, 2L);
  }

  @Test
  void twoIngestionsThatAddColumnsAtOnceDoNotMixThem() {
    lake.write("eu/a.json", "{'vat':19}");
    lake.write("us/a.json", "{'zip':10001}");
    Run staged = lake.set("source.path=" + lake.source.resolve("eu")).staged();

    ingest("us", lake.source.resolve("us")).expecting(0);
    lake.finish(staged);

    assertThat(lake.rows()).containsExactly("{'vat':19}", "{'zip':10001}");
    lake.cli("verify", "us").expecting(0);
    lake.cli("verify", TestLake.NAME).expecting(0);
  }

  @Test
  void anIngestionKeepsItsTable() {
    lake.load();

    assertThat(
            lake.set("name=" + TestLake.NAME, "table.name=raw.other").ingest().expecting(2).err())
        .contains("give the spec another name");
  }

  @Test
  void whatWasStagedUnderAnotherSpecIsReadAgain() {
    lake.write("a.csv", "n,zip", "1,10115");
    lake.staged();

    lake.set("schema.columns.zip=string").load();

    assertThat(lake.rows()).containsExactly("{'n':1,'zip':'10115'}");
  }

  @Test
  void changingHowFilesAreReadQueuesThoseThatFailed() {
    lake.write("a.json", "{'n':1}", "{'n':oops}");
    lake.load();

    lake.set("format.bad_records=quarantine").load();

    lake.assertHolds(1);
    assertThat(lake.file("a.json").path("warnings").toString())
        .contains("1 bad record into raw.events_rejects");
    assertThat(lake.records(TestLake.NAME + "_rejects"))
        .singleElement()
        .satisfies(
            row -> {
              assertThat(row.getField("_source_file")).asString().endsWith("/a.json");
              assertThat(row.getField("line")).isEqualTo(2L);
              assertThat(row.getField("raw")).isEqualTo("{\"n\":oops}");
              assertThat(row.getField("reason")).asString().contains("oops");
            });
  }
}
