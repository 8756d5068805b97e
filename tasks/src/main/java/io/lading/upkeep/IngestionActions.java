package io.lading.upkeep;

import io.lading.ledger.file.FileRequeuer;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.IngestionOwner;
import io.lading.ledger.upkeep.FileDismissalStore;
import io.lading.runtime.StageServices;
import io.lading.spec.source.PathGlob;
import java.util.Map;
import java.util.Optional;

/**
 * The changes that a user makes in the ledger alone, from the command line or the API. Each is
 * audited.
 */
public record IngestionActions(StageServices services, Ingestion ingestion) {
  public void pause(boolean paused) {
    services.audited(
        ingestion,
        paused ? "pause" : "resume",
        Map.of(),
        () -> services.ledger().ingestions().pause(ingestion, paused));
  }

  public void delete(IngestionOwner by) {
    services.audited(
        ingestion, "delete", Map.of(), () -> services.ledger().ingestions().delete(ingestion, by));
  }

  /** Queues all failed and held files, or the one of this whole path, and gives their number. */
  public long retry(Optional<String> path) {
    FileRequeuer requeuer = services.ledger().requeuer();
    return services.auditedFiles(
        ingestion,
        "retry",
        Map.of("path", path),
        () ->
            path.isPresent()
                ? requeuer.retry(ingestion.id(), path.get())
                : requeuer.retry(ingestion.id()));
  }

  public FileDismissalStore.Dismissal dismiss(PathGlob glob) {
    return services.audited(
        ingestion,
        "dismiss",
        Map.of("path", glob),
        () -> services.ledger().dismissals().dismiss(ingestion, glob),
        done -> Map.of("files", done.files()));
  }

  /** Gives the number of files whose rows the next run removes. */
  public long confirmDeletes() {
    return services.auditedFiles(
        ingestion,
        "confirm-deletes",
        Map.of(),
        () -> services.ledger().deletedFiles().confirm(ingestion));
  }

  public void abandonRun(String key, String why) {
    services.audited(
        ingestion,
        "abandon",
        Map.of("run_key", key),
        () -> services.ledger().runs().abandon(ingestion, key, why));
  }
}
