package io.lading.relocate;

import static io.lading.testing.TestProject.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.runtime.ProgressListener.ProtocolStep;
import io.lading.testing.ProtocolFaults;
import io.lading.testing.TestProject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A load that was under way at the time of the copy, and a relocation that is cut short. */
@Tag("slow")
class InterruptedRelocationTest {
  private static final String QUARANTINE = "format.bad_records=quarantine";

  private TestProject one;

  @BeforeEach
  void createProject(@TempDir Path folder) throws IOException {
    one = TestProject.create(folder.toRealPath().resolve("one"));
  }

  @ParameterizedTest
  @CsvSource({"STAGED, true", "INTENDED, true", "COMMITTED, true", "INTENDED, false"})
  void aLoadThatWasUnderWayEndsOnceInTheCopy(ProtocolStep step, boolean sourceComesAlong) {
    one.numbers("landing/a.json", 1);
    ProtocolFaults.crash(step, one::load);
    TestProject two = one.copy("two");
    if (!sourceComesAlong) {
      TestProject.execute("rm", "-r", two.folder.resolve("landing"));
    }
    List<String> original = one.listing("");

    two.cli("relocate").expecting(0);
    two.cli("run", NAME).expecting(0);

    assertThat(one.listing("")).isEqualTo(original);
    one.move("gone");
    two.assertHolds(1);
    assertThat(two.sourceFiles(NAME))
        .containsExactly(sourceComesAlong ? "landing/a.json" : "../one/landing/a.json");
  }

  @Test
  void itGoesOnAfterACrashAtEachStepEvenIfTheHomeMovesAgain() {
    one.write("landing/a.json", "{\"n\":1}\nbad\n{\"n\":2}\n");
    one.write("landing/b.json", "{\"n\":3}\nbad\n{\"n\":4}\n");
    one.ingest("landing", QUARANTINE).expecting(0);
    TestProject two = one.copy("two");
    List<String> original = one.listing("");

    ProtocolFaults.crash(ProtocolStep.INSPECTED, 2, two::relocate);
    for (ProtocolStep step :
        List.of(ProtocolStep.COMMITTING, ProtocolStep.COMMITTED, ProtocolStep.SETTLING)) {
      ProtocolFaults.crash(step, two::relocate);
      assertThat(two.cli("run", NAME).expecting(1).err()).contains("is not fully relocated");
    }
    TestProject three = two.move("three");
    ProtocolFaults.crash(ProtocolStep.SETTLED, 2, three::relocate);
    three.cli("relocate").expecting(0);
    three.numbers("landing/a.json", 5);
    three.ingest("landing", QUARANTINE).expecting(0);

    three.assertHolds(3, 4, 5);
    assertThat(three.sourceFiles(NAME + "_rejects")).containsExactly("landing/b.json");
    assertThat(one.listing("")).isEqualTo(original);
  }
}
