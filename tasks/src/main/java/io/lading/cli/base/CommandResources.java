package io.lading.cli.base;

import io.lading.alert.AlertSender;
import io.lading.embedded.EmbeddedPostgres;
import io.lading.ledger.Ledger;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.settings.Settings;
import io.lading.source.connect.SourceFactory;
import io.lading.spark.SparkRuntime;
import io.lading.table.Warehouse;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/** Opens the ledger, the warehouse and Spark for one command, and closes them afterwards. */
public final class CommandResources implements AutoCloseable {
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final DatabaseAddress address;
  private final StageServices services;

  public CommandResources(Settings settings, ProgressListener listener) {
    try {
      Duration patience = settings.patience();
      this.address = DatabaseAddress.of(settings).orElseGet(() -> embedded(settings));
      LedgerDatabase database = new LedgerDatabase(address, patience);
      closers.push(database::close);
      database.reportWaitsTo(listener::waiting);
      Warehouse warehouse = new Warehouse(settings, address.asCatalogProperties());
      closers.push(warehouse::close);
      SparkRuntime spark = new SparkRuntime(settings);
      closers.push(spark::close);
      this.services =
          new StageServices(
              new Ledger(database),
              warehouse,
              spec -> SourceFactory.openSource(spec, settings),
              spec -> SourceFactory.openQueue(spec, settings),
              spark,
              new AlertSender(settings),
              listener,
              patience);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private DatabaseAddress embedded(Settings settings) {
    EmbeddedPostgres postgres = EmbeddedPostgres.join(settings.home());
    closers.push(postgres::close);
    return postgres.address();
  }

  public StageServices services() {
    return services;
  }

  public Ledger ledger() {
    return services.ledger();
  }

  /** The ledger on connections of its own, which report an outage rather than wait it out. */
  public Ledger interactiveLedger() {
    LedgerDatabase database = LedgerDatabase.interactive(address);
    closers.push(database::close);
    return new Ledger(database);
  }

  public Ingestion ingestion(String name) {
    return ledger().ingestions().named(name);
  }

  @Override
  public void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }
}
