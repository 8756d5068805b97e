package io.lading.ledger.db;

import io.lading.LadingException;
import io.lading.WaitNotice;
import java.sql.SQLException;
import java.util.Set;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.flywaydb.database.postgresql.PostgreSQLConfigurationExtension;
import org.jdbi.v3.core.Handle;

/** Applies the migrations in {@code sql/}. Flyway is slow to start, so it runs only when needed. */
final class LedgerMigrations {
  /** The number of the last file in {@code sql/}. */
  static final int LATEST = 12;

  /** A table, view or index, a function, or a type of that name exists. */
  private static final Set<String> NAME_TAKEN = Set.of("42P07", "42723", "42710");

  private LedgerMigrations() {}

  static void apply(LedgerDatabase database, DataSource source, Consumer<String> waits) {
    int version = database.transaction(LedgerMigrations::version);
    if (version > LATEST) {
      throw new LedgerException(
          "The ledger at %s is of version %s, and this Lading knows only up to %s. Upgrade Lading."
              .formatted(database.address(), version, LATEST),
          null);
    }
    if (version == LATEST) {
      return;
    }
    // Two first starts would both try to make Flyway's own table.
    database.stream(
        handle -> {
          try (WaitNotice unused =
              new WaitNotice(
                  waits,
                  "Waiting for another process that is setting up or upgrading the ledger at %s. If that process is suspended, resume it or end it."
                      .formatted(database.address()))) {
            handle.execute("SELECT pg_advisory_xact_lock(hashtext('lading migrations'))");
          }
          migrate(database, source);
        });
  }

  private static void migrate(LedgerDatabase database, DataSource source) {
    try {
      FluentConfiguration flyway = Flyway.configure();
      // That lock would sit in an idle transaction, which the server ends after 30 seconds.
      flyway
          .getConfigurationExtension(PostgreSQLConfigurationExtension.class)
          .setTransactionalLock(false);
      flyway
          .dataSource(source)
          .table("lading_migrations")
          .locations("classpath:io/lading/ledger/migrations")
          .failOnMissingLocations(true)
          .baselineOnMigrate(true)
          .baselineVersion("0")
          // One transaction for all, so that a failure leaves the ledger as it was.
          .group(true)
          .loggers("slf4j")
          .load()
          .migrate();
    } catch (FlywayException e) {
      throw new LedgerException(
          "Cannot set up the ledger at %s: %s%s"
              .formatted(
                  database.address(),
                  LadingException.reason(e),
                  isNameTaken(e) ? remedy(database) : ""),
          e);
    }
  }

  private static boolean isNameTaken(FlywayException failure) {
    return ExceptionUtils.getRootCause(failure) instanceof SQLException sql
        && NAME_TAKEN.contains(String.valueOf(sql.getSQLState()));
  }

  /** A ledger that is in use must stay where it is: a new one would not know the loaded files. */
  private static String remedy(LedgerDatabase database) {
    return ". The ledger needs that name. Rename that object, or move it to another schema."
        + (database.statements(LedgerMigrations::isInUse)
            ? ""
            : " Or give the ledger its own schema: run CREATE SCHEMA lading, and add the parameter currentSchema=lading to LADING_DB_URL.");
  }

  private static boolean isInUse(Handle handle) {
    return version(handle) > 0
        && handle.select("SELECT EXISTS (SELECT FROM ingestions)").mapTo(Boolean.class).one();
  }

  private static int version(Handle handle) {
    if (handle
        .select("SELECT to_regclass('lading_migrations') IS NULL")
        .mapTo(Boolean.class)
        .one()) {
      return 0;
    }
    return handle
        .select("SELECT coalesce(max(version::integer), 0) FROM lading_migrations WHERE success")
        .mapTo(Integer.class)
        .one();
  }
}
