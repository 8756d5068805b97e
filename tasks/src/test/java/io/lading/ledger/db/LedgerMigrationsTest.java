package io.lading.ledger.db;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.spec.SpecDocument;
import io.lading.testing.TestLake;
import io.lading.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class LedgerMigrationsTest {
  @RegisterExtension final TestLake lake = new TestLake();

  @Test
  void aLedgerOfTheFirstVersionStillKnowsItsFiles() throws IOException {
    Path file = lake.numbers("old.json", 1);
    DatabaseAddress first = TestPostgres.empty();
    org.flywaydb.core.Flyway.configure()
        .dataSource(first.url(), first.user(), first.password())
        .table("lading_migrations")
        .locations("classpath:io/lading/ledger/migrations")
        .target("1")
        .load()
        .migrate();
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
