package io.lading.fuzz;

import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.Arrays;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the fuzz targets working between the runs of {@code make fuzz}. */
class FuzzTargetsTest {
  static Set<String> targets() {
    return FuzzTargets.ALL.keySet();
  }

  @ParameterizedTest
  @MethodSource("targets")
  void aSeedThatIsCutAnywhereIsReadOrRefusedClearly(String name) {
    FuzzTargets.FuzzTarget target = FuzzTargets.ALL.get(name);
    for (byte[] seed : target.seeds()) {
      for (int length = 0; length <= seed.length; length++) {
        byte[] cut = Arrays.copyOf(seed, length);
        assertThatCode(() -> target.check().accept(cut))
            .as("%s bytes", length)
            .doesNotThrowAnyException();
      }
    }
  }
}
