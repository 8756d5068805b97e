package io.lading.estimate;

import io.lading.ProcessCapacity;
import io.lading.QuantityFormat;
import io.lading.ledger.Ledger;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.RunUsageStore;
import io.lading.preset.Preset;
import io.lading.preview.PreviewSample;
import io.lading.runtime.StageServices;
import io.lading.settings.Settings;
import io.lading.source.FileSource;
import io.lading.spark.SparkRuntime;
import io.lading.spec.IngestionSpec;
import io.lading.spec.run.RunSchedule;
import io.lading.spec.table.TableSpec;
import io.lading.table.OwnFolders;
import io.lading.usage.RequestKind;
import io.lading.usage.ResourceUsage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.SnapshotSummary;
import org.apache.iceberg.Table;
import org.apache.iceberg.util.PropertyUtil;

/**
 * Makes a {@link LoadEstimate}: from the ledger for what is loaded, and from a trial for the rest.
 */
public final class LoadEstimator {
  // What a run takes besides reading and writing. docs/costs.md compares the result with real
  // loads.
  private static final double SECONDS_PER_RUN = 1.2;
  private static final double SECONDS_PER_FILE = 0.0003;
  private static final ResourceUsage OF_ANY_RUN =
      new ResourceUsage(2, Map.of(RequestKind.GET, 4.0));
  private static final ResourceUsage OF_A_COMMIT =
      new ResourceUsage(
          1, Map.of(RequestKind.PUT, 5.0, RequestKind.GET, 10.0, RequestKind.HEAD, 6.0));
  private static final double LISTED_PER_REQUEST = 1000;
  private static final double BYTES_PER_UPLOAD = 32e6;

  /** A shorter record of runs may lack a weekend, or a weekly delivery. */
  private static final Duration LEAST_HISTORY = Duration.ofDays(7);

  /** What the ledger and the table say of the files that are loaded. */
  private record LoadedPart(
      long rows,
      long tableBytes,
      RunUsageStore.UsageTotals total,
      RunUsageStore.UsageTotals recent) {
    static final RunUsageStore.UsageTotals NO_RUNS =
        new RunUsageStore.UsageTotals(0, Duration.ZERO, 0, 0, 0, ResourceUsage.NONE);
    static final LoadedPart NONE = new LoadedPart(0, 0, NO_RUNS, NO_RUNS);
  }

  private final IngestionSpec spec;
  private final SourceInventory inventory;
  private final LoadedPart loaded;
  private final TrialLoad.Projection trial;
  private final boolean accumulates;
  private final List<String> notes = new ArrayList<>();

  private LoadEstimator(
      IngestionSpec spec,
      SourceInventory inventory,
      LoadedPart loaded,
      FileSource source,
      SparkRuntime spark) {
    this.spec = spec;
    this.inventory = inventory;
    this.loaded = loaded;
    this.trial =
        TrialLoad.of(spec, inventory, source, spark, ProcessCapacity.ofThisProcess().workers());
    this.accumulates = !inventory.deliveries().rules().replacesDeliveries();
  }

  /** For a spec that no ingestion has loaded. It needs no ledger. */
  public static LoadEstimate ofSpec(
      IngestionSpec spec, FileSource source, SparkRuntime spark, Settings settings) {
    CloudPrices prices = CloudPrices.of(settings);
    SourceInventory inventory =
        new SourceInventory(
            spec.source(),
            PreviewSample.of(spec, Optional.empty(), source),
            source,
            new OwnFolders(settings).within(spec.source().path()),
            files -> Map.of());
    return new LoadEstimator(spec, inventory, LoadedPart.NONE, source, spark)
        .estimate(Optional.empty(), prices);
  }

  public static LoadEstimate ofIngestion(
      StageServices services, Ingestion ingestion, FileSource source, Settings settings) {
    CloudPrices prices = CloudPrices.of(settings);
    IngestionSpec spec = ingestion.spec();

    SourceInventory inventory =
        new SourceInventory(
            spec.source(),
            PreviewSample.of(spec, Optional.of(ingestion.sourceState()), source),
            source,
            new OwnFolders(settings).within(spec.source().path()),
            files -> services.ledger().costReports().knownAmong(ingestion, files));
    return new LoadEstimator(
            spec, inventory, loadedPart(services, ingestion), source, services.spark())
        .estimate(Optional.of(ingestion.name()), prices);
  }

  /** Others may write to the table too, so its size counts by the ingestion's share of the rows. */
  private static LoadedPart loadedPart(StageServices services, Ingestion ingestion) {
    Ledger ledger = services.ledger();
    long rows = ledger.costReports().rowsInTable(ingestion);
    Map<String, String> summary =
        services
            .warehouse()
            .find(ingestion.spec().table().name())
            .map(Table::currentSnapshot)
            .map(Snapshot::summary)
            .orElse(Map.of());
    double share =
        Math.min(
            1,
            (double) rows
                / Math.max(
                    1,
                    PropertyUtil.propertyAsLong(summary, SnapshotSummary.TOTAL_RECORDS_PROP, 0)));
    return new LoadedPart(
        rows,
        Math.round(
            share * PropertyUtil.propertyAsLong(summary, SnapshotSummary.TOTAL_FILE_SIZE_PROP, 0)),
        ledger.runUsage().total(ingestion),
        ledger.runUsage().recent(ingestion));
  }

