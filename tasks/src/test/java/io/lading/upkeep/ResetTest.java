package io.lading.upkeep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.runtime.ProgressListener;
import io.lading.testing.CommandResult;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestLake;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class ResetTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private CommandResult answering(String answer, String... args) {
    InputStream before = System.in;
    System.setIn(new ByteArrayInputStream(answer.getBytes(UTF_8)));
    try {
      return lake.cli(args);
    } finally {
      System.setIn(before);
    }
  }

  @Test
  void itSaysWhatGoesAndWhatCannotComeBackAndAsks() {
    lake.numbers("a.json", 1, 2);
    lake.numbers("gone.json", 3);
    lake.load();
    lake.delete("gone.json");

    CommandResult unanswered = answering("", "reset", TestLake.NAME).expecting(2);
    assertThat(unanswered.out()).contains("removes 3 rows of 2 files from raw.events");
    assertThat(unanswered.err()).contains("1 row of 1 file cannot come back", "gone.json", "--yes");
    assertThat(answering("n\n", "reset", TestLake.NAME).expecting(1).err())
        .contains("Nothing was changed");
    lake.assertHolds(1, 2, 3);

    answering("y\n", "reset", TestLake.NAME).expecting(0);
    lake.assertHolds();
    lake.load();
    lake.assertHolds(1, 2);
  }

  @Test
  void theNextRunMayHaveOtherTypesAndForgetsDecisions() {
    lake.write("a.json", "{'n':1,'code':7}");
    lake.load();
    lake.write("b.json", "{'n':2,'code':'x'}");
    lake.load();
    lake.cli("schema", "approve", TestLake.NAME, "2", "--action", "reject").expecting(0);
    assertThat(lake.set("schema.columns.code=string").ingest().expecting(2).err())
        .contains("lading reset");

    lake.cli("reset", TestLake.NAME, "--yes").expecting(0);
    lake.ingest().expecting(0);

    assertThat(lake.rows()).containsExactly("{'n':1,'code':'7'}", "{'n':2,'code':'x'}");
  }

  @Test
  void otherWritersRowsAndTheirColumnsStayAndSoDoNoRejects() {
    lake.set("format.bad_records=quarantine");
    lake.write("a.json", "{'n':1,'ours':1}", "{broken");
    lake.load();
    lake.appendAsOtherWriter(lake.table().schema(), Map.of("n", 100L));

    assertThat(lake.cli("reset", TestLake.NAME, "--yes").expecting(0).out())
        .contains("did not add them: n\n");

    assertThat(lake.columns()).containsExactly("n: long");
    assertThat(lake.records(TestLake.NAME + "_rejects")).isEmpty();
    lake.assertHolds(100);
    lake.load();
    lake.assertHolds(1, 100);
    assertThat(lake.records(TestLake.NAME + "_rejects")).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(
      value = ProgressListener.ProtocolStep.class,
      names = {"COMMITTING", "COMMITTED"})
  void anInterruptedResetStopsRunsUntilItIsFinished(ProgressListener.ProtocolStep step) {
    lake.numbers("a.json", 1);
    lake.load();
    ProtocolFaults.crash(
        step, listener -> new IngestionReset(lake.services(listener), lake.ingestion()).run());

    assertThat(lake.ingest().expecting(1).err())
        .contains("is being reset", "lading reset raw.events");
    lake.cli("reset", TestLake.NAME, "--yes").expecting(0);
    lake.load();
    lake.assertHolds(1);
  }

  @Test
  void aPublisherFromBeforeTheResetCannotCommit() {
    lake.numbers("a.json", 1);
    ProtocolFaults.Frozen zombie =
        ProtocolFaults.freeze(ProgressListener.ProtocolStep.COMMITTING, lake::load);

    lake.cli("reset", TestLake.NAME, "--yes").expecting(0);
    lake.load();
    zombie.wake();

    lake.assertHolds(1);
  }
}
