package io.lading.ledger.db;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.SQLExceptionOverride;
import com.zaxxer.hikari.pool.HikariPool;
import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import io.lading.IngestionStateException;
import io.lading.LadingException;
import io.lading.ProcessCapacity;
import io.lading.WaitNotice;
import java.security.GeneralSecurityException;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import org.apache.commons.lang3.StringUtils;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jdbi.v3.core.statement.SqlStatements;
import org.jdbi.v3.core.statement.StatementExceptions;
import org.jdbi.v3.core.statement.TemplateEngine;
import org.jdbi.v3.core.statement.internal.JfrSupport;

/**
 * The connection pool of the ledger. It retries a transaction after a transient error, such as a
 * restart of the server or a failover.
 */
public final class LedgerDatabase implements AutoCloseable {
  private static final Pattern TRANSIENT_STATES =
      Pattern.compile("08...|57P0.|53300|40001|40P01|25P03|25006");

  private static final String READ_ONLY = "25006";
  private static final String LOCK_TIMEOUT = "55P03";
  private static final String CHECK_VIOLATION = "23514";

  /**
   * The key of an advisory lock that keeps the order of those who wait for an ingestion's row. A
   * row's own lock lets each new sharer go first, so busy shards would starve the publisher.
   */
  private static final String LOCK_QUEUE =
      "CAST(CAST('ingestions' AS regclass) AS integer), CAST(? AS integer)";

  private final DatabaseAddress address;
  private final HikariDataSource pool;
  private final Jdbi jdbi;
  private final RetryPolicy<Object> retry;
  private final Consumer<String> waits;

  /**
   * Connects, and brings the ledger's tables up to date.
   *
   * @param patience how long to wait for a server that goes away later on
   */
  public LedgerDatabase(DatabaseAddress address, Duration patience) {
    this(address, patience, message -> {});
  }

  /** The same, and reports a long wait for another process to {@code onWait}. */
  public LedgerDatabase(DatabaseAddress address, Duration patience, Consumer<String> onWait) {
    this(address, patience, false, onWait);
  }

  /** For someone who waits for the answer: it reports an outage or a long-held lock. */
  public static LedgerDatabase interactive(DatabaseAddress address) {
    return new LedgerDatabase(address, Duration.ofSeconds(1), true, message -> {});
  }

  private LedgerDatabase(
      DatabaseAddress address, Duration patience, boolean interactive, Consumer<String> onWait) {
    this.address = address;
    this.waits = onWait;
    this.pool = connect(interactive);
    this.jdbi = configured(Jdbi.create(pool));
    this.retry =
        RetryPolicy.builder()
            .handleIf(LedgerDatabase::isTransient)
            .withBackoff(Duration.ofMillis(50), Duration.ofSeconds(2))
            .withMaxRetries(-1)
            .withMaxDuration(patience.plusMillis(100))
            .build();
    try {
      LedgerMigrations.apply(this, pool, onWait);
    } catch (RuntimeException e) {
      pool.close();
      throw e;
    }
  }

  private static Jdbi configured(Jdbi jdbi) {
    jdbi.getConfig(SqlStatements.class)
        .setUnusedBindingAllowed(true)
        .setTemplateEngine(TemplateEngine.NOP)
        .setSqlParser(new SqlParameterParser());
    jdbi.getConfig(StatementExceptions.class)
        .setMessageRendering(StatementExceptions.MessageRendering.NONE);
    return jdbi;
  }

  /** Initialises the libraries that connecting needs. It connects to nothing. */
  public static void warmUp() throws GeneralSecurityException {
    DriverManager.getDrivers();
    configured(Jdbi.create("jdbc:postgresql:"));
    Mac.getInstance("HmacSHA256");
    JfrSupport.isFlightRecorderAvailable();
  }

