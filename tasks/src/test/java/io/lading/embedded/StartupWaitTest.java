package io.lading.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import io.lading.cli.Lading;
import io.lading.ledger.db.DatabaseAddress;
import io.lading.testing.JavaProcess;
import io.lading.testing.TestPostgres;
import io.lading.testing.TestProject;
import io.lading.testing.Waiting;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class StartupWaitTest {
  @Test
  void aCommandSaysThatItWaitsForTheHomesLockOrForAMigration(@TempDir Path folder)
      throws IOException {
    TestProject project = TestProject.create(folder);
    DatabaseAddress ledger = TestPostgres.empty();
    Map<String, String> outside =
        Map.of(
            "LADING_HOME",
            folder.resolve("unused").toString(),
            "LADING_DB_URL",
            ledger.url(),
            "LADING_DB_USER",
            ledger.user(),
            "LADING_DB_PASSWORD",
            ledger.password());

    try (FileChannel control =
            FileChannel.open(
                project.home.resolve("postgres/control.lock"), StandardOpenOption.WRITE);
        Handle migration = TestPostgres.connect(ledger).open()) {
      FileLock held = control.lock();
      migration.execute("SELECT pg_advisory_lock(hashtext('lading migrations'))");
      try (JavaProcess starting = JavaProcess.start(project.environment, Lading.class, "status");
          JavaProcess migrating = JavaProcess.start(outside, Lading.class, "status")) {
        Waiting.until(
            "both have said why they wait",
            () -> starting.err().toFile().length() > 0 && migrating.err().toFile().length() > 0);
        held.release();
        migration.execute("SELECT pg_advisory_unlock_all()");

        assertThat(starting.await().expecting(0).err())
            .contains(
                "Waiting for another command that is starting or stopping the embedded PostgreSQL");
        assertThat(migrating.await().expecting(0).err())
            .contains("Waiting for another process that is setting up or upgrading the ledger")
            .doesNotContain(ledger.password());
      }
    }
    TestPostgres.drop(ledger);
  }
}
