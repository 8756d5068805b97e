package io.lading.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.ledger.db.DatabaseAddress;
import io.lading.testing.CommandResult;
import io.lading.testing.ReplicatedPostgres;
import io.lading.testing.TestLake;
import io.lading.testing.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A server whose ledger and catalog are in a primary and a standby, named in one URL. */
@Tag("slow")
class FailoverTest {
  @RegisterExtension final ApiClient api = new ApiClient();
  private final TestLake lake = api.lake;

  private int health() {
    return api.send("", "GET", "/health", "").response().statusCode();
  }

  private CommandResult commandAt(String url, String... command) {
    Map<String, String> environment = new HashMap<>(lake.environment);
    environment.put("LADING_DB_URL", url);
    return CommandResult.by(environment, command);
  }

  @Test
  void theLedgerAndTheCatalogFollowThePrimary(@TempDir Path folder) throws IOException {
    try (ReplicatedPostgres servers = new ReplicatedPostgres(folder)) {
      DatabaseAddress first = servers.primary();
      String second = "127.0.0.1:" + ReplicatedPostgres.port(servers.standby());
      lake.useLedger(
          new DatabaseAddress(
              first.url().replace("/postgres?", "," + second + "/postgres?"),
              first.user(),
              first.password()));
      lake.numbers("a.json", 1);
      lake.load();
      assertThat(health()).isEqualTo(200);

      servers.awaitReplication();
      String standby = servers.standby().url();
      assertThat(commandAt(standby, "retry", TestLake.NAME).expecting(1).err())
          .contains("only a read-only server answers");
      commandAt(standby, "status").expecting(0);
      assertThat(commandAt(standby, "show", TestLake.NAME).expecting(0).out()).contains("a.json");

      servers.fencePrimary();
      assertThat(health()).as("with no server that takes writes").isEqualTo(503);

      servers.promoteStandby();
      // Another process commits first, so a pool that only reads would stay behind.
      lake.numbers("b.json", 2);
      lake.ingest().expecting(0);
      assertThat(lake.numbers()).containsExactly(1L, 2L);
      Waiting.until("the server is healthy", () -> health() == 200);
      lake.numbers("c.json", 3);
      api.run("/ingestions/" + TestLake.NAME);

      lake.assertHolds(1, 2, 3);
      String files = "SELECT count(*) FROM processed_files";
      assertThat(ReplicatedPostgres.select(servers.standby(), files)).isEqualTo("3");
      assertThat(ReplicatedPostgres.select(first, files)).isEqualTo("1");
      api.stop();
    }
  }
}
