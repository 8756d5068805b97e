package io.lading.relocate;

import io.lading.LadingException;
import io.lading.table.Warehouse;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.apache.iceberg.ClientPool;
import org.apache.iceberg.jdbc.JdbcClientPool;
import org.apache.iceberg.util.PropertyUtil;
import org.jspecify.annotations.Nullable;

/**
 * Reads and changes where a JDBC catalog finds its tables and views. Iceberg's own way to do that
 * is a commit, which reads the old metadata file and deletes older ones, in the original's
 * warehouse.
 */
final class CatalogEntries implements AutoCloseable {
  /** A table or a view. */
  record CatalogEntry(
      String catalog, String namespace, String table, String metadata, @Nullable String previous) {
    String name() {
      return namespace.isEmpty() ? table : namespace + "." + table;
    }
  }

  private final @Nullable JdbcClientPool connections;

  /** A catalog of another kind has no entries here: its server says where its tables are. */
  CatalogEntries(Warehouse warehouse) {
    Map<String, String> spark = warehouse.sparkSettings();
    Map<String, String> properties =
        PropertyUtil.propertiesWithPrefix(
            spark, "spark.sql.catalog." + spark.get("spark.sql.defaultCatalog") + ".");
    String uri = properties.getOrDefault("uri", "");
    this.connections = uri.startsWith("jdbc:") ? new JdbcClientPool(1, uri, properties) : null;
  }

  List<CatalogEntry> all() {
    return run(
        connection -> {
          List<CatalogEntry> entries = new ArrayList<>();
          if (!hasTable(connection, "iceberg_tables")) {
            return entries;
          }
          try (PreparedStatement select =
                  connection.prepareStatement(
                      """
                      SELECT catalog_name, table_namespace, table_name, metadata_location, previous_metadata_location
                      FROM iceberg_tables ORDER BY 1, 2, 3
                      """);
              ResultSet row = select.executeQuery()) {
            while (row.next()) {
              entries.add(
                  new CatalogEntry(
                      row.getString(1),
                      row.getString(2),
                      row.getString(3),
                      row.getString(4),
                      row.getString(5)));
            }
          }
          return entries;
        });
  }

  void move(CatalogEntry entry, UnaryOperator<String> location) {
    List<Integer> changed =
        run(
            connection -> {
              try (PreparedStatement update =
                  connection.prepareStatement(
                      """
                      UPDATE iceberg_tables SET metadata_location = ?, previous_metadata_location = ?
                      WHERE catalog_name = ? AND table_namespace = ? AND table_name = ? AND metadata_location = ?
                      """)) {
                update.setString(1, location.apply(entry.metadata()));
                update.setString(
                    2, entry.previous() == null ? null : location.apply(entry.previous()));
                update.setString(3, entry.catalog());
                update.setString(4, entry.namespace());
                update.setString(5, entry.table());
                update.setString(6, entry.metadata());
                return List.of(update.executeUpdate());
              }
            });
    if (changed.contains(0)) {
      throw new LadingException(
          "Somebody changed the table %s meanwhile. Stop what writes to it, and relocate again."
              .formatted(entry.name()));
    }
  }

  private static boolean hasTable(Connection connection, String name) throws SQLException {
    try (ResultSet tables = connection.getMetaData().getTables(null, null, name, null)) {
      return tables.next();
    }
  }

  private <T> List<T> run(ClientPool.Action<List<T>, Connection, SQLException> work) {
    try {
      return connections == null ? List.of() : Objects.requireNonNull(connections.run(work));
    } catch (SQLException | RuntimeException e) {
      throw new LadingException("Cannot use the catalog: " + LadingException.reason(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LadingException("Cannot use the catalog: it was interrupted.", e);
    }
  }

  @Override
  public void close() {
    if (connections != null) {
      connections.close();
    }
  }
}
