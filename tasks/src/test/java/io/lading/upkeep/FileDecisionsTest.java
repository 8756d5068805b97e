package io.lading.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.testing.TestLake;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class FileDecisionsTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private String health() {
    return lake.select("SELECT health FROM ingestion_health").get(0);
  }

  @Test
  void aDismissedFileNoLongerSpoilsTheHealthAndLoadsOnceItIsFixed() {
    lake.set("run.max_failure_rate=1");
    lake.numbers("a.json", 1);
    lake.write("bad.json", "{broken");
    lake.load();
    assertThat(health()).isEqualTo("attention");

    assertThat(lake.cli("dismiss", TestLake.NAME, "--path", "**").expecting(0).out())
        .startsWith("Dismissed 1 file");

    assertThat(health()).isEqualTo("healthy");
    assertThat(lake.message("bad.json")).contains("was dismissed", "line 1");
    assertThat(lake.cli("retry", TestLake.NAME).expecting(0).out()).startsWith("No file");
    lake.ingest().expecting(0);
    lake.numbers("bad.json", 2);
    lake.load();
    lake.assertHolds(1, 2);
  }

  @Test
  void rescueKeepsTheTypeForTheHeldFilesAndNoOthers() {
    lake.numbers("a.json", 1);
    lake.load();
    lake.write("b.json", "{'n':2}", "{'n':'n/a?'}");
    lake.load();

    lake.cli("schema", "approve", TestLake.NAME, "2", "--action", "rescue").expecting(0);
    lake.write("c.json", "{'n':'later'}");
    lake.load();

    assertThat(lake.columns()).containsExactly("n: long", "_rescued: string");
    assertThat(lake.records(TestLake.NAME))
        .map(row -> row.getField("n") + " " + row.getField("_rescued"))
        .containsExactlyInAnyOrder("1 null", "2 null", "null {\"n\":\"n/a?\"}");
    assertThat(lake.status("c.json")).isEqualTo("SKIPPED");
  }

  @ParameterizedTest
  @ValueSource(strings = {"accept", "rescue"})
  void aMergeKeyCannotBeLeftNull(String action) {
    lake.set("table.mode=merge", "table.keys=[n]");
    lake.numbers("a.json", 1);
    lake.load();
    lake.write("b.json", "{'n':'x'}");
    lake.load();

    assertThat(
            lake.cli("schema", "approve", TestLake.NAME, "2", "--action", action)
                .expecting(2)
                .err())
        .contains("the merge matches or orders rows by it");
    assertThat(lake.select("SELECT status FROM schema_versions WHERE version = 2"))
        .containsExactly("PENDING");
  }

  @Test
  void aFileThatATransformFailsOnHoldsUpNoOther() {
    lake.set(
        "transforms=[{sql: 'select 100 div n as n, _source_file from input'}]",
        "run.max_failure_rate=1");
    lake.numbers("zero.json", 0);
    assertThatThrownBy(lake::load).hasMessageContaining("Division by zero");
    lake.numbers("a.json", 1);
    lake.numbers("b.json", 2);

    assertThat(lake.load().failed()).isEqualTo(1);

    assertThat(lake.message("zero.json")).contains("Division by zero");
    lake.assertHolds(50, 100);
    lake.set("transforms=[{sql: 'select 100 div (n + 1) as n, _source_file from input'}]").load();
    lake.assertHolds(50, 100, 100);
  }
}
