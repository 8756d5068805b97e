package io.lading.upkeep;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.ledger.file.FileVersion;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.upkeep.AfterLoadStore;
import io.lading.preset.SourceRules;
import io.lading.runtime.RunNotes;
import io.lading.runtime.StageServices;
import io.lading.source.FileSource;
import io.lading.source.ParallelRequests;
import io.lading.source.SourceException;
import io.lading.source.SourceFile;
import io.lading.spec.source.AfterLoadSpec;
import io.lading.spec.source.SourceSpec;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Carries out {@code source.after_load}: moves or deletes the source files whose rows are
 * published.
 */
public final class LoadedFileRemover {
  private static final int PARALLEL_REQUESTS = 8;

  private final StageServices services;
  private final Run run;
  private final Ingestion ingestion;
  private final SourceSpec spec;
  private final AfterLoadStore store;
  private final AtomicLong removed = new AtomicLong();
  private final Queue<String> failures = new ConcurrentLinkedQueue<>();

  public LoadedFileRemover(StageServices services, Run run) {
    this.services = services;
    this.run = run;
    this.ingestion = run.ingestion();
    this.spec = ingestion.spec().source();
    this.store = services.ledger().afterLoad();
  }

  /** The rows are safe by now, so a failure is only a warning, and the next run tries again. */
  public void removeDue() {
    if (spec.afterLoad().isEmpty()) {
      return;
    }
    AfterLoadSpec afterLoad = spec.afterLoad().get();
    try (FileSource source = services.sources().apply(spec)) {
      if (!store.exclusively(ingestion, () -> removeAll(source, afterLoad))) {
        new RunNotes(services, run)
            .add("Left source.after_load to another run, which is still moving or deleting files.");
      }
    } catch (SourceException e) {
      failures.add(LadingException.reason(e));
    }
    RunNotes notes = new RunNotes(services, run);
    if (removed.get() > 0) {
      String files = QuantityFormat.format(removed.get(), "loaded file");
      notes.add(
          afterLoad
              .moveTo()
              .map(target -> "Moved %s to %s.".formatted(files, target))
              .orElse("Deleted %s from the source.".formatted(files)));
    }
    if (!failures.isEmpty()) {
      notes.warn(
          "source.after_load left %s in place, and the next run tries again. %s"
              .formatted(QuantityFormat.format(failures.size(), "file"), failures.element()));
    }
  }

  private void removeAll(FileSource source, AfterLoadSpec afterLoad) {
    SourceRules rules = new SourceRules(ingestion.spec(), ingestion.sourceState().preset());
    for (List<FileVersion> due = store.due(ingestion, afterLoad.retention(), "");
        !due.isEmpty();
        due = store.due(ingestion, afterLoad.retention(), due.get(due.size() - 1).path())) {
      // A folder that is not mounted would look as if its files were gone already.
      source.probe();
      Collection<String> done = new ConcurrentLinkedQueue<>();
      List<FileVersion> begun =
          store.begin(
              ingestion,
              afterLoad.retention(),
              due.stream().map(FileVersion::path).filter(rules::isData).toList());
      ParallelRequests.forEach(
          begun,
          PARALLEL_REQUESTS,
          file -> {
            if (remove(source, afterLoad, file)) {
              done.add(file.path());
            }
          });
      store.finish(ingestion, done);
      removed.addAndGet(done.size());
      if (done.isEmpty() && failures.size() >= begun.size() && !begun.isEmpty()) {
        return;
      }
    }
  }

  private boolean remove(FileSource source, AfterLoadSpec afterLoad, FileVersion file) {
    SourceFile loaded = new SourceFile(file.path(), file.size(), file.modified(), file.etag());
    try {
      return afterLoad.moveTo().isPresent()
          ? source.move(
              loaded, afterLoad.moveTo().get().prefix() + spec.path().relative(file.path()))
          : source.delete(loaded);
    } catch (SourceException e) {
      failures.add(LadingException.reason(e));
      return false;
    }
  }
}
