package io.lading.stage;

import io.lading.LadingException;
import io.lading.ledger.db.LedgerException;
import io.lading.ledger.file.LedgerFile;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunStore;
import io.lading.publish.IntentPublisher;
import io.lading.runtime.DeltaLogKeeper;
import io.lading.runtime.IdentityColumnCheck;
import io.lading.runtime.StageServices;
import io.lading.runtime.TableConsistencyCheck;
import io.lading.spec.source.PathGlob;
import io.lading.upkeep.FileTally;
import java.util.List;
import java.util.Map;

/**
 * Takes some files' rows out of the table, with a commit like a run's. If it is interrupted after
 * it has marked the files, the next run makes that commit.
 */
public final class FileUnloader {
  private final StageServices services;
  private final Ingestion ingestion;
  private final PathGlob glob;
  private final List<LedgerFile> files;

  /** Selects the files, and changes nothing. */
  public FileUnloader(StageServices services, Ingestion ingestion, PathGlob glob) {
    this.services = services;
    this.ingestion = ingestion;
    this.glob = glob;
    this.files =
        services
            .ledger()
            .unloads()
            .candidates(ingestion)
            .filter(file -> ingestion.spec().source().matches(glob, file.path()))
            .toList();
  }

  public FileTally selection() {
    return FileTally.of(files.stream());
  }

  public void run() {
    if (files.isEmpty()) {
      return;
    }
    IdentityColumnCheck.require(
        TableConsistencyCheck.checkedTable(services, ingestion), ingestion.spec());
    services.audited(
        ingestion,
        "unload",
        Map.of("path", glob, "files", files.size(), "rows", selection().rows()),
        this::unload);
  }

  private void unload() {
    do {
      new IntentPublisher(services, ingestion).recover();
    } while (!services
        .ledger()
        .unloads()
        .mark(ingestion, files.stream().map(LedgerFile::id).toList()));
    RunStore runs = services.ledger().runs();
    Run run = runs.openForRemovals(ingestion);
    FinalizeStage finalize = new FinalizeStage(services);
    try {
      finalize.publish(run);
    } catch (LedgerException e) {
      throw e;
    } catch (LadingException e) {
      finalize.giveUp(run, LadingException.reason(e));
      throw e;
    }
    new DeltaLogKeeper(services, ingestion)
        .follow(TableConsistencyCheck.checkedTable(services, ingestion))
        .ifPresent(services.listener()::warning);
    // Transforms that compare rows have had other files read again, and those need their run.
    if (!runs.forgetIfEmpty(run)) {
      finalize.run(run);
    }
  }
}
