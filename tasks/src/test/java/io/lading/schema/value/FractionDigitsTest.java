package io.lading.schema.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FractionDigitsTest {
  @Test
  void whateverWasPrintedFromADoubleSurvivesOne() {
    Random random = new Random(1);
    for (int i = 0; i < 50_000; i++) {
      double value = random.nextGaussian() * Math.pow(10, random.nextInt(20) - 10);
      assertThat(Double.toString(value)).matches(FractionDigits::survivesDouble);
      assertThat(BigDecimal.valueOf(value).toPlainString()).matches(FractionDigits::survivesDouble);
      assertThat(String.format(Locale.ROOT, "%.18e", new BigDecimal(value)))
          .matches(FractionDigits::survivesDouble);
    }
  }

  @Test
  void theFastCheckAgreesWithExactArithmetic() {
    Random random = new Random(2);
    int lossy = 0;
    for (int i = 0; i < 50_000; i++) {
      BigDecimal written =
          BigDecimal.valueOf(
              random.nextLong(100_000_000_000_000L, 10_000_000_000_000_000L) * 10 + 3,
              1 + random.nextInt(21));
      double nearest = written.doubleValue();
      BigDecimal distance = new BigDecimal(nearest).subtract(written).abs();
      boolean kept =
          distance.add(distance).compareTo(written.ulp()) <= 0
              || BigDecimal.valueOf(nearest).compareTo(written) == 0;
      assertThat(FractionDigits.survivesDouble(written.toPlainString()))
          .as("%s", written)
          .isEqualTo(kept);
      lossy += kept ? 0 : 1;
    }
    assertThat(lossy).isBetween(5_000, 45_000);
  }
}
