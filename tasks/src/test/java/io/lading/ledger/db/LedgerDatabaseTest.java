package io.lading.ledger.db;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.ledger.report.ApiReports;
import io.lading.settings.Settings;
import io.lading.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LedgerDatabaseTest {
  @ParameterizedTest
  @CsvSource({
    "postgresql://ada:p%40ss+w@db:5433/lake, jdbc:postgresql://db:5433/lake, p@ss+w",
    "jdbc:postgresql://db:5432/lake?user=ada&password=p@ss, jdbc:postgresql://db:5432/lake, p@ss",
    "postgres://ada:p@ss/w@db/lake?sslmode=require, jdbc:postgresql://db/lake?sslmode=require, p@ss/w",
    "postgres://ada:pw@db/lake?channel_binding=require&connect_timeout=5, jdbc:postgresql://db/lake?channelBinding=require&connectTimeout=5, pw",
    "jdbc:postgresql://db/lake?user=ada&password=secret&ssl=true, jdbc:postgresql://db/lake?ssl=true, secret"
  })
  void thePasswordIsTakenOutOfTheUrl(String given, String url, String password) {
    DatabaseAddress address =
        DatabaseAddress.of(new Settings(Map.of("LADING_DB_URL", given))).orElseThrow();

    assertThat(address).isEqualTo(new DatabaseAddress(url, "ada", password));
    assertThat(address.toString()).doesNotContain(password);
  }

  @Test
  void theLatestMigrationIsTheOneThatStartUpExpects() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("../sql"))) {
      assertThat(
              files
                  .mapToInt(
                      file ->
                          Integer.parseInt(file.getFileName().toString().replaceAll("^V|__.*", "")))
                  .max())
          .hasValue(LedgerMigrations.LATEST);
    }
  }

  @Test
  void firstStartsAtOnceMigrateADatabaseThatHasOtherTables() {
    DatabaseAddress address = TestPostgres.empty();
    TestPostgres.connect(address)
        .useHandle(handle -> handle.execute("CREATE TABLE theirs (n int)"));

    Stream.generate(
            () ->
                CompletableFuture.runAsync(
                    () -> new LedgerDatabase(address, Duration.ZERO).close(),
                    task -> new Thread(task).start()))
        .limit(3)
        .toList()
        .forEach(CompletableFuture::join);

    long files =
        TestPostgres.connect(address)
            .withHandle(
                handle ->
                    handle.select("SELECT count(*) FROM processed_files").mapTo(Long.class).one());
    assertThat(files).isZero();
  }

  @Test
  void aWriteOnAConnectionThatHasBecomeReadOnlyIsRepeatedOnANewOne() {
    try (LedgerDatabase database =
        new LedgerDatabase(TestPostgres.withLedger(), Duration.ofSeconds(20))) {
      // The pool gives a thread the connection that it had last.
      database.statements(handle -> handle.execute("SET default_transaction_read_only = on"));

      int rows = database.transaction(handle -> handle.execute("CREATE TABLE t AS SELECT 1"));

      assertThat(rows).isEqualTo(1);
    }
  }

  @Test
  void aDatabaseThatCanOnlyBeReadFailsTheHealthCheck() {
    DatabaseAddress address = TestPostgres.withLedger();
    String readOnly = "&targetServerType=any&options=-c%20default_transaction_read_only=on";
    try (LedgerDatabase database =
        new LedgerDatabase(
            new DatabaseAddress(address.url() + readOnly, address.user(), address.password()),
            Duration.ZERO)) {
      assertThatThrownBy(new ApiReports(database)::ping).hasMessageContaining("read-only");
    }
  }

  @Test
  void aLedgerOfALaterVersionIsLeftAlone() {
    DatabaseAddress address = TestPostgres.withLedger();
    TestPostgres.connect(address)
        .useHandle(
            handle ->
                handle.execute("UPDATE lading_migrations SET version = '99' WHERE version = '1'"));

    assertThatThrownBy(() -> new LedgerDatabase(address, Duration.ZERO))
        .hasMessageContaining("Upgrade Lading");
  }
}
