package io.lading.cli.load;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.LadingException;
import io.lading.PrintableText;
import io.lading.QuantityFormat;
import io.lading.cli.base.CommandResources;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.estimate.CloudPrices;
import io.lading.estimate.LoadEstimate;
import io.lading.estimate.LoadEstimator;
import io.lading.home.HomeLocation;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionStore;
import io.lading.source.FileSource;
import io.lading.source.connect.SourceFactory;
import io.lading.spark.SparkRuntime;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.SourcePath;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "estimate",
    description =
        "Estimate the rows, size, time and monthly cost of a source, or of an ingestion. Writes nothing.",
    footer = {
      "  lading estimate s3://vendor/bills",
      "  lading estimate ./drop --set 'run.schedule=@hourly' --json",
      "  lading estimate raw.bills"
    })
public final class EstimateCommand extends Subcommand {
  @Mixin private SpecOptions options;

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    IngestionSpec spec = options.spec("estimate.table");
    LoadEstimate estimate =
        options
            .plainSource()
            .flatMap(argument -> ofIngestion(argument, spec.source().path()))
            .orElseGet(() -> ofSource(spec));
    if (estimate.files() == 0 && estimate.ingestion().isEmpty()) {
      throw new LadingException("Found no files to load in %s.".formatted(estimate.source()));
    } else if (json) {
      out().println(estimate.toJson());
    } else {
      print(estimate);
    }
    return ExitStatus.DONE;
  }

  /** For the ingestion of this name, or else the only one with this source. */
  private Optional<LoadEstimate> ofIngestion(String name, SourcePath source) {
    if (!new HomeLocation(settings()).hasLedger()) {
      return Optional.empty();
    }
    try (CommandResources resources = openForReading()) {
      IngestionStore store = resources.ledger().ingestions();
      List<Ingestion> readers =
          store.all().stream()
              .filter(ingestion -> ingestion.spec().source().path().equals(source))
              .toList();
      return store
          .find(name)
          .or(() -> readers.size() == 1 ? Optional.of(readers.get(0)) : Optional.empty())
          .map(
              ingestion -> {
                try (FileSource files =
                    resources.services().sources().apply(ingestion.spec().source())) {
                  return LoadEstimator.ofIngestion(
                      resources.services(), ingestion, files, settings());
                }
              });
    }
  }

  private LoadEstimate ofSource(IngestionSpec spec) {
    try (FileSource source = SourceFactory.openSource(spec.source(), settings());
        SparkRuntime spark = new SparkRuntime()) {
      return LoadEstimator.ofSpec(spec, source, spark, settings());
    }
  }

  private void print(LoadEstimate estimate) {
    line("Source", files(estimate.files(), estimate.bytes()) + " in " + estimate.source());
    estimate
        .ingestion()
        .ifPresent(
            name ->
                line(
                    "Not loaded",
                    "%s. The counts for the others are from the ledger of %s."
                        .formatted(files(estimate.filesToLoad(), estimate.bytesToLoad()), name)));
    if (estimate.filesToLoad() > 0) {
      line("Sample", files(estimate.filesSampled(), estimate.bytesSampled()));
      line("Load time", "about %s on this machine".formatted(time(estimate.loadSeconds())));
    }
    line(
        "Table",
        "%s%s, in %s%s"
            .formatted(
                estimate.bytesSampled() < estimate.bytesToLoad() ? "about " : "",
                QuantityFormat.format(estimate.rows(), "row"),
                estimate.filesToLoad() > 0 ? "about " : "",
                QuantityFormat.formatSize(estimate.tableBytes())));
    printMonth(estimate);
    out().println();
    estimate.notes().forEach(note -> out().println(PrintableText.line(note)));
    out().println("To use your own prices, set LADING_PRICE_*. See docs/costs.md.");
  }

  private void printMonth(LoadEstimate estimate) {
    LoadEstimate.MonthOfUse month = estimate.month();
    CloudPrices prices = estimate.prices();
    long requests = month.usage().requestsAsJson().valueStream().mapToLong(JsonNode::asLong).sum();
    line(
        "Each month",
        "%s and %s%s"
            .formatted(
                QuantityFormat.format(Math.round(month.runs()), "run"),
                files(Math.round(month.files()), Math.round(month.bytes())),
                month.measured() ? ", going by the ledger" : ""));
    line(
        "Cost", "about %s %s a month".formatted(amount(estimate.monthlyCost()), prices.currency()));
    line(
        "  storage",
        "%s for %s, at %s for a GB"
            .formatted(
                amount(estimate.storageCost()),
                QuantityFormat.formatSize(Math.round(month.storedBytes())),
                price(prices.storageGbMonth())));
    line(
        "  compute",
        "%s for %s of CPU, at %s for an hour"
            .formatted(
                amount(estimate.computeCost()),
                time(month.usage().cpuSeconds()),
                price(prices.cpuHour())));
    line(
        "  requests",
        "%s for %s, at %s for 1,000 writes or lists and %s for 1,000 reads"
            .formatted(
                amount(estimate.requestCost()), QuantityFormat.format(requests, "request"),
                price(prices.thousandWrites()), price(prices.thousandReads())));
  }

  private void line(String label, String text) {
    out().println(PrintableText.line(StringUtils.rightPad(label, 12) + text));
  }

  private static String files(long count, long bytes) {
    return "%s (%s)"
        .formatted(QuantityFormat.format(count, "file"), QuantityFormat.formatSize(bytes));
  }

  private static String time(double seconds) {
    return seconds < 120
        ? Math.max(1, Math.round(seconds)) + " s"
        : seconds < 7200
            ? Math.round(seconds / 60) + " min"
            : String.format(Locale.ROOT, "%.1f h", seconds / 3600);
  }

  private static String amount(double cost) {
    return String.format(Locale.ROOT, cost < 1 ? "%.4f" : "%,.2f", cost);
  }

  private static String price(double price) {
    return BigDecimal.valueOf(price).stripTrailingZeros().toPlainString();
  }
}
