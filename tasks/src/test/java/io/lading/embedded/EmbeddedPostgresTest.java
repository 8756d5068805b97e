package io.lading.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.cli.Lading;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.testing.CommandResult;
import io.lading.testing.JavaProcess;
import io.lading.testing.TestPostgres;
import io.lading.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class EmbeddedPostgresTest {
  @TempDir static Path folder;

  private final Path home = folder.resolve("a home");
  private final Map<String, String> environment = Map.of("LADING_HOME", home.toString());

  private Optional<ProcessHandle> server() {
    String data = home.resolve("postgres/data").toString();
    return ProcessHandle.allProcesses()
        .filter(
            process -> process.info().commandLine().orElse("").contains("/bin/postgres -D " + data))
        .findAny();
  }

  private JavaProcess ingest(String table) {
    return JavaProcess.start(
        environment, Lading.class, "ingest", "../examples/events", "--table", table, "--json");
  }

  @Test
  void itIsDurableAndPrivate() throws IOException {
    try (EmbeddedPostgres postgres = EmbeddedPostgres.join(home)) {
      DatabaseAddress address = postgres.address();
      List<String> settings =
          TestPostgres.connect(address)
              .withHandle(
                  handle ->
                      handle
                          .select(
                              "SELECT setting FROM pg_settings WHERE name IN ('fsync', 'listen_addresses', 'synchronous_commit') ORDER BY name")
                          .mapTo(String.class)
                          .list());

      assertThat(settings).containsExactly("on", "127.0.0.1", "on");
      assertThatThrownBy(
              () ->
                  TestPostgres.connect(new DatabaseAddress(address.url(), address.user(), "guess"))
                      .open())
          .hasMessageContaining("password");
      assertThat(Files.getPosixFilePermissions(home.resolve("postgres")))
          .isEqualTo(PosixFilePermissions.fromString("rwx------"));
      assertThat(server()).isPresent();
    }
    Waiting.until("the server has gone", () -> server().isEmpty());
    assertThat(Files.readString(Path.of("../pom.xml")))
        .contains("<postgres.binaries.version>" + PostgresBinaries.VERSION + "<");
  }

  @Test
  void commandsAtOnceShareItAndTheLastStopsIt() {
    List<JavaProcess> commands =
        List.of(ingest("demo.shared"), ingest("demo.shared"), ingest("demo.other"));
    commands.forEach(command -> command.await().expecting(0));

    assertThat(home.resolve("postgres/data/postmaster.pid")).doesNotExist();
    assertThat(
            CommandResult.by(environment, "show", "demo.shared", "--all", "--format", "jsonl")
                .out())
        .hasLineCount(120);
  }

  @Test
  void aKilledCommandLeavesNoServerBehind() {
    try (JavaProcess command = ingest("demo.killed")) {
      Waiting.until("the server runs", () -> server().isPresent());
      command.process().destroyForcibly();
    }
    Waiting.until("the server has gone", () -> server().isEmpty());

    ingest("demo.killed").await().expecting(0);
    assertThat(
            CommandResult.by(environment, "show", "demo.killed", "--all", "--format", "jsonl")
                .out())
        .hasLineCount(120);
  }

  @Test
  void whatWasCommittedOutlivesAKilledServer() {
    try (EmbeddedPostgres postgres = EmbeddedPostgres.join(home)) {
      TestPostgres.connect(postgres.address())
          .useHandle(handle -> handle.execute("CREATE TABLE kept AS SELECT 7 AS n"));
      server().orElseThrow().destroyForcibly();
      Waiting.until("the server has gone", () -> server().isEmpty());
    }
    try (EmbeddedPostgres postgres = EmbeddedPostgres.join(home)) {
      int kept =
          TestPostgres.connect(postgres.address())
              .withHandle(handle -> handle.select("SELECT n FROM kept").mapTo(Integer.class).one());
      assertThat(kept).isEqualTo(7);
    }
  }
}
