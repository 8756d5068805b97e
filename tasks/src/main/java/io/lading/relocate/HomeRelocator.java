package io.lading.relocate;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.WaitNotice;
import io.lading.embedded.EmbeddedPostgres;
import io.lading.home.HomeLocation;
import io.lading.home.HomeRecord;
import io.lading.home.SourceMove;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.relocate.RelocationStore;
import io.lading.ledger.relocate.SourcePathStore;
import io.lading.runtime.DeltaLogKeeper;
import io.lading.runtime.StageServices;
import io.lading.spec.source.SourceSpec;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * The steps of {@code relocate}. Each can be repeated, and the home's record keeps every other
 * command out until the last one is done.
 */
public final class HomeRelocator {
  /** Opens the home's ledger and warehouse for the length of some work. */
  public interface HomeOpener {
    void with(BiConsumer<StageServices, LedgerDatabase> work);
  }

  private final HomeLocation location;
  private final boolean takeOver;
  private final Consumer<String> report;
  private final Consumer<String> waits;

  /**
   * @param takeOver whether the user vouches that the original is no longer used
   * @param report is told what was done, a sentence at a time
   * @param waits is told of a long wait for another command
   */
  public HomeRelocator(
      HomeLocation location, boolean takeOver, Consumer<String> report, Consumer<String> waits) {
    this.location = location;
    this.takeOver = takeOver;
    this.report = report;
    this.waits = waits;
  }

