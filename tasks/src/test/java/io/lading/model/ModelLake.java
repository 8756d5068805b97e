package io.lading.model;

import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.util.RawValue;
import io.lading.alert.AlertSender;
import io.lading.cli.Lading;
import io.lading.ledger.Ledger;
import io.lading.ledger.access.Actor;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.model.reference.Upload;
import io.lading.runtime.ProgressListener;
import io.lading.runtime.StageServices;
import io.lading.settings.Settings;
import io.lading.source.FileSource;
import io.lading.source.SourceException;
import io.lading.source.connect.SourceFactory;
import io.lading.spark.SparkRuntime;
import io.lading.table.Warehouse;
import io.lading.table.WarehouseFileIO;
import io.lading.testing.CommandResult;
import io.lading.testing.FaultProxy;
import io.lading.testing.InterceptedSource;
import io.lading.testing.JavaProcess;
import io.lading.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.apache.commons.io.FileUtils;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.jdbc.JdbcCatalog;
import org.jdbi.v3.core.Handle;

/** A real source, ledger and warehouse for one history. The database is reached through a proxy. */
final class ModelLake implements AutoCloseable {
  static final String NAME = "raw.events";

  final Path root;
  final Path source;
  final FaultProxy proxy;

  private final AtomicInteger failingReads = new AtomicInteger();
  private volatile Runnable onFailedRead;

  private final DatabaseAddress direct = TestPostgres.withLedger();
  private final SparkRuntime spark;
  private final Settings settings;
  private LedgerDatabase database;
  private Warehouse warehouse;
  private JdbcCatalog catalog;
  private Handle handle;

  ModelLake(SparkRuntime spark) throws IOException {
    this.spark = spark;
    this.root = Files.createTempDirectory("model").toRealPath();
    this.source = Files.createDirectory(root.resolve("source"));
    this.proxy = new FaultProxy(TestPostgres.port());
    this.settings = new Settings(environment(direct, root.resolve("home")));
    connect();
  }

  private static Map<String, String> environment(DatabaseAddress ledger, Path home) {
    return Map.of(
        "LADING_HOME",
        home.toString(),
        "LADING_DB_URL",
        ledger.url(),
        "LADING_DB_USER",
        ledger.user(),
        "LADING_DB_PASSWORD",
        ledger.password());
  }

  private void connect() {
    // Statements that the driver has prepared would pass the proxy without their text.
    DatabaseAddress proxied =
        new DatabaseAddress(
            direct.url().replace(":" + TestPostgres.port(), ":" + proxy.port())
                + "&prepareThreshold=0",
            direct.user(),
            direct.password());
    database = new LedgerDatabase(proxied, Duration.ofSeconds(20));
    warehouse = new Warehouse(settings, proxied.asCatalogProperties());
    Map<String, String> properties = new HashMap<>(direct.asCatalogProperties());
    properties.put("warehouse", settings.warehouse());
    properties.put("io-impl", WarehouseFileIO.class.getName());
    handle = TestPostgres.connect(direct).open();
    catalog = new JdbcCatalog();
    catalog.initialize("lading", properties);
  }

  StageServices services(ProgressListener listener) {
    UnaryOperator<FileSource> outage =
        InterceptedSource.reads(
            (files, file) -> {
              if (failingReads.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
                onFailedRead.run();
                onFailedRead = () -> {};
                throw new SourceException(
                    SourceException.SourceErrorKind.UNAVAILABLE, "The store answered 503.", null);
              }
              return files.open(file);
            });
    return new StageServices(
        new Ledger(database),
        warehouse,
        spec -> outage.apply(SourceFactory.openSource(spec, settings)),
        spec -> SourceFactory.openQueue(spec, settings),
        spark,
        new AlertSender(settings),
        listener,
        Duration.ofSeconds(5),
        Actor.ofCommand(settings));
  }

  /** Has the next few reads of source files fail, and tells of the first. */
  void failReads(int count, Runnable first) {
    onFailedRead = first;
    failingReads.set(count);
  }

  /** The catalog as another engine sees it. */
  Catalog catalog() {
    return catalog;
  }

  void write(String path, Upload upload, int serial) throws IOException {
    StringBuilder text = new StringBuilder();
    for (Upload.SourceRow row : upload.rows()) {
      text.append(
              JsonNodeFactory.instance
                  .objectNode()
                  .put("serial", row.serial())
                  .put("id", row.id())
                  .put("seq", row.seq())
                  .put("op", row.deletes() ? "D" : "U")
                  .putRawValue(
                      "amount",
                      new RawValue(
                          row.amount().matches("\\d+") ? row.amount() : '"' + row.amount() + '"'))
                  .setAll(
                      path.startsWith("day=")
                          ? Map.of()
                          : Map.of("day", IntNode.valueOf(row.day())))
                  .toString())
          .append('\n');
    }
    Path file = source.resolve(path);
    Files.createDirectories(file.getParent());
    // A local file's version is its size and time, and a history is quicker than a file system's
    // clock.
    Files.writeString(
        file, text + " ".repeat(serial) + (upload.corrupt() ? "{\"serial\": }\n" : "\n"));
    Files.setLastModifiedTime(file, FileTime.from(Instant.now()));
  }

  /** Lets the time pass that a lease lasts. */
  synchronized void expireLeases() {
    handle
        .createScript(
            """
          UPDATE batches SET lease_expires_at = now() - interval '1 s' WHERE state = 'CLAIMED';
          UPDATE intents SET lease_expires_at = now() - interval '1 s' WHERE state = 'OPEN'
          """)
        .execute();
  }

  List<Integer> pendingSchemaVersions() {
    return handle
        .select("SELECT version FROM schema_versions WHERE status = 'PENDING'")
        .mapTo(Integer.class)
        .list();
  }

  /**
   * Runs a command in a copy of the home and its ledger. It has a process of its own, because it
   * would stop the Spark that the histories share.
   */
  CommandResult inCopy(String... arguments) throws IOException {
    disconnect();
    DatabaseAddress ledger = TestPostgres.copy(direct);
    connect();
    Path home = root.resolve("copy");
    try {
      FileUtils.copyDirectory(root.resolve("home").toFile(), home.toFile());
      return JavaProcess.start(environment(ledger, home), Lading.class, arguments).await();
    } finally {
      TestPostgres.drop(ledger);
      FileUtils.deleteDirectory(home.toFile());
    }
  }

  private void disconnect() {
    catalog.close();
    warehouse.close();
    database.close();
    handle.close();
  }

  @Override
  public void close() throws IOException {
    disconnect();
    proxy.close();
    TestPostgres.drop(direct);
    FileUtils.deleteQuietly(root.toFile());
  }
}
