package io.lading.estimate;

import io.lading.SpecException;
import io.lading.settings.Settings;
import io.lading.usage.RequestKind;
import io.lading.usage.ResourceUsage;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The prices of an estimate, from LADING_PRICE_*. The defaults are near those of S3 and of
 * on-demand cores in AWS's US regions.
 *
 * @param thousandWrites for PUT and LIST requests
 * @param thousandReads for GET, HEAD and queue requests
 */
public record CloudPrices(
    String currency,
    double storageGbMonth,
    double cpuHour,
    double thousandWrites,
    double thousandReads) {
  public static CloudPrices of(Settings settings) {
    return new CloudPrices(
        settings.get("LADING_PRICE_CURRENCY").orElse("USD"),
        price(settings, "LADING_PRICE_STORAGE_GB_MONTH", 0.023),
        price(settings, "LADING_PRICE_CPU_HOUR", 0.05),
        price(settings, "LADING_PRICE_1000_WRITES", 0.005),
        price(settings, "LADING_PRICE_1000_READS", 0.0004));
  }

  private static double price(Settings settings, String name, double usual) {
    Optional<String> given = settings.get(name).map(String::strip);
    if (given.filter(text -> !text.matches("\\d{1,9}(\\.\\d+)?")).isPresent()) {
      throw new SpecException(
          "Invalid %s '%s': expected a number such as 0.023, without a currency."
              .formatted(name, given.get()));
    }
    return given.map(Double::valueOf).orElse(usual);
  }

  double ofStorage(double bytes) {
    return bytes / 1e9 * storageGbMonth;
  }

  double ofCompute(ResourceUsage usage) {
    return usage.cpuSeconds() / 3600 * cpuHour;
  }

  double ofRequests(ResourceUsage usage) {
    return Stream.of(RequestKind.values())
        .mapToDouble(
            kind ->
                usage.requests(kind)
                    / 1000
                    * switch (kind) {
                      case PUT, LIST -> thousandWrites;
                      case GET, HEAD, QUEUE -> thousandReads;
                      case DELETE -> 0;
                    })
        .sum();
  }
}
