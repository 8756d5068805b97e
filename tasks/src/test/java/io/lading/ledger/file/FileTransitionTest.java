package io.lading.ledger.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.ledger.db.DatabaseAddress;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.db.LedgerException;
import io.lading.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileTransitionTest {
  private static DatabaseAddress address;
  private static LedgerDatabase database;

  @BeforeAll
  static void connect() {
    address = TestPostgres.withLedger();
    database = new LedgerDatabase(address, Duration.ofSeconds(20));
    execute(
        "INSERT INTO ingestions (name, table_name, source_path, spec) VALUES ('a', 'a.a', '/a', '{}')");
  }

  @AfterAll
  static void disconnect() {
    database.close();
    TestPostgres.drop(address);
  }

  @BeforeEach
  void emptyTheLedger() {
    execute("DELETE FROM processed_files");
  }

  @Test
  void aFileGoesFromPendingToSuccess() {
    addFile("a", "PENDING");
    List<String> seen = new ArrayList<>();

    for (FileTransition step :
        List.of(FileTransition.CLAIM, FileTransition.STAGE, FileTransition.PUBLISH)) {
      apply(step);
      seen.addAll(statuses());
    }

    assertThat(seen).containsExactly("PROCESSING", "STAGED", "SUCCESS");
  }

  @ParameterizedTest
  @CsvSource({
    "CLAIM, SUCCESS",
    "CLAIM, PROCESSING",
    "STAGE, PENDING",
    "PUBLISH, PENDING",
    "PUBLISH, PROCESSING",
    "FAIL_CLAIMED, SUCCESS",
    "RELEASE, STAGED",
    "REJECT, FAILED",
    "RETRY, SUCCESS",
    "RETRY, PERMANENTLY_SKIPPED"
  })
  void anIllegalTransitionIsRefused(FileTransition transition, String status) {
    addFile("a", status);

    assertThatThrownBy(() -> apply(transition))
        .isInstanceOf(LedgerException.class)
        .hasMessageContaining(transition + " is not allowed from " + status);
    assertThat(statuses()).containsExactly(status);
  }

  @Test
  void oneFileInTheWrongStatusLeavesAllOthersUnchanged() {
    addFile("a", "STAGED");
    addFile("b", "FAILED");
    addFile("c", "STAGED");

    assertThatThrownBy(() -> apply(FileTransition.PUBLISH))
        .hasMessageContaining("PUBLISH is not allowed from FAILED");
    assertThat(statuses()).containsExactly("STAGED", "FAILED", "STAGED");
  }

  @Test
  void aFileThatIsRequeuedWhileStagedIsQueuedOnceItIsPublished() {
    addFile("a", "STAGED");

    execute(FileTransition.REQUEUE.update(FileRequeuer.START_OVER));
    assertThat(statuses()).containsExactly("STAGED");

    apply(FileTransition.PUBLISH);
    assertThat(statuses()).containsExactly("PENDING");
  }

  @Test
  void noOtherClassSetsAFilesStatus() throws IOException {
    // An UPDATE or an INSERT that names the status before its first WHERE, FROM or SELECT.
    Pattern setsStatus =
        Pattern.compile(
            "(?is)(UPDATE|INTO)\\s+processed_files\\b(?:(?!\\b(WHERE|FROM|SELECT)\\b)[^;])*?(?<![.\\w])status\\s*[=,)]"
                + "|INTO\\s+processed_files\\b[^;]*?DO UPDATE\\s+SET\\b");
    assertThat("UPDATE processed_files f SET reload = true, status = 'PENDING' WHERE id = 1")
        .containsPattern(setsStatus);
    List<Path> sources;
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      sources = files.filter(Files::isRegularFile).toList();
    }

    assertThat(sources)
        .isNotEmpty()
        .filteredOn(file -> !file.endsWith("FileTransition.java"))
        .allSatisfy(file -> assertThat(file).content().doesNotContainPattern(setsStatus));
  }

  private static void addFile(String path, String status) {
    execute(
        """
        INSERT INTO processed_files (ingestion_id, file_path, status, file_size_bytes, file_modified_at,
                                     file_etag, listed_at, claimed_generation)
        SELECT id, ?, ?, 0, now(), '', now(), 1 FROM ingestions
        """,
        path,
        status);
  }

  private static void apply(FileTransition transition) {
    execute(transition.update("processed_at = now()"));
  }

  private static void execute(String sql, Object... values) {
    database.transaction(handle -> handle.execute(sql, values));
  }

  private static List<String> statuses() {
    return database.transaction(
        handle ->
            handle
                .select("SELECT status FROM processed_files ORDER BY file_path")
                .mapTo(String.class)
                .list());
  }
}
