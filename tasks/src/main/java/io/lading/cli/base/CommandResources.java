package io.lading.cli.base;

import io.lading.alert.AlertSender;
import io.lading.embedded.EmbeddedPostgres;
import io.lading.home.HomeLocation;
import io.lading.home.HomeRecord;
import io.lading.home.SharedSourceGuard;
import io.lading.home.SourceMove;
import io.lading.ledger.Ledger;
import io.lading.ledger.access.Actor;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.relocate.SourcePathStore;
import io.lading.relocate.RolledBackRowRelocator;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.settings.Settings;
import io.lading.source.connect.SourceFactory;
import io.lading.spark.SparkRuntime;
import io.lading.table.Warehouse;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Opens the ledger, the warehouse and Spark for one command, and closes them afterwards. */
public final class CommandResources implements AutoCloseable {
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final DatabaseAddress address;
  private final LedgerDatabase database;
  private final StageServices services;
  private final List<SourceMove> sourceMoves;

  /** Refuses a home that was moved or copied. */
  public CommandResources(Settings settings, ProgressListener listener) {
    this(settings, listener, new HomeLocation(settings).requireInPlace(), UnaryOperator.identity());
  }

  /** For a command that only reads, and so makes do with a standby when no primary answers. */
  public static CommandResources forReading(Settings settings, ProgressListener listener) {
    return new CommandResources(
        settings,
        listener,
        new HomeLocation(settings).requireInPlace(),
        DatabaseAddress::orStandby);
  }

  /** For the one command that works on a home that is not in its place. */
  public static CommandResources forRelocation(Settings settings, ProgressListener listener) {
    return new CommandResources(settings, listener, Optional.empty(), UnaryOperator.identity());
  }

  private CommandResources(
      Settings settings,
      ProgressListener listener,
      Optional<HomeRecord> record,
      UnaryOperator<DatabaseAddress> server) {
    HomeLocation location = new HomeLocation(settings);
    List<String> sharedSources = record.map(HomeRecord::sharedSources).orElse(List.of());
    this.sourceMoves = record.map(HomeRecord::sourceMoves).orElse(List.of());
    try {
      Duration patience = settings.patience();
      this.address =
          DatabaseAddress.of(settings).map(server).orElseGet(() -> embedded(settings, listener));
      location.remember();
      if (record.isEmpty() && !location.holdsLedger()) {
        // This command may be the one that makes the warehouse.
        closers.push(location::remember);
      }
      this.database = new LedgerDatabase(address, patience, listener::waiting);
      closers.push(database::close);

      Warehouse warehouse = new Warehouse(settings, address.asCatalogProperties());
      closers.push(warehouse::close);
      SparkRuntime spark = new SparkRuntime(settings);
      closers.push(spark::close);
      this.services =
          new StageServices(
              new Ledger(database),
              warehouse,
              spec ->
                  SharedSourceGuard.around(
                      SourceFactory.openSource(spec, settings), sharedSources, location),
              spec -> SourceFactory.openQueue(spec, settings),
              spark,
              new AlertSender(settings),
              listener,
              patience,
              Actor.ofCommand(settings));
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private DatabaseAddress embedded(Settings settings, ProgressListener listener) {
    EmbeddedPostgres postgres = EmbeddedPostgres.join(settings.home(), listener::waiting);
    closers.push(postgres::close);
    return postgres.address();
  }

  public StageServices services() {
    return services;
  }

  public LedgerDatabase database() {
    return database;
  }

  public Ledger ledger() {
    return services.ledger();
  }

  /** The ledger on connections of its own, which report an outage rather than wait it out. */
  public Ledger interactiveLedger() {
    LedgerDatabase interactive = LedgerDatabase.interactive(address);
    closers.push(interactive::close);
    return new Ledger(interactive);
  }

  public RolledBackRowRelocator rolledBackRows(Ingestion ingestion) {
    return new RolledBackRowRelocator(
        services, new SourcePathStore(database), ingestion, sourceMoves);
  }

  public Ingestion ingestion(String name) {
    return ledger().ingestions().named(name);
  }

  /** Has this done before anything that is open now is closed. */
  public void closeFirst(Runnable closer) {
    closers.push(closer);
  }

  @Override
  public void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }
}
