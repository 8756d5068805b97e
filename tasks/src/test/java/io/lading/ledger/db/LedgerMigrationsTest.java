package io.lading.ledger.db;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.spec.SpecDocument;
import io.lading.testing.TestLake;
import io.lading.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.iceberg.inmemory.InMemoryFileIO;
import org.apache.iceberg.jdbc.JdbcCatalog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LedgerMigrationsTest {
  @RegisterExtension final TestLake lake = new TestLake();

  private static void migrate(DatabaseAddress database, int version) {
    org.flywaydb.core.Flyway.configure()
        .dataSource(database.url(), database.user(), database.password())
        .table("lading_migrations")
        .locations("classpath:io/lading/ledger/migrations")
        .target(Integer.toString(version))
        .load()
        .migrate();
  }

  /** Has Iceberg itself create the catalog's tables. */
  private void createCatalog(DatabaseAddress database, String schemaVersion) throws IOException {
    Map<String, String> properties = new HashMap<>(database.asCatalogProperties());
    properties.put("warehouse", lake.root.toString());
    properties.put("io-impl", InMemoryFileIO.class.getName());
    properties.put("jdbc.schema-version", schemaVersion);
    try (JdbcCatalog catalog = new JdbcCatalog()) {
      catalog.initialize("lading", properties);
    }
  }

  private DatabaseAddress databaseWithSchemas() {
    DatabaseAddress database = TestPostgres.empty();
    lake.useLedger(database);
    lake.sql("CREATE SCHEMA a; CREATE SCHEMA b");
    lake.numbers("a.json", 1);
    return database;
  }

  private List<String> schemasWith(String column) {
    return lake.select(
        "SELECT table_schema FROM information_schema.columns WHERE table_name = 'iceberg_tables' AND column_name = '%s' ORDER BY 1"
            .formatted(column));
  }

  @Test
  void twoLedgersInOneDatabaseEachHaveACatalog() {
    DatabaseAddress database = databaseWithSchemas();
    for (String schema : List.of("a", "b")) {
      new LedgerDatabase(TestPostgres.inSchemas(database, schema), Duration.ZERO).close();
    }
    assertThat(schemasWith("iceberg_type")).containsExactly("a", "b");

    for (String schema : List.of("a", "b")) {
      lake.environment.put("LADING_WAREHOUSE", lake.root.resolve(schema).toString());
      lake.useLedger(TestPostgres.inSchemas(database, schema));
      assertThat(lake.load().files()).isEqualTo(1);
      lake.assertHolds(1);
    }
  }

  @Test
  void aCatalogMayHaveAnotherSchemaOfTheLedgersDatabase() {
    DatabaseAddress database = databaseWithSchemas();
    lake.environment.put("LADING_CATALOG_URI", TestPostgres.inSchemas(database, "b").url());
    lake.environment.put("LADING_CATALOG_JDBC_USER", database.user());
    lake.environment.put("LADING_CATALOG_JDBC_PASSWORD", database.password());

    lake.load();

    assertThat(lake.select("SELECT table_name FROM b.iceberg_tables")).containsExactly("events");
  }

  @ParameterizedTest
  @CsvSource({"V0, a", "V1, a", "V0, b", "V1, b"})
  void aCatalogOnTheSearchPathIsKept(String version, String schema) throws IOException {
    DatabaseAddress database = databaseWithSchemas();
    DatabaseAddress ledger = TestPostgres.inSchemas(database, "a,b");
    migrate(ledger, 7);
    createCatalog(TestPostgres.inSchemas(database, schema), version);
    lake.useLedger(ledger);

    lake.load();

    lake.assertHolds(1);
    assertThat(schemasWith("table_name")).containsExactly(schema);
  }

  @Test
  void aCatalogOfTheOlderVersionInAnotherSchemaIsNotTakenForANewerOne() throws IOException {
    DatabaseAddress database = databaseWithSchemas();
    createCatalog(TestPostgres.inSchemas(database, "b"), "V0");

    new LedgerDatabase(TestPostgres.inSchemas(database, "a"), Duration.ZERO).close();

    assertThat(schemasWith("table_name")).containsExactly("a", "b");
    assertThat(schemasWith("iceberg_type")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "alerts     | CREATE TABLE alerts (n int)",
        "total_run  | CREATE FUNCTION total_run() RETURNS int RETURN 1",
        "deliveries | CREATE TYPE deliveries AS ENUM ('late')"
      })
  void aNameThatIsTakenLeavesNoHalfLedgerAndTheRemedyWorks(String name, String theirs) {
    DatabaseAddress database = databaseWithSchemas();
    lake.sql(theirs);

    assertThat(lake.ingest().expecting(1).err())
        .contains(name, "already exists", "CREATE SCHEMA lading", "currentSchema=lading");

    assertThat(lake.select("SELECT to_regclass('ingestions')")).containsOnlyNulls();
    lake.sql("CREATE SCHEMA lading");
    lake.useLedger(TestPostgres.inSchemas(database, "lading"));
    assertThat(lake.load().files()).isEqualTo(1);
  }

  @Test
  void aLedgerInUseIsNotToldToStartAgainElsewhere() {
    migrate(databaseWithSchemas(), 3);
    lake.sql("CREATE TABLE deliveries (n int)");
    lake.sql(
        "INSERT INTO ingestions (name, table_name, source_path, spec) VALUES ('a', 'a.b', '/', '{}')");

    assertThat(lake.ingest().expecting(1).err()).contains("Rename").doesNotContain("currentSchema");

    assertThat(lake.select("SELECT max(version) FROM lading_migrations")).containsExactly("3");
  }

  @Test
  void aLedgerOfTheFirstVersionStillKnowsItsFiles() throws IOException {
    Path file = lake.numbers("old.json", 1);
    DatabaseAddress first = TestPostgres.empty();
    migrate(first, 1);
    lake.useLedger(first);
    lake.sql(
        "INSERT INTO ingestions (name, table_name, source_path, spec) VALUES ('%s', '%1$s', '%s', '%s')"
            .formatted(
                TestLake.NAME,
                lake.source,
                SpecDocument.of(lake.source.toString(), TestLake.NAME).validate().json()));
    lake.sql(
        """
        INSERT INTO processed_files (ingestion_id, file_path, file_size_bytes, file_modified_at, file_etag,
                                     status, listed_at, records_ingested)
        VALUES (1, '%s', 8, now(), '8-%s', 'SUCCESS', now(), 1)
        """
            .formatted(file, Files.getLastModifiedTime(file).to(TimeUnit.NANOSECONDS)));
    lake.numbers("new.json", 2);

    assertThat(lake.load().files()).isEqualTo(1);

    assertThat(lake.numbers()).containsExactly(2L);
    assertThat(lake.file("old.json").path("records_in_table").asInt()).isEqualTo(1);
    assertThat(lake.select("SELECT files_loaded FROM ingestion_health")).containsExactly("2");
    assertThat(lake.select("SELECT max(version::integer) FROM lading_migrations"))
        .containsExactly(Integer.toString(LedgerMigrations.LATEST));
  }
}