  private LoadEstimate estimate(Optional<String> ingestion, CloudPrices prices) {
    long files = inventory.unloaded().stream().mapToLong(FileGroup::files).sum();
    long bytes = inventory.unloaded().stream().mapToLong(FileGroup::bytes).sum();
    double kept = files == 0 ? 1 : shareKept();
    double tableBytes = kept * loaded.tableBytes() + trial.tableBytes();
    addNotes();
    return new LoadEstimate(
        spec.source().path().toString(),
        ingestion,
        inventory.files(),
        inventory.bytes(),
        files,
        bytes,
        trial.filesRead(),
        trial.bytesRead(),
        Math.round(kept * loaded.rows() + trial.rows()),
        Math.round(tableBytes),
        files == 0 ? 0 : SECONDS_PER_RUN + files * SECONDS_PER_FILE + trial.seconds(),
        loaded.recent().span().compareTo(LEAST_HISTORY) >= 0
            ? measuredMonth(tableBytes)
            : modelledMonth(tableBytes, bytes),
        prices,
        notes);
  }

  /** The share of the loaded rows that stays when the other files are loaded. */
  private double shareKept() {
    boolean newDump =
        inventory.deliveries().rules().mode() == TableSpec.Mode.OVERWRITE
            && inventory.replacedRows() == 0;
    return newDump ? 0 : 1 - (double) inventory.replacedRows() / Math.max(1, loaded.rows());
  }

  private void addNotes() {
    inventory.deliveries().rules().preset().map(Preset::announcement).ifPresent(notes::add);
    if (inventory.skipped() > 0) {
      notes.add(
          "It leaves out %s that a run would skip for size, age or cold storage."
              .formatted(QuantityFormat.format(inventory.skipped(), "file")));
    }
    if (!trial.failures().isEmpty()) {
      notes.add(
          "%s of the sample would fail, and counted as empty. One is %s"
              .formatted(
                  QuantityFormat.format(trial.failures().size(), "file"), trial.failures().get(0)));
    }
    if (spec.refines() && trial.filesRead() > 0) {
      notes.add(
          "For the files that are not loaded yet, it leaves out Spark's time, and the rows that transforms or a merge would drop.");
    }
  }

  private LoadEstimate.MonthOfUse measuredMonth(double tableBytes) {
    RunUsageStore.UsageTotals recent = loaded.recent();
    double scale = (double) SourceInventory.MONTH.toSeconds() / recent.span().toSeconds();
    double growth =
        accumulates
            ? scale
                * recent.bytesRead()
                * loaded.tableBytes()
                / Math.max(1, loaded.total().bytesRead())
            : 0;
    return new LoadEstimate.MonthOfUse(
        true,
        scale * recent.runs(),
        scale * recent.files(),
        scale * recent.bytesRead(),
        tableBytes + growth,
        recent.usage().times(scale));
  }

  private LoadEstimate.MonthOfUse modelledMonth(double tableBytes, long bytesToLoad) {
    notes.add(
        inventory.showsRate()
            ? "The month assumes that files go on arriving as in the last 30 days, and that runs follow run.schedule."
            : "The files' times do not show how often files arrive. The month assumes as many again, and that runs follow run.schedule.");
    double runs = new RunSchedule(spec.run().schedule()).timesWithin(SourceInventory.MONTH);
    double files = inventory.filesPerMonth();
    double bytes = inventory.bytesPerMonth();
    double written = bytes * tableBytes / Math.max(1, inventory.bytes());
    RunUsageStore.UsageTotals past = loaded.total();
    double pastCpu = Math.max(0, past.usage().cpuSeconds() - past.runs() * OF_ANY_RUN.cpuSeconds());
    ResourceUsage usage =
        OF_ANY_RUN
            .times(runs)
            .plus(OF_A_COMMIT.times(Math.min(runs, files)))
            .plus(
                new ResourceUsage(
                    bytes
                        * (pastCpu + trial.cpuSeconds())
                        / Math.max(1, past.bytesRead() + bytesToLoad),
                    Map.of(
                        RequestKind.GET,
                        files,
                        RequestKind.PUT,
                        written / BYTES_PER_UPLOAD,
                        RequestKind.LIST,
                        runs * Math.ceil((inventory.listed() + 1) / LISTED_PER_REQUEST))));
    return new LoadEstimate.MonthOfUse(
        false, runs, files, bytes, tableBytes + (accumulates ? written : 0), usage);
  }
}
