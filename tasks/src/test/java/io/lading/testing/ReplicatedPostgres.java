package io.lading.testing;

import io.lading.embedded.EmbeddedPostgres;
import io.lading.ledger.db.DatabaseAddress;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;

/** A real PostgreSQL server, and a standby that streams from it. */
public final class ReplicatedPostgres implements AutoCloseable {
  private final EmbeddedPostgres first;
  private final EmbeddedPostgres second;

  public ReplicatedPostgres(Path folder) throws IOException {
    Path one = folder.resolve("first");
    Path other = folder.resolve("second");
    EmbeddedPostgres.join(one).close();
    try (Stream<Path> files = Files.walk(one)) {
      for (Path file : files.toList()) {
        Files.copy(file, other.resolve(one.relativize(file)), StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
    first = EmbeddedPostgres.join(one);
    Path data = other.resolve("postgres/data");
    Files.createFile(data.resolve("standby.signal"));
    Files.writeString(
        data.resolve("postgresql.auto.conf"),
        "primary_conninfo = 'host=127.0.0.1 port=%s user=%s password=%s'\n"
            .formatted(port(primary()), primary().user(), primary().password()),
        StandardOpenOption.APPEND);
    second = EmbeddedPostgres.join(other);
  }

  /** The server that begins as the primary. */
  public DatabaseAddress primary() {
    return first.address();
  }

  public DatabaseAddress standby() {
    return second.address();
  }

  public static int port(DatabaseAddress server) {
    return URI.create(server.url().substring("jdbc:".length())).getPort();
  }

  /** Makes the primary read-only, and leaves its connections open. */
  public void fencePrimary() {
    TestPostgres.connect(primary())
        .useHandle(
            handle -> {
              handle.execute("ALTER SYSTEM SET default_transaction_read_only = on");
              handle.execute("SELECT pg_reload_conf()");
            });
    Waiting.until(
        "the primary is read-only",
        () -> select(primary(), "SHOW transaction_read_only").equals("on"));
  }

  public void awaitReplication() {
    String written = select(primary(), "SELECT pg_current_wal_lsn()");
    Waiting.until(
        "the standby has caught up",
        () ->
            select(standby(), "SELECT pg_last_wal_replay_lsn() >= '" + written + "'").equals("t"));
  }

  public void promoteStandby() {
    awaitReplication();
    select(standby(), "SELECT pg_promote()");
  }

  public static String select(DatabaseAddress server, String query) {
    return TestPostgres.connect(server)
        .withHandle(handle -> handle.select(query).mapTo(String.class).one());
  }

  @Override
  public void close() {
    second.close();
    first.close();
  }
}
