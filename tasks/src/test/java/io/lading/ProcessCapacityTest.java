package io.lading;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProcessCapacityTest {
  private static final long MIB = 1 << 20;

  @ParameterizedTest
  @CsvSource({
    "32, 1434, 7, 2, 9",
    "192, 1434, 7, 2, 9",
    "2, 1434, 2, 2, 6",
    "32, 32768, 32, 32, 34",
    "32, 100, 1, 1, 6"
  })
  void threadsAndConnectionsFitBothTheCoresAndTheHeap(
      int cores, long heap, int workers, int sparkTasks, int connections) {
    ProcessCapacity capacity = new ProcessCapacity(cores, heap * MIB);

    assertThat(capacity.workers()).isEqualTo(workers);
    assertThat(capacity.sparkTasks()).isEqualTo(sparkTasks);
    assertThat(capacity.ledgerConnections()).isEqualTo(connections);
  }

  @Test
  void runsInOneProcessShareItsHeap() {
    assertThat(new ProcessCapacity(32, 1434 * MIB).sharedBy(2).workers()).isEqualTo(3);
  }
}
