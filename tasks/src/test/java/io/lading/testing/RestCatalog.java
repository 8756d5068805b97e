package io.lading.testing;

import io.lading.ledger.db.DatabaseAddress;
import java.util.Map;

/** Iceberg's REST server, which keeps a catalog for each warehouse. */
public final class RestCatalog {
  public static final int PORT = FaultProxy.freePort();
  public static final String TOKEN = "test-token";

  static {
    DatabaseAddress database = TestPostgres.empty();
    TestServers.start(
        "rest-catalog",
        PORT,
        Map.of("PGPASSWORD", database.password()),
        TestServers.java(
            "org.apache.iceberg.rest.RestCatalogs", "" + PORT, database.url(), database.user()));
  }

  private RestCatalog() {}

  /** An error as a REST catalog sends it in answer to this request. */
  public static FaultProxy.Fault error(String request, int status) {
    return FaultProxy.http(
        status,
        "Content-Type: application/json",
        request.startsWith("HEAD")
            ? ""
            : "{\"error\":{\"message\":\"Refused\",\"type\":\"Refused\",\"code\":%s}}"
                .formatted(status));
  }

  /** Gives the lake a new catalog here. Only the server knows where the warehouse is. */
  public static void serve(TestLake lake) {
    lake.environment.putAll(
        Map.of(
            "LADING_CATALOG_TYPE",
            "rest",
            "LADING_CATALOG_URI",
            "http://127.0.0.1:" + PORT,
            "LADING_CATALOG_TOKEN",
            TOKEN,
            "LADING_CATALOG_HEADER_WAREHOUSE",
            lake.environment.remove("LADING_WAREHOUSE")));
  }
}
