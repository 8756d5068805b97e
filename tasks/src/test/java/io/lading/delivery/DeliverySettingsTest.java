package io.lading.delivery;

import static io.lading.testing.TestLake.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.testing.TestLake;
import java.time.Instant;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Deliveries together with the spec's other settings. */
@Tag("slow")
class DeliverySettingsTest {
  private static final String FOLDERS = "source.deliveries={period}/{version}/";

  @RegisterExtension final TestLake lake = new TestLake().set(FOLDERS);

  @Test
  void aLimitOnFilesNeverSplitsADelivery() {
    lake.set(FOLDERS, "source.max_files_per_run=1");
    lake.numbers("apr/v1/a.json", 1);
    lake.numbers("apr/v1/b.json", 2);
    lake.numbers("mar/v1/a.json", 3);
    lake.load();
    lake.load();

    assertThat(lake.history()).hasToString("[[1, 2], [1, 2, 3]]");
  }

  @Test
  void aBackfillTakesAllOfADeliveryThatWasWrittenAroundMidnight() {
    lake.numbers("mar/v1/a.json", 1);
    lake.touch("mar/v1/a.json", Instant.parse("2026-03-01T23:59:00Z"));
    lake.numbers("mar/v1/b.json", 2);
    lake.touch("mar/v1/b.json", Instant.parse("2026-03-02T00:01:00Z"));
    lake.numbers("apr/v1/a.json", 3);

    lake.ingest("--date", "2026-03-01").expecting(0);

    lake.assertHolds(1, 2);
  }

  @Test
  void aDatedListingTakesAllOfAPeriodThatReachesBeyondItsDays() {
    lake.set("source.deliveries={period}/", "source.date_layout={yyyy}-{MM}/{dd}/");
    lake.numbers("2026-03/01/a.json", 1);
    lake.numbers("2026-03/02/a.json", 2);
    lake.numbers("2026-04/01/a.json", 3);

    lake.ingest("--date", "2026-03-02").expecting(0);

    lake.assertHolds(1, 2);
  }

  @Test
  void transformsSeeOneWholeDeliveryAtATime() {
    lake.set(FOLDERS, "transforms=[{deduplicate: {keys: [id], order_by: n}}]");
    lake.write("feb/v1/a.json", "{'id':1,'n':1}");
    lake.write("mar/v1/a.json", "{'id':1,'n':2}");
    lake.load();
    lake.assertHolds(1, 2);

    lake.write("mar/v1/late.json", "{'id':1,'n':3}");
    lake.load();
    lake.assertHolds(1, 3);

    lake.write("mar/v2/a.json", "{'id':1,'n':0}");
    lake.load();
    lake.assertHolds(0, 1);
  }

  @Test
  void underAMergeTheEarlierDeliveryLeavesAndBeatsNoRow() {
    lake.set(FOLDERS, "table.mode=merge", "table.keys=[id]", "table.order_by=n");
    lake.write("mar/v1/a.json", "{'id':1,'n':9}", "{'id':2,'n':2}");
    lake.load();
    lake.write("mar/v2/a.json", "{'id':1,'n':1}");
    lake.load();

    lake.assertHolds(1);
  }

  @Test
  void theRejectsOfTheEarlierDeliveryLeaveWithItsRows() {
    lake.set(FOLDERS, "format.bad_records=quarantine");
    lake.write("mar/v1/a.json", "{'n':1}", "{broken}");
    lake.load();
    lake.numbers("mar/v2/a.json", 2);
    lake.load();

    assertThat(lake.records(NAME + "_rejects")).isEmpty();
    lake.assertHolds(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          source.deliveries=x/{month}/          | expected a relative path with {period}
          source.deliveries=*/{version}/        | * may stand only in a file's name
          source.complete_when=d/_SUCCESS       | expected a file's name
          table.mode=overwrite                  | Remove table.mode
          source.preset=aws_cur                 | both describe the folders
          source.on_change=append               | cannot be append
          source.modified_after=yesterday       | expected now, a date
          table.delete_when=gone                | is for table.mode: merge
          source.after_load={retention: 1d}     | source.after_load.action is required
          """)
  void aSpecThatCannotWorkIsRefusedWithItsCause(String assignment, String cause) {
    assertThat(lake.set(FOLDERS, assignment).ingest().expecting(2).err()).contains(cause);
  }
}
