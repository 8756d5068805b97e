package io.lading.spec.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunScheduleTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 2 * * *       | 2026-03-11T02:00:00Z
          */15 * * * *    | 2026-03-11T10:15:00Z
          * * * * *       | 2026-03-11T10:20:00Z
          @weekly         | 2026-03-08T00:00:00Z
          30 6 * * MON    | 2026-03-09T06:30:00Z
          0 0 10 * 5      | 2026-03-10T00:00:00Z
          0 0 1 * 2       | 2026-03-10T00:00:00Z
          0 0 29 2 *      | 2024-02-29T00:00:00Z
          """)
  void theLastTimeIsFoundInUtc(String cron, Instant expected) {
    assertThat(new RunSchedule(cron).before(Instant.parse("2026-03-11T10:20:30.500Z")))
        .contains(expected);
  }
}