  public void run(HomeOpener opener) {
    Optional<HomeRecord> found = location.read();
    if (found.isEmpty()) {
      report.accept(
          "There is nothing to relocate: %s holds no ledger and no warehouse that is in use."
              .formatted(location.home()));
      return;
    }
    new SharingPolicy(location, found.get(), takeOver || location.isInPlace(found.get()))
        .checkDatabases();
    try (FileChannel lock =
        FileChannel.open(
            location.lockFile(), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      try (WaitNotice unused =
          new WaitNotice(
              waits,
              "Waiting for another command that is relocating %s.".formatted(location.home()))) {
        lock.lock();
      }
      HomeRecord record = location.read().orElseThrow();
      boolean inPlace = location.isInPlace(record);
      if (!inPlace) {
        record = relocate(record, opener);
      }
      if (takeOver && !record.sharedSources().isEmpty()) {
        location.write(record.withoutSharedSources());
        report.accept("source.after_load may now move or delete the files that the original read.");
      } else if (inPlace) {
        report.accept(
            "There is nothing to relocate: the home %s is in its place."
                .formatted(location.home()));
      }
    } catch (IOException e) {
      throw new LadingException(
          "Cannot lock %s: %s".formatted(location.lockFile(), LadingException.reason(e)), e);
    }
  }

  private HomeRecord relocate(HomeRecord record, HomeOpener opener) {
    if (location.holdsLedger() && !EmbeddedPostgres.stopUnlessUsed(location.home(), waits)) {
      throw new LadingException(
          "Cannot relocate %s: a command that was started before the move still uses it. Stop that command first."
              .formatted(location.home()));
    }
    // Starting PostgreSQL overwrites the only trace of a place that was never recorded.
    location.write(record);
    Path former = location.formerPlace(record);
    opener.with((services, database) -> relocate(record, services, database));
    HomeRecord finished = location.write(location.read().orElseThrow().finished());
    report.accept(
        former.equals(location.home())
            ? "The home %s is ready.".formatted(former)
            : "The home %s is ready, and no longer needs %s.".formatted(location.home(), former));
    return finished;
  }

  private void relocate(HomeRecord found, StageServices services, LedgerDatabase database) {
    SharingPolicy sharing = new SharingPolicy(location, found, takeOver);
    RelocationStore ledger = new RelocationStore(database);
    SourcePathStore sources = new SourcePathStore(database);
    List<Ingestion> ingestions = ingestions(services, ledger);
    refuseForgottenCatalog(found, services, ingestions);
    HomeRecord record;
    List<String> tables;
    try (CatalogEntries catalog = new CatalogEntries(services.warehouse())) {
      WarehouseRelocator warehouse =
          new WarehouseRelocator(location, catalog, services.listener(), sharing::sharesTable);
      record = location.write(warehouse.begin(found));
      tables = warehouse.relocate(record, ledger);
    }
    ledger.endLeases();
    if (!tables.isEmpty()) {
      report.accept(
          "Relocated %s: %s"
              .formatted(QuantityFormat.format(tables.size(), "table"), String.join(", ", tables)));
    }
    boolean timesChanged = timesChanged(ledger);
    Consumer<SourceMove> follow =
        move -> new SourceFollower(services, sources, move).follow(timesChanged, tables);
    // The home may have moved again since an interrupted relocation planned these.
    record.progress().pending().forEach(follow);
    if (record.progress().step() != HomeRecord.RelocationStep.PLANNED) {
      record = location.write(plan(record, ingestions(services, ledger), sharing, sources));
      record.progress().pending().forEach(follow);
    }
    for (Ingestion ingestion : services.ledger().ingestions().all()) {
      describe(ingestion, record, services);
      services
          .warehouse()
          .find(ingestion.spec().table().name())
          .flatMap(new DeltaLogKeeper(services, ingestion)::follow)
          .ifPresent(services.listener()::warning);
    }
  }

  private static List<Ingestion> ingestions(StageServices services, RelocationStore ledger) {
    return ledger.ingestionNames().stream()
        .map(services.ledger().ingestions()::namedOrDeleted)
        .toList();
  }

  /** The ledger would get new paths, and the rows of the tables would keep the old ones. */
  private void refuseForgottenCatalog(
      HomeRecord record, StageServices services, List<Ingestion> ingestions) {
    if (!record.outsideCatalog() || location.usesOutsideCatalog() || takeOver) {
      return;
    }
    for (Ingestion ingestion : ingestions) {
      String table = ingestion.spec().table().name();
      if (services.ledger().intents().position(ingestion).tableUuid().isPresent()
          && services.warehouse().find(table).isEmpty()) {
        throw new LadingException(
            "The home was used with another catalog, and its own has no table %s. Set LADING_CATALOG_* as before, and relocate again. If the table was dropped, run: %s"
                .formatted(table, location.command("relocate --take-over")));
      }
    }
  }

  private HomeRecord plan(
      HomeRecord record,
      List<Ingestion> ingestions,
      SharingPolicy sharing,
      SourcePathStore sources) {
    List<SourceMovePlanner> planners =
        record.places().stream()
            .map(
                place ->
                    new SourceMovePlanner(
                        Path.of(place), location.home(), sharing.origin(), sources))
            .toList();
    List<SourceMove> moves =
        ingestions.stream()
            .flatMap(
                ingestion ->
                    planners.stream().flatMap(planner -> planner.plan(ingestion).stream()).limit(1))
            .toList();
    List<String> shared =
        ingestions.stream()
            .filter(unused -> sharing.hasOriginal())
            .map(ingestion -> ingestion.spec().source().path().toString())
            .toList();
    return record.planned(location.home().toString(), location.inode(), moves, shared);
  }

  /** PostgreSQL writes this file once, before any ingestion is made. */
  private boolean timesChanged(RelocationStore ledger) {
    Instant written =
        Instant.ofEpochMilli(
            location.home().resolve("postgres/data/PG_VERSION").toFile().lastModified());
    return !location.holdsLedger() || ledger.firstUse().filter(written::isAfter).isPresent();
  }

  private void describe(Ingestion ingestion, HomeRecord record, StageServices services) {
    SourceSpec source = ingestion.spec().source();
    Optional<SourceMove> move =
        record.progress().pending().stream()
            .filter(each -> each.ingestion().equals(ingestion.name()))
            .findFirst();
    report.accept(
        "%s %s reads %s%s"
            .formatted(
                ingestion.name(),
                move.filter(SourceMove::changesSource).isPresent() ? "now" : "still",
                source.path(),
                move.map(SourceMove::archive)
                    .map(", and now moves loaded files to "::concat)
                    .orElse("")));
    if (!record.sharedSources().contains(source.path().toString()) || takeOver) {
      return;
    }
    if (source.afterLoad().isPresent()) {
      services
          .listener()
          .warning(
              "The original may read that source too, so source.after_load of %s leaves its files in place. If the original is no longer used, run: %s"
                  .formatted(ingestion.name(), location.command("relocate --take-over")));
    }
    if (source.queue().isPresent()) {
      services
          .listener()
          .warning(
              "The original may read source.queue of %s too, and only one of the two gets each event. Give this copy another queue, or none."
                  .formatted(ingestion.name()));
    }
  }
}