  private HikariDataSource connect(boolean interactive) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(address.url());
    config.setDriverClassName("org.postgresql.Driver");
    config.setUsername(address.user());
    config.setPassword(address.password().isEmpty() ? null : address.password());
    config.setMinimumIdle(1);
    config.setMaximumPoolSize(ProcessCapacity.ofThisProcess().ledgerConnections());
    config.setConnectionTimeout(5000);
    config.addDataSourceProperty("ApplicationName", "lading");
    config.addDataSourceProperty("tcpKeepAlive", "true");
    // After a failover that drops packets, the driver would wait for an answer for ever.
    config.addDataSourceProperty("socketTimeout", interactive ? "120" : "3600");
    config.addDataSourceProperty("targetServerType", "primary");
    config.setExceptionOverride(new ReadOnlyServerEviction());
    // A run's tables grow from nothing to millions of rows, so it keeps no plan for later.
    config.addDataSourceProperty("prepareThreshold", interactive ? "2" : "0");
    // A process that freezes in a transaction must not hold its locks for ever.
    config.setConnectionInitSql(
        "SET idle_in_transaction_session_timeout = '30s'; SET jit = off; SET TIME ZONE 'UTC'"
            + (interactive ? "; SET lock_timeout = '3s'" : ""));
    try {
      return new HikariDataSource(config);
    } catch (HikariPool.PoolInitializationException e) {
      String reason = LadingException.reason(e);
      throw new LedgerException(
          "Cannot connect to the database at %s: %s"
              .formatted(
                  address,
                  reason.contains("targetServerType: primary")
                      ? "only a read-only server answers. Name the primary in LADING_DB_URL."
                      : reason),
          e);
    }
  }

  /** A server that has become read-only keeps its connections open, so the pool must drop them. */
  private final class ReadOnlyServerEviction implements SQLExceptionOverride {
    @java.lang.Override
    public SQLExceptionOverride.Override adjudicate(SQLException failure) {
      if (READ_ONLY.equals(failure.getSQLState())) {
        pool.getHikariPoolMXBean().softEvictConnections();
      }
      return SQLExceptionOverride.Override.CONTINUE_EVICT;
    }
  }

  public DatabaseAddress address() {
    return address;
  }

  /** The work may run more than once, even after it has been committed. */
  public <T> T transaction(Function<Handle, T> work) {
    return statements(handle -> handle.inTransaction(work::apply));
  }

  /** The same, for statements that each stand alone. */
  public <T> T statements(Function<Handle, T> work) {
    try {
      return Failsafe.with(retry).get(() -> jdbi.withHandle(work::apply));
    } catch (JdbiException e) {
      if (e.getCause() instanceof SQLException sql && LOCK_TIMEOUT.equals(sql.getSQLState())) {
        throw new IngestionStateException(
            "A run is busy with this ingestion's ledger. Try again in a moment.");
      }
      throw failure("use", e);
    }
  }

  /**
   * Tries a statement once, for a figure that is not worth waiting out an outage or failing for.
   */
  public void ifReachable(Consumer<Handle> work) {
    try {
      jdbi.useHandle(work::accept);
    } catch (JdbiException e) {
      if (!isTransient(e)) {
        throw failure("use", e);
      }
    }
  }

  /** A transaction that has the ingestion to itself, but for claims and heartbeats. */
  public <T> T locked(long ingestionId, Function<Handle, T> work) {
    return transaction(
        handle -> {
          lock(handle, ingestionId);
          return work.apply(handle);
        });
  }

  /** A transaction that excludes {@link #locked}, and may run beside others like it. */
  public <T> T sharingLock(long ingestionId, Function<Handle, T> work) {
    return transaction(
        handle -> {
          try (WaitNotice unused = waitNotice()) {
            handle.execute("SELECT pg_advisory_xact_lock_shared(" + LOCK_QUEUE + ")", ingestionId);
            handle.execute("SELECT FROM ingestions WHERE id = ? FOR SHARE", ingestionId);
          }
          return work.apply(handle);
        });
  }

  /**
   * Takes the lock of {@link #locked} within {@link #stream}. From then on, a pause ends the
   * transaction.
   */
  public void lockInStream(Handle handle, long ingestionId) {
    handle.execute("SET LOCAL idle_in_transaction_session_timeout = '30s'");
    lock(handle, ingestionId);
  }

  private void lock(Handle handle, long ingestionId) {
    String lock = "SELECT id FROM ingestions WHERE id = ? FOR NO KEY UPDATE";
    if (handle.select(lock + " SKIP LOCKED", ingestionId).mapTo(Long.class).findOne().isEmpty()) {
      try (WaitNotice unused = waitNotice()) {
        handle.execute("SELECT pg_advisory_xact_lock(" + LOCK_QUEUE + ")", ingestionId);
        handle.select(lock, ingestionId).mapTo(Long.class).one();
      }
    }
  }

  private WaitNotice waitNotice() {
    return new WaitNotice(
        waits,
        "Waiting for another process that is changing this ingestion's ledger. If it is frozen, it loses its turn within 30 seconds.");
  }

  /** Hands over the rows of a large result without holding them all. It is never repeated. */
  public void stream(Consumer<Handle> work) {
    try {
      jdbi.useTransaction(
          handle -> {
            handle.execute("SET LOCAL idle_in_transaction_session_timeout = 0");
            work.accept(handle);
          });
    } catch (JdbiException e) {
      throw failure("read", e);
    }
  }

  /**
   * Does the work, unless another thread or process is doing work of that name. The work's own
   * transactions commit as usual.
   */
  public void unlessRunning(String name, Runnable work) {
    // Not withHandle, whose transaction the work would join.
    try (Handle lock = jdbi.open()) {
      lock.begin();
      try {
        lock.execute("SET LOCAL idle_in_transaction_session_timeout = 0");
        if (lock.select("SELECT pg_try_advisory_xact_lock(hashtext(?))", name)
            .mapTo(Boolean.class)
            .one()) {
          work.run();
        }
      } finally {
        lock.rollback();
      }
    } catch (JdbiException e) {
      throw failure("use", e);
    }
  }

  private LedgerException failure(String verb, JdbiException e) {
    if (e.getCause() instanceof SQLException sql && CHECK_VIOLATION.equals(sql.getSQLState())) {
      // The lines after the first have the row, which names a refused change of status.
      return new LedgerException(
          "The ledger refused a change, which is a fault of Lading's: "
              + StringUtils.normalizeSpace(sql.getMessage()),
          e);
    }
    return new LedgerException(
        "Cannot %s the database at %s: %s".formatted(verb, address, LadingException.reason(e)), e);
  }

  /** Whether the failure is the connection's or a race's, rather than the statement's. */
  private static boolean isTransient(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SQLTransientConnectionException
          || (cause instanceof SQLException sql
              && TRANSIENT_STATES.matcher(String.valueOf(sql.getSQLState())).matches())) {
        return true;
      }
    }
    return Arrays.stream(failure.getSuppressed()).anyMatch(LedgerDatabase::isTransient);
  }

  /** PostgreSQL's text cannot hold a NUL, and a file's content may. */
  public static String escapeNul(String text) {
    return text.replace("\0", "\\0");
  }

  @Override
  public void close() {
    pool.close();
  }
}
