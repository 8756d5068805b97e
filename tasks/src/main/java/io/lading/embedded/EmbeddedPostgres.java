package io.lading.embedded;

import io.lading.LadingException;
import io.lading.WaitNotice;
import io.lading.ledger.db.DatabaseAddress;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One command's use of a home's PostgreSQL server. The first command starts the server, and the
 * last one stops it. File locks count the commands, so one that is killed counts as finished.
 */
public final class EmbeddedPostgres implements AutoCloseable {
  /** Waits for the command to say goodbye, and cleans up after it if it never does. */
  private static final String WATCHDOG = "trap '' INT HUP TERM; read -r bye || exec \"$@\"";

  private final Path folder;
  private final FileChannel share;
  private final Process watchdog;
  private final DatabaseAddress address;
  private final Consumer<String> waits;

  private EmbeddedPostgres(
      Path folder,
      FileChannel share,
      Process watchdog,
      DatabaseAddress address,
      Consumer<String> waits) {
    this.folder = folder;
    this.share = share;
    this.watchdog = watchdog;
    this.address = address;
    this.waits = waits;
  }

  /** One process may hold one share in a home at a time. */
  public static EmbeddedPostgres join(Path home) {
    return join(home, message -> {});
  }

  /** The same, and reports a long wait for another command to {@code waits}. */
  public static EmbeddedPostgres join(Path home, Consumer<String> waits) {
    Path folder = home.resolve("postgres");
    try {
      Files.createDirectories(home.resolveSibling(""));
      Files.createDirectories(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      try (FileChannel control = open(folder, "control.lock")) {
        lock(control, folder, waits);
        return start(folder, waits);
      }
    } catch (IOException e) {
      String why =
          e instanceof AccessDeniedException denied
              ? "no permission for " + denied.getFile()
              : LadingException.reason(e);
      throw new LadingException(
          "Cannot start the embedded PostgreSQL in %s: %s".formatted(folder, why), e);
    }
  }

  private static void lock(FileChannel control, Path folder, Consumer<String> waits)
      throws IOException {
    try (WaitNotice unused =
        new WaitNotice(
            waits,
            "Waiting for another command that is starting or stopping the embedded PostgreSQL in %s. If that command is suspended, resume it or end it."
                .formatted(folder))) {
      control.lock();
    }
  }

  private static EmbeddedPostgres start(Path folder, Consumer<String> waits) throws IOException {
    FileChannel share = open(folder, "users.lock");
    share.lock(0, Long.MAX_VALUE, true);
    Process watchdog = watchdog(folder);
    try {
      PostgresServer server = new PostgresServer(folder);
      Path password = folder.resolve("password");
      if (!server.isInitialised()) {
        byte[] secret = new byte[24];
        new SecureRandom().nextBytes(secret);
        Files.writeString(
            password,
            HexFormat.of().formatHex(secret),
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE,
            StandardOpenOption.SYNC);
        server.initialise(password);
      }
      String url = "jdbc:postgresql://127.0.0.1:" + server.start() + "/postgres?sslmode=disable";
      return new EmbeddedPostgres(
          folder,
          share,
          watchdog,
          new DatabaseAddress(url, PostgresServer.USER, Files.readString(password)),
          waits);
    } catch (IOException | RuntimeException e) {
      share.close();
      watchdog.getOutputStream().close();
      throw e;
    }
  }

  private static Process watchdog(Path folder) throws IOException {
    List<String> command = new ArrayList<>();
    // In a session of its own, it outlives a kill of the command's whole process group.
    if (Files.isExecutable(Path.of("/usr/bin/setsid"))) {
      command.add("/usr/bin/setsid");
    }
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    command.addAll(
        List.of(
            "/bin/sh",
            "-c",
            WATCHDOG,
            "lading-watchdog",
            java,
            "-Xmx32m",
            EmbeddedPostgres.class.getName(),
            folder.toString()));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    return builder.start();
  }

  /** What the watchdog runs: stops the server in this folder, unless another command uses it. */
  public static void main(String[] args) throws IOException {
    try (FileChannel control = open(Path.of(args[0]), "control.lock")) {
      control.lock();
      stopIfUnused(Path.of(args[0]));
    }
  }

  /** Where the home was when its server last started. */
  public static Optional<Path> lastHome(Path home) {
    return new PostgresServer(home.resolve("postgres"))
        .lastFolder()
        .map(folder -> folder.resolveSibling(""));
  }

  /**
   * Stops a server that has outlived its commands, as it does when the home is moved under them.
   * False if a command of another process still uses the home.
   */
  public static boolean stopUnlessUsed(Path home, Consumer<String> waits) {
    Path folder = home.resolve("postgres");
    try (FileChannel control = open(folder, "control.lock")) {
      lock(control, folder, waits);
      return stopIfUnused(folder);
    } catch (IOException e) {
      throw cannotStop(folder, e);
    }
  }

  private static LadingException cannotStop(Path folder, IOException e) {
    return new LadingException(
        "Cannot stop the embedded PostgreSQL in %s: %s"
            .formatted(folder, LadingException.reason(e)),
        e);
  }

  private static boolean stopIfUnused(Path folder) throws IOException {
    try (FileChannel users = open(folder, "users.lock")) {
      boolean unused = users.tryLock() != null;
      if (unused) {
        new PostgresServer(folder).stop();
      }
      return unused;
    }
  }

  private static FileChannel open(Path folder, String name) throws IOException {
    return FileChannel.open(
        folder.resolve(name),
        StandardOpenOption.CREATE,
        StandardOpenOption.READ,
        StandardOpenOption.WRITE);
  }

  public DatabaseAddress address() {
    return address;
  }

  @Override
  public void close() {
    try (FileChannel control = open(folder, "control.lock");
        OutputStream goodbye = watchdog.getOutputStream()) {
      lock(control, folder, waits);
      share.close();
      stopIfUnused(folder);
      if (watchdog.isAlive()) {
        goodbye.write('\n');
      }
    } catch (IOException e) {
      throw cannotStop(folder, e);
    }
  }
}
