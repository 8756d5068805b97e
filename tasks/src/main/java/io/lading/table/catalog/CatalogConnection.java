package io.lading.table.catalog;

import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import org.apache.commons.io.IOUtils;
import org.apache.iceberg.CatalogUtil;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.exceptions.ForbiddenException;
import org.apache.iceberg.exceptions.NotAuthorizedException;
import org.apache.iceberg.exceptions.RESTException;
import org.apache.iceberg.jdbc.UncheckedSQLException;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.glue.model.AccessDeniedException;

/**
 * Opens the catalog on first use, and signs in again when a REST catalog refuses the token. Iceberg
 * stops renewing a token for good after one failed renewal, and never replaces a revoked one.
 */
public final class CatalogConnection implements Closeable {
  /** It need not exist. */
  private static final Namespace PROBE = Namespace.of("lading_health");

  private final String name;
  private final Map<String, String> properties;
  private @Nullable Catalog current;

  /** Stays open until the next is replaced, because its tables may still be writing data files. */
  private @Nullable Catalog replaced;

  public CatalogConnection(String name, Map<String, String> properties) {
    this.name = name;
    this.properties = Map.copyOf(properties);
  }

  /** The work may run twice. */
  public <T> T call(Function<Catalog, T> work) {
    Catalog catalog = current();
    try {
      return work.apply(catalog);
    } catch (RuntimeException e) {
      if (!refusesToken(e)) {
        throw e;
      }
      return signInAgain(catalog, work);
    }
  }

  /** One thread at a time, so that all that were refused share one new token. */
  private synchronized <T> T signInAgain(Catalog refused, Function<Catalog, T> work) {
    if (!refused.equals(current)) {
      return work.apply(current());
    }
    Catalog fresh = open();
    try {
      // Only a new token that helps takes the place of the old one.
      T result = work.apply(fresh);
      closeQuietly(replaced);
      replaced = refused;
      current = fresh;
      return result;
    } catch (RuntimeException e) {
      closeQuietly(fresh);
      throw e;
    }
  }

  /** Throws unless the catalog answers one small request, and accepts the credentials. */
  public void ping() {
    call(
        catalog -> {
          try {
            return catalog instanceof SupportsNamespaces namespaces
                ? namespaces.namespaceExists(PROBE)
                : catalog.tableExists(TableIdentifier.of(PROBE, "probe"));
          } catch (ForbiddenException | AccessDeniedException onlyOwnNamespacesAllowed) {
            return false;
          }
        });
  }

  /** The REST specification's status for an expired token is 419, which has no exception type. */
  private static boolean refusesToken(RuntimeException e) {
    return e instanceof NotAuthorizedException
        || e instanceof ForbiddenException
        || (e instanceof RESTException && String.valueOf(e.getMessage()).contains("(code: 419,"));
  }

  private synchronized Catalog current() {
    if (current == null) {
      current = open();
    }
    return current;
  }

  private Catalog open() {
    // Two first starts race to make the JDBC catalog's own tables.
    return Failsafe.with(
            RetryPolicy.builder()
                .handle(UncheckedSQLException.class)
                .withDelay(Duration.ofMillis(200))
                .withMaxRetries(3)
                .build())
        .get(
            () ->
                PostgresCatalogPool.serves(properties)
                    ? PostgresCatalogPool.openCatalog(name, properties)
                    : CatalogUtil.buildIcebergCatalog(name, properties, null));
  }

  private static void closeQuietly(@Nullable Catalog catalog) {
    if (catalog instanceof Closeable open) {
      IOUtils.closeQuietly(open);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    closeQuietly(replaced);
    if (current instanceof Closeable open) {
      open.close();
    }
  }
}
