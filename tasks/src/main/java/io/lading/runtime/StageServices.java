package io.lading.runtime;

import io.lading.SpecException;
import io.lading.alert.AlertSender;
import io.lading.ledger.Ledger;
import io.lading.refine.PluginTransforms;
import io.lading.source.EventQueue;
import io.lading.source.FileSource;
import io.lading.spark.SparkRuntime;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.TransformStep;
import io.lading.table.Warehouse;
import java.time.Duration;
import java.util.function.Function;

/**
 * The connections and clients that the stages use.
 *
 * @param patience how long to wait for a store or a warehouse that has gone away
 */
public record StageServices(
    Ledger ledger,
    Warehouse warehouse,
    Function<SourceSpec, FileSource> sources,
    Function<SourceSpec, EventQueue> queues,
    SparkRuntime spark,
    AlertSender alertSender,
    ProgressListener listener,
    Duration patience) {

  public StageServices with(ProgressListener other) {
    return new StageServices(
        ledger, warehouse, sources, queues, spark, alertSender, other, patience);
  }

  public StageServices with(Ledger other) {
    return new StageServices(
        other, warehouse, sources, queues, spark, alertSender, listener, patience);
  }

  /** Throws a {@link SpecException} if the spec has a transform that nobody provides. */
  public IngestionSpec checkTransforms(IngestionSpec spec) {
    spec.transforms().stream()
        .filter(TransformStep.Custom.class::isInstance)
        .forEach(step -> PluginTransforms.create((TransformStep.Custom) step, spark.plugins()));
    return spec;
  }
}
