package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.run.Run;
import io.lading.stage.FinalizeStage;
import io.lading.testing.TestLake;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MetricsTest {
  @RegisterExtension final ApiClient api = new ApiClient();
  private final TestLake lake = api.lake;

  private String scrape() {
    return api.send(ApiClient.READ_TOKEN, "GET", "/metrics", "")
        .response()
        .body()
        .replace("ingestion=\"raw.events\"", "")
        .replace('"', '\'');
  }

  @Test
  void runsOfOtherProcessesAreCountedAndNoCounterGoesDown() {
    lake.numbers("a.json", 1, 2);
    lake.write("b.json", "{broken");
    lake.set("run.max_failure_rate=0.5").ingestion();
    assertThat(scrape())
        .contains("lading_records_total{} 0.0")
        .doesNotContain("lading_last_load_timestamp_seconds{");
    Run run = lake.staged();
    new FinalizeStage(lake.services()).giveUp(run, "The warehouse was down.");

    lake.finish(run);
    lake.finish(run);

    assertThat(scrape())
        .contains(
            "lading_runs_total{,status='FAILED'} 1.0",
            "lading_runs_total{,status='PARTIAL'} 1.0",
            "lading_files_total{,status='FAILED'} 1.0",
            "lading_files_total{,status='SUCCESS'} 1.0",
            "lading_records_total{} 2.0",
            "lading_ledger_files{,status='SUCCESS'} 1.0",
            "lading_health{health='attention',} 1.0",
            "lading_health{health='healthy',} 0.0");
  }

  @Test
  void theExampleRulesAndTheDocsNameOnlyMetricsThatExist() throws IOException {
    lake.numbers("a.json", 1);
    lake.load();
    Function<String, Set<String>> names =
        text ->
            Pattern.compile("\\blading_(?!dispatch|run\\b)[a-z_]+")
                .matcher(text)
                .results()
                .map(found -> found.group())
                .collect(Collectors.toSet());

    assertThat(names.apply(Files.readString(Path.of("../docker/prometheus/rules.yaml"))))
        .isNotEmpty()
        .isSubsetOf(names.apply(scrape()));
    assertThat(names.apply(Files.readString(Path.of("../docs/monitoring.md"))))
        .isEqualTo(names.apply(scrape()));
  }
}
