package io.lading.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.InterceptedSource;
import io.lading.testing.TestLake;
import io.lading.testing.WebhookReceiver;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A folder that waits for its marker. */
@Tag("slow")
class CompletionMarkerTest {
  private static final String FOLDERS = "source.deliveries={period}/{version}/";
  private static final String MARKER = "source.complete_when=_SUCCESS";

  @RegisterExtension final TestLake lake = new TestLake().set(FOLDERS);

  @Test
  void aFolderWaitsForItsMarkerVisiblyAndThenRaisesOneAlert() {
    try (WebhookReceiver hook = new WebhookReceiver()) {
      lake.set(MARKER, "alerts=[{type: webhook, url: '" + hook.url() + "'}]");
      lake.numbers("d1/sub/a.json", 1);
      lake.write("d1/_SUCCESS");
      lake.numbers("d2/a.json", 2);
      lake.write("_SUCCESS");

      assertThat(lake.ingest().expecting(0).err()).contains("Waiting: d2/ (for d2/_SUCCESS)");

      lake.assertHolds(1);
      assertThat(lake.cli("status").out()).contains("(1 delivery waiting)");
      assertThat(lake.message("d2/a.json")).isEqualTo("Its delivery waits for d2/_SUCCESS.");
      assertThat(lake.select("SELECT health FROM ingestion_health")).containsExactly("healthy");
      assertThat(hook.received).isEmpty();

      lake.sql("UPDATE processed_files SET listed_at = listed_at - interval '25 hours'");
      lake.load();
      lake.load();
      assertThat(hook.events()).containsExactly("delivery_overdue");
      assertThat(lake.select("SELECT health FROM ingestion_health")).containsExactly("attention");

      lake.numbers("d2/b.json", 3);
      lake.write("d2/_SUCCESS");
      lake.load();
      assertThat(lake.history()).hasToString("[[1], [1, 2, 3]]");
      assertThat(lake.file("d2/a.json").path("error_message").isNull()).isTrue();
    }
  }

  @Test
  void theNewestCompleteVersionLoadsWhileANewerOneWaits() {
    lake.set(FOLDERS, MARKER);
    lake.numbers("mar/v1/a.json", 1);
    lake.write("mar/v1/_SUCCESS");
    lake.write("mar/_SUCCESS");
    lake.numbers("mar/v2/a.json", 2);
    lake.load();

    lake.assertHolds(1);
    assertThat(lake.select("SELECT missing[1] FROM delivery_status WHERE NOT in_table"))
        .containsExactly("mar/v2/_SUCCESS");
  }

  @Test
  void aPartThatIsWrittenWhileTheMarkerIsListedIsNotMissed() {
    lake.set(FOLDERS, MARKER);
    lake.numbers("mar/v1/a.json", 1);
    lake.write("mar/v1/_SUCCESS");
    AtomicBoolean written = new AtomicBoolean();
    lake.breakSource(
        InterceptedSource.afterListing(
            () -> {
              if (!written.getAndSet(true)) {
                lake.numbers("mar/v1/b.json", 2);
              }
            }));

    lake.load();

    assertThat(lake.history()).hasToString("[[1, 2]]");
  }

  @Test
  void aMarkerWithNoDataFileReplacesNothingAndTheRunSaysSo() {
    lake.set(FOLDERS, MARKER);
    lake.numbers("mar/v1/a.json", 1);
    lake.write("mar/v1/_SUCCESS");
    lake.write("mar/v2/_SUCCESS");

    assertThat(lake.ingest().expecting(0).err())
        .contains("mar/v2/ has its marker but no data file");
    lake.assertHolds(1);

    lake.write("mar/v2/empty.json");
    lake.load();
    assertThat(lake.rows()).isEmpty();
  }
}
