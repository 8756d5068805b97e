package io.lading.runtime;

import io.lading.SpecException;
import io.lading.alert.AlertSender;
import io.lading.ledger.Ledger;
import io.lading.ledger.access.Actor;
import io.lading.ledger.access.AuditEntry;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.refine.PluginTransforms;
import io.lading.source.EventQueue;
import io.lading.source.FileSource;
import io.lading.spark.SparkRuntime;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.SourceSpec;
import io.lading.spec.table.TransformStep;
import io.lading.table.Warehouse;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The connections and clients that the stages use.
 *
 * @param patience how long to wait for a store or a warehouse that has gone away
 * @param actor who the audit log says has made a change
 */
public record StageServices(
    Ledger ledger,
    Warehouse warehouse,
    Function<SourceSpec, FileSource> sources,
    Function<SourceSpec, EventQueue> queues,
    SparkRuntime spark,
    AlertSender alertSender,
    ProgressListener listener,
    Duration patience,
    Actor actor) {

  public StageServices with(ProgressListener other) {
    return new StageServices(
        ledger, warehouse, sources, queues, spark, alertSender, other, patience, actor);
  }

  public StageServices with(Ledger other) {
    return new StageServices(
        other, warehouse, sources, queues, spark, alertSender, listener, patience, actor);
  }

  public StageServices withSources(Function<SourceSpec, FileSource> other) {
    return new StageServices(
        ledger, warehouse, other, queues, spark, alertSender, listener, patience, actor);
  }

  public StageServices with(Actor other) {
    return new StageServices(
        ledger, warehouse, sources, queues, spark, alertSender, listener, patience, other);
  }

  /** Makes a change to an ingestion, and records it in the audit log. */
  public void audited(Ingestion ingestion, String action, Map<String, ?> details, Runnable change) {
    audited(
        ingestion,
        action,
        details,
        () -> {
          change.run();
          return action;
        },
        unused -> Map.of());
  }

  /** The same, for a change that gives the number of files that it has affected. */
  public long auditedFiles(
      Ingestion ingestion, String action, Map<String, ?> details, Supplier<Long> change) {
    return audited(ingestion, action, details, change, files -> Map.of("files", files));
  }

  /** The same, for a change whose result has further details. */
  public <T> T audited(
      Ingestion ingestion,
      String action,
      Map<String, ?> details,
      Supplier<T> change,
      Function<T, Map<String, ?>> outcome) {
    return ledger.audit().record(actor, AuditEntry.of(ingestion, action, details), change, outcome);
  }

  /** Throws a {@link SpecException} if the spec has a transform that nobody provides. */
  public IngestionSpec checkTransforms(IngestionSpec spec) {
    spec.transforms().stream()
        .filter(TransformStep.Custom.class::isInstance)
        .forEach(step -> PluginTransforms.create((TransformStep.Custom) step, spark.plugins()));
    return spec;
  }
}
