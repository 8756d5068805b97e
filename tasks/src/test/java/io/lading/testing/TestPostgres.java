package io.lading.testing;

import io.lading.embedded.EmbeddedPostgres;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.ledger.db.LedgerDatabase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.FileUtils;
import org.jdbi.v3.core.Jdbi;

/** One real PostgreSQL server for the whole test run, with a new database for each test. */
public final class TestPostgres {
  private static final AtomicInteger DATABASES = new AtomicInteger();
  private static final DatabaseAddress SERVER = start();

  private TestPostgres() {}

  // Its watchdog stops it when this JVM ends.
  private static DatabaseAddress start() {
    try {
      Path home = TestServers.folder();
      FileUtils.deleteDirectory(home.resolve("postgres/data").toFile());
      EmbeddedPostgres server = EmbeddedPostgres.join(home);
      Runtime.getRuntime().addShutdownHook(new Thread(server::close));
      // Dropping a database waits for a checkpoint, and no test here cuts the power.
      execute(server.address(), "ALTER SYSTEM SET fsync = off");
      execute(server.address(), "SELECT pg_reload_conf()");
      execute(server.address(), "CREATE DATABASE migrated");
      new LedgerDatabase(database(server.address(), "migrated"), Duration.ZERO).close();
      return server.address();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static DatabaseAddress withLedger() {
    return create("migrated");
  }

  public static DatabaseAddress empty() {
    return create("template0");
  }

  /** A backup. Nobody may be connected to the original. */
  public static DatabaseAddress copy(DatabaseAddress original) {
    return create(name(original));
  }

  /** The same database, with another search path. */
  public static DatabaseAddress inSchemas(DatabaseAddress database, String schemas) {
    return new DatabaseAddress(
        database.url() + "&currentSchema=" + schemas, database.user(), database.password());
  }

  /** It may be gone already, or be another server's. */
  public static void drop(DatabaseAddress database) {
    if (database.url().contains(":" + port() + "/")) {
      execute(SERVER, "DROP DATABASE IF EXISTS " + name(database) + " WITH (FORCE)");
    }
  }

  public static int port() {
    return URI.create(SERVER.url().substring("jdbc:".length())).getPort();
  }

  public static Jdbi connect(DatabaseAddress database) {
    return Jdbi.create(database.url(), database.user(), database.password());
  }

  private static DatabaseAddress create(String template) {
    String name = "test" + DATABASES.incrementAndGet();
    execute(SERVER, "CREATE DATABASE " + name + " TEMPLATE " + template);
    return database(SERVER, name);
  }

  private static String name(DatabaseAddress database) {
    return database.url().replaceAll(".*/|\\?.*", "");
  }

  private static DatabaseAddress database(DatabaseAddress server, String name) {
    return new DatabaseAddress(
        server.url().replace("/postgres?", "/" + name + "?"), server.user(), server.password());
  }

  private static void execute(DatabaseAddress database, String sql) {
    connect(database).useHandle(handle -> handle.execute(sql));
  }
}
