package io.lading.table.catalog;

import io.lading.LadingException;
import io.lading.OutageException;
import io.lading.SpecException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.iceberg.CatalogProperties;
import org.apache.iceberg.IcebergBuild;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.catalog.ViewCatalog;
import org.apache.iceberg.exceptions.NoSuchViewException;
import org.apache.iceberg.io.ResolvingFileIO;
import org.apache.iceberg.spark.SparkCatalog;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/**
 * Lading's catalog in a Spark session. It connects only when a statement names a table, and keeps
 * no connection to PostgreSQL open, because Spark never closes a session's catalogs.
 */
public final class LazySparkCatalog extends SparkCatalog {
  @Override
  protected Catalog buildIcebergCatalog(String name, CaseInsensitiveStringMap options) {
    Map<String, String> properties = new HashMap<>(options.asCaseSensitiveMap());
    properties.put(PostgresCatalogPool.CONNECTS_FOR_EACH_CALL, "true");
    if (isOnServer()) {
      // A table's file access is broadcast with it, so it too must be a class that the server has.
      properties.put(CatalogProperties.FILE_IO_IMPL, ResolvingFileIO.class.getName());
    }
    CatalogConnection connection = new CatalogConnection(name, properties);
    return (Catalog)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {Catalog.class, SupportsNamespaces.class, ViewCatalog.class},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "name", "toString" -> name;
                  default -> opened(connection).call(catalog -> invoke(catalog, method, arguments));
                });
  }

  private static CatalogConnection opened(CatalogConnection connection) {
    requireServersIceberg();
    try {
      return connection.call(catalog -> connection);
    } catch (RuntimeException e) {
      throw new OutageException("Spark cannot open the catalog: " + LadingException.reason(e), e);
    }
  }

  private static @Nullable Object invoke(
      Catalog catalog, Method method, Object @Nullable [] arguments) {
    if (!method.getDeclaringClass().isInstance(catalog)) {
      return switch (method.getName()) {
        case "viewExists", "dropView" -> false;
        case "listViews" -> List.of();
        case "loadView" -> throw new NoSuchViewException("The catalog has no views");
        default ->
            throw new UnsupportedOperationException(
                "The catalog does not support " + method.getName());
      };
    }
    try {
      return method.invoke(catalog, arguments);
    } catch (ReflectiveOperationException e) {
      throw ExceptionUtils.asRuntimeException(Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  /** Whether Lading's jar was sent to a Spark Connect server. */
  private static boolean isOnServer() {
    return !LazySparkCatalog.class.getClassLoader().equals(SparkContext.class.getClassLoader());
  }

  /**
   * Iceberg broadcasts a table to its tasks, and Spark cannot give them a broadcast whose classes a
   * session has sent.
   */
  private static void requireServersIceberg() {
    if (isOnServer()
        && LazySparkCatalog.class.getClassLoader().equals(Catalog.class.getClassLoader())) {
      throw new SpecException(
          "The Spark Connect server lacks Iceberg, which it needs to use the catalog's tables. Start it with: --packages org.apache.iceberg:iceberg-spark-runtime-4.1_2.13:"
              + IcebergBuild.version());
    }
  }
}
