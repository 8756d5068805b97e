package io.lading.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.TestLake;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ViewsTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private List<String> view(String columns, String rest) {
    return lake.select("SELECT concat_ws(' ', " + columns + ") FROM " + rest);
  }

  @Test
  void theViewsSayWhatLoadedWhatFailedAndWhatWaits() {
    lake.set("run.max_failure_rate=1");
    lake.numbers("a.json", 1, 2);
    lake.write("b.csv", "n,m", "1,2", "1,2,3");
    lake.write("c.csv", "n,m", "1,2", "1,2", "1,2,3,4");
    lake.write("d.json", "{broken");
    lake.load();
    lake.sql("UPDATE runs SET ended_at = now() - interval '2 days'");
    lake.numbers("d.json", 3);
    lake.load();
    lake.numbers("e.json", 4);
    lake.queued();
    lake.sql("UPDATE processed_files SET processing_duration_ms = 1000 * id");

    assertThat(
            view(
                "health, files_loaded, files_pending, files_failed, runs_24h, records_24h",
                "ingestion_health"))
        .containsExactly("attention 2 1 2 1 1");
    assertThat(view("files_processed, files_failed, records_ingested", "daily_volume ORDER BY day"))
        .containsExactly("1 3 2", "1 0 1");
    assertThat(view("right(file_path, 6)", "slowest_files ORDER BY processing_duration_ms DESC"))
        .containsExactly("d.json", "a.json");
    assertThat(view("files, error_type, pattern", "error_patterns"))
        .singleElement()
        .asString()
        .startsWith("2 CORRUPT line N: N fields");
    assertThat(view("right(file_path, 6), status", "pending_files"))
        .containsExactly("e.json PENDING");
    assertThat(view("error_type, files, files_recovered, files_still_failed", "retry_analysis"))
        .containsExactly("CORRUPT 3 1 2");
    assertThat(
            view(
                "stage, total, pending, success, failed, percentage",
                "run_progress ORDER BY run_id"))
        .containsExactly("ended 4 0 1 3 100", "ended 1 0 1 0 100", "process-shard 1 1 0 0 0");
  }

  @Test
  void anIngestionIsStaleWhileNoNewFileComes() {
    lake.set("source.expect_files_every=1d").ingestion();
    assertThat(view("health", "ingestion_health")).containsExactly("new");
    lake.sql("UPDATE ingestions SET scheduled_since = now() - interval '25 hours'");
    lake.load();
    assertThat(view("health", "ingestion_health")).containsExactly("stale");

    lake.numbers("a.json", 1);
    lake.load();

    assertThat(view("health", "ingestion_health")).containsExactly("healthy");
  }
}
