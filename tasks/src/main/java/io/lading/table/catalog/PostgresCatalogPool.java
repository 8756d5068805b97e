package io.lading.table.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.Properties;
import org.apache.commons.io.IOUtils;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.jdbc.JdbcCatalog;
import org.apache.iceberg.jdbc.JdbcClientPool;
import org.apache.iceberg.jdbc.UncheckedInterruptedException;
import org.apache.iceberg.jdbc.UncheckedSQLException;
import org.apache.iceberg.util.PropertyUtil;

/**
 * The connections of a JDBC catalog in PostgreSQL. It leaves a server that has become read-only
 * even for reading, because after a failover that server shows old commits as the latest.
 */
final class PostgresCatalogPool extends JdbcClientPool {
  static final String CONNECTS_FOR_EACH_CALL = "lading.connects-for-each-call";

  private static final String TABLES = "/io/lading/ledger/migrations/V8__catalog_tables.sql";
  private static final String READ_ONLY = "25006";

  private final String uri;
  private final Properties login = new Properties();
  private final boolean needsPrimary;
  private final boolean connectsForEachCall;

  private PostgresCatalogPool(String uri, Map<String, String> properties) {
    super(uri, properties);
    this.uri = uri;
    this.login.putAll(PropertyUtil.propertiesWithPrefix(properties, "jdbc."));
    this.connectsForEachCall = properties.containsKey(CONNECTS_FOR_EACH_CALL);
    // The driver prefers the URL's parameter to the property.
    this.needsPrimary =
        uri.contains("targetServerType=")
            ? uri.contains("targetServerType=primary")
            : "primary".equals(properties.get("jdbc.targetServerType"));
  }

  static boolean serves(Map<String, String> properties) {
    return "jdbc".equals(properties.get("type")) && uri(properties).startsWith("jdbc:postgresql:");
  }

  static Catalog openCatalog(String name, Map<String, String> properties) {
    PostgresCatalogPool pool = new PostgresCatalogPool(uri(properties), properties);
    try {
      if (PropertyUtil.propertyAsBoolean(properties, "jdbc.init-catalog-tables", true)) {
        pool.createMissingTables();
      }
      JdbcCatalog catalog = new JdbcCatalog(null, unused -> pool, true);
      catalog.initialize(name, properties);
      return catalog;
    } catch (RuntimeException e) {
      pool.close();
      throw e;
    }
  }

  private static String uri(Map<String, String> properties) {
    return properties.getOrDefault("uri", "");
  }

  /** Iceberg would not, if any other schema of the database has them. */
  private void createMissingTables() {
    try {
      run(
          connection -> {
            try (Statement statement = connection.createStatement()) {
              return isTrue(connection, "to_regclass('iceberg_tables') IS NULL")
                  && statement.execute(script());
            }
          });
    } catch (SQLException e) {
      throw new UncheckedSQLException(e, "Cannot create the catalog's tables");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UncheckedInterruptedException(e, "Interrupted while opening the catalog");
    }
  }

  private static String script() {
    try {
      return IOUtils.resourceToString(TABLES, UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public <R> R run(Action<R, Connection, SQLException> action, boolean retry)
      throws SQLException, InterruptedException {
    Action<R, Connection, SQLException> onPrimary =
        connection -> {
          if (needsPrimary
              && isTrue(connection, "current_setting('transaction_read_only') = 'on'")) {
            throw new SQLException("its PostgreSQL server is read-only", READ_ONLY);
          }
          return action.run(connection);
        };
    if (!connectsForEachCall) {
      return super.run(onPrimary, retry);
    }
    try (Connection connection = newClient()) {
      return onPrimary.run(connection);
    }
  }

  /**
   * On a Spark server, JDBC finds a driver that was sent there only for a caller that was sent with
   * it.
   */
  @Override
  protected Connection newClient() {
    try {
      Class.forName("org.postgresql.Driver");
      return DriverManager.getConnection(uri, login);
    } catch (SQLException e) {
      throw new UncheckedSQLException(e, "Failed to connect: %s", uri);
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  private static boolean isTrue(Connection connection, String condition) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("SELECT " + condition)) {
      return row.next() && row.getBoolean(1);
    }
  }
}
