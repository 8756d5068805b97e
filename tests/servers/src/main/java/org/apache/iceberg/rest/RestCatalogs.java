package org.apache.iceberg.rest;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.CatalogUtil;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.Namespace;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.exceptions.NoSuchNamespaceException;
import org.apache.iceberg.inmemory.InMemoryFileIO;
import org.apache.iceberg.rest.credentials.ImmutableCredential;
import org.apache.iceberg.rest.requests.CreateNamespaceRequest;
import org.apache.iceberg.rest.responses.LoadTableResponse;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.server.Server;

/**
 * Iceberg's reference REST server on loopback, with a JDBC catalog behind it for each value of the
 * header {@code warehouse}. Its arguments are the port, and a database's URL and user. It is in
 * Iceberg's package because the server's routes are not public.
 */
public final class RestCatalogs extends HttpServlet {
  private static final long serialVersionUID = 1;

  private final transient Map<String, RESTCatalogServlet> catalogs = new ConcurrentHashMap<>();
  private final transient Map<String, String> database;

  private RestCatalogs(Map<String, String> database) {
    this.database = database;
  }

  public static void main(String[] args) throws Exception {
    ServletContextHandler context = new ServletContextHandler();
    context.addServlet(
        new RestCatalogs(
            Map.of(
                "uri",
                args[1],
                "jdbc.user",
                args[2],
                "jdbc.password",
                System.getenv("PGPASSWORD"))),
        "/*");
    Server server = new Server(new InetSocketAddress("127.0.0.1", Integer.parseInt(args[0])));
    server.setHandler(context);
    server.start();
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws ServletException, IOException {
    if (!String.valueOf(request.getHeader("Authorization")).matches("Bearer test-token(-\\d+)?")) {
      response.setStatus(401);
      response
          .getWriter()
          .write(
              "{\"error\":{\"message\":\"Bad"
                  + " token\",\"type\":\"NotAuthorizedException\",\"code\":401}}");
      return;
    }
    catalogs.computeIfAbsent(request.getHeader("warehouse"), this::open).service(request, response);
  }

  private RESTCatalogServlet open(String warehouse) {
    Map<String, String> properties = new HashMap<>(database);
    properties.putAll(Map.of("type", "jdbc", "warehouse", warehouse, "clients", "1"));
    boolean inS3 = warehouse.startsWith("s3://");
    if (inS3) {
      properties.put("io-impl", InMemoryFileIO.class.getName());
    }
    Catalog catalog = CatalogUtil.buildIcebergCatalog(warehouse, properties, new Configuration());
    return new RESTCatalogServlet(inS3 ? new Vending(catalog) : new RequiringParents(catalog));
  }

  /** Like Polaris, it creates a namespace only in a parent that was created before. */
  private static final class RequiringParents extends RESTCatalogAdapter {
    private final SupportsNamespaces namespaces;

    RequiringParents(Catalog catalog) {
      super(catalog);
      this.namespaces = (SupportsNamespaces) catalog;
    }

    @Override
    public <T extends RESTResponse> T handleRequest(
        Route route,
        Map<String, String> variables,
        HTTPRequest request,
        Class<T> type,
        Consumer<Map<String, String>> headers) {
      if (request.body() instanceof CreateNamespaceRequest create) {
        String[] levels = create.namespace().levels();
        Namespace parent = Namespace.of(Arrays.copyOf(levels, levels.length - 1));
        if (!parent.isEmpty() && !namespaces.namespaceExists(parent)) {
          throw new NoSuchNamespaceException("Parent namespace does not exist: %s", parent);
        }
      }
      return super.handleRequest(route, variables, request, type, headers);
    }
  }

  /** Hands out the S3 server's keys with each table, and in the current field alone. */
  private static final class Vending extends RESTCatalogAdapter {
    Vending(Catalog catalog) {
      super(catalog);
    }

    @Override
    public <T extends RESTResponse> T handleRequest(
        Route route,
        Map<String, String> variables,
        HTTPRequest request,
        Class<T> type,
        Consumer<Map<String, String>> headers) {
      T response = super.handleRequest(route, variables, request, type, headers);
      if (!(response instanceof LoadTableResponse table)) {
        return response;
      }
      return type.cast(
          LoadTableResponse.builder()
              .withTableMetadata(table.tableMetadata())
              .addCredential(
                  ImmutableCredential.builder()
                      .prefix("s3://")
                      .putConfig("s3.access-key-id", "test-access")
                      .putConfig("s3.secret-access-key", "test-secret")
                      .build())
              .build());
    }
  }
}
