package io.lading.estimate;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.testing.CommandResult;
import io.lading.testing.TestLake;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class EstimateTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private JsonNode estimate(String source, String... more) {
    return lake.cli(
            Stream.concat(Stream.of("estimate", source, "--json"), Stream.of(more))
                .toArray(String[]::new))
        .expecting(0)
        .json();
  }

  private static String rows(int count, String pattern) {
    Random random = new Random(count);
    return IntStream.range(0, count)
        .mapToObj(n -> pattern.formatted(random.nextInt(900_000) + 100_000) + "\n")
        .collect(Collectors.joining());
  }

  @Test
  void itCountsTheDataFilesOfASmallSourceExactlyAndCreatesNoHome(@TempDir Path folder) {
    long bytes =
        lake.writeText("a.json", rows(5000, "{\"n\":%s}")).toFile().length()
            + lake.writeText("b.csv", "n,s\n" + rows(3000, "%s,text")).toFile().length();
    lake.writeText("_SUCCESS", "");
    lake.writeText("large.json", rows(20_000, "{\"n\":%s}"));

    JsonNode estimate =
        CommandResult.by(
                Map.of("LADING_HOME", folder.resolve("home").toString()),
                "estimate",
                lake.source.toString(),
                "--json",
                "--set",
                "source.max_file_size=100kB")
            .expecting(0)
            .json();

    assertThat(
            List.of(
                estimate.path("files").asLong(),
                estimate.path("bytes").asLong(),
                estimate.path("rows").asLong()))
        .containsExactly(2L, bytes, 8000L);
    assertThat(estimate.path("notes").toString()).contains("leaves out 1 file");
    assertThat(folder).isEmptyDirectory();
    long written =
        lake.set("source.exclude=large.json")
            .ingest()
            .expecting(0)
            .json()
            .path("bytes_written")
            .asLong();
    assertThat(estimate.path("table_bytes").asLong()).isCloseTo(written, withinPercentage(15));
  }

  @Test
  void itScalesEachKindOfFileFromItsOwnSample() {
    IntStream.range(0, 3500)
        .forEach(
            n ->
                lake.writeText(
                    n + ".json",
                    rows(2, "{\"n\":%s,\"s\":\"a long text that makes few rows for its bytes\"}")));
    lake.writeText("dense.csv", "n,s\n" + rows(50_000, "%s,x"));

    JsonNode estimate = estimate(lake.source.toString());

    assertThat(estimate.path("files_sampled").asLong()).isLessThan(estimate.path("files").asLong());
    assertThat(estimate.path("rows").asLong()).isEqualTo(57_000);
  }

  @Test
  void onlyTheNewestDeliveryCountsAndABadFileIsNamed() {
    lake.numbers("v1/a.json", 1, 2, 3);
    lake.numbers("v2/a.json", 4);
    lake.write("v2/bad.json", "{broken");

    JsonNode estimate = estimate(lake.source.toString(), "--set", "source.deliveries={version}/");

    assertThat(List.of(estimate.path("files").asLong(), estimate.path("rows").asLong()))
        .containsExactly(2L, 1L);
    assertThat(estimate.path("notes").toString()).contains("would fail", "v2/bad.json");
  }

  @Test
  void theCostFollowsThePricesAndTheScheduleAndShowsThem() {
    lake.numbers("a.json", 1);
    lake.touch("a.json", Instant.now().minus(Duration.ofDays(15)));
    lake.environment.putAll(
        Map.of(
            "LADING_PRICE_CPU_HOUR",
            "3600",
            "LADING_PRICE_STORAGE_GB_MONTH",
            "0",
            "LADING_PRICE_1000_WRITES",
            "0",
            "LADING_PRICE_1000_READS",
            "0",
            "LADING_PRICE_CURRENCY",
            "EUR"));

    JsonNode estimate = estimate(lake.source.toString(), "--set", "run.schedule=\"@hourly\"");

    assertThat(
            List.of(
                estimate.at("/month/runs").asLong(),
                estimate.at("/month/files").asLong(),
                estimate.at("/month/requests/list").asLong()))
        .containsExactly(720L, 2L, 720L);
    assertThat(estimate.path("monthly_cost").asDouble())
        .isCloseTo(estimate.at("/month/cpu_seconds").asDouble(), within(0.1))
        .isGreaterThan(720);
    assertThat(lake.cli("estimate", lake.source.toString()).expecting(0).out())
        .contains("EUR a month", "at 3600 for an hour");
    lake.environment.put("LADING_PRICE_CPU_HOUR", "$5");
    assertThat(lake.cli("estimate", lake.source.toString()).expecting(2).err())
        .contains("Invalid LADING_PRICE_CPU_HOUR");
  }

  @Test
  void anIngestionsLoadedFilesAndItsMonthComeFromTheLedger() {
    lake.numbers("a.json", 1, 2);
    lake.load();
    lake.numbers("b.json", 3);
    lake.load();
    lake.delete("a.json");
    lake.numbers("c.json", 4, 5, 6, 7);
    assertThat(estimate(NAME).at("/month/measured").asBoolean()).isFalse();
    lake.sql(
        "UPDATE runs SET started_at = now() - interval '15 days', cpu_seconds = 100, requests = '{\"put\": 7}'");

    for (String argument : List.of(NAME, lake.source.toString())) {
      JsonNode estimate = estimate(argument);
      assertThat(
              Stream.of(
                      "/files",
                      "/files_to_load",
                      "/files_sampled",
                      "/rows",
                      "/month/runs",
                      "/month/cpu_seconds",
                      "/month/requests/put")
                  .map(field -> estimate.at(field).asLong()))
          .containsExactly(2L, 1L, 1L, 7L, 2L, 200L, 14L);
    }
    assertThat(lake.select("SELECT id FROM runs")).hasSize(2);
  }

  @Test
  void rowsThatALoadWouldReplaceAreCountedOnceAndOtherPeriodsStay() {
    lake.set("source.deliveries='{period}/{version}/'");
    lake.numbers("jan/v1/a.json", 1, 2);
    lake.numbers("feb/v1/a.json", 3);
    lake.numbers("mar/v1/a.json", 4);
    lake.numbers("apr/v1/a.json", 5);
    lake.load();
    lake.numbers("feb/v2/a.json", 6, 7);
    lake.numbers("mar/v1/a.json", 8, 9, 10);
    lake.cli("reload", NAME, "--path", "apr/**").expecting(0);
    lake.numbers("may/v1/a.json", 11);

    long rows = estimate(NAME).path("rows").asLong();

    lake.load();
    assertThat(lake.numbers()).hasSize(9);
    assertThat(rows).isEqualTo(9);
  }

  @Test
  void aNewDumpTakesThePlaceOfAllRows() {
    lake.set("table.mode=overwrite").numbers("monday.json", 1, 2);
    lake.load();
    assertThat(estimate(NAME).path("rows").asLong()).isEqualTo(2);

    lake.numbers("tuesday.json", 3, 4, 5);

    assertThat(estimate(NAME).path("rows").asLong()).isEqualTo(3);
  }
}
