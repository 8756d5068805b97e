package io.lading.embedded;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;

/**
 * Initialises, starts and stops the PostgreSQL server of one folder. The caller must hold the
 * folder's lock.
 */
final class PostgresServer {
  static final String USER = "lading";
  private static final int START_ATTEMPTS = 5;
  private static final long POLL_NANOS = 3_000_000;
  private static final long LEAST_ROOM = 2_000_000;
  private static final Pattern LAST_PROGRAM =
      Pattern.compile("(/.*?/postgres)/[^/]+/bin/postgres \"-", Pattern.DOTALL);

  private interface Goal {
    boolean isReached() throws IOException;
  }

  private final Path folder;
  private final Path data;
  private final Path log;

  PostgresServer(Path folder) {
    this.folder = folder;
    this.data = folder.resolve("data");
    this.log = folder.resolve("server.log");
  }

  boolean isInitialised() {
    return Files.exists(data);
  }

  /** The data folder appears whole or not at all. */
  void initialise(Path password) throws IOException {
    Path fresh = folder.resolve("data.new");
    FileUtils.deleteDirectory(fresh.toFile());
    // initdb puts its own path in double quotes for a shell, which would expand these characters.
    if (folder.toString().matches("(?s).*[\"$`\\\\].*")) {
      Path elsewhere = Files.createTempDirectory("lading-initdb");
      try {
        initialise(PostgresBinaries.install(elsewhere), fresh, password);
      } finally {
        FileUtils.deleteQuietly(elsewhere.toFile());
      }
    } else {
      initialise(PostgresBinaries.install(folder), fresh, password);
    }
    Files.move(fresh, data, StandardCopyOption.ATOMIC_MOVE);
  }

  private void initialise(Path programs, Path fresh, Path password) throws IOException {
    // The password is random, so stretching it would only slow each connection down.
    runUntil(
        () -> false,
        programs.resolve("bin/initdb"),
        "--pgdata",
        fresh.toString(),
        "--username",
        USER,
        "--pwfile",
        password.toString(),
        "--auth=scram-sha-256",
        "--encoding=UTF8",
        "--locale=C",
        "--data-checksums",
        "--set",
        "scram_iterations=64",
        "--set",
        "timezone=UTC",
        "--set",
        "listen_addresses=127.0.0.1",
        "--set",
        "unix_socket_directories=",
        "--set",
        "fsync=on",
        "--set",
        "synchronous_commit=on",
        "--set",
        "dynamic_shared_memory_type=mmap",
        "--set",
        "max_parallel_workers_per_gather=0",
        "--set",
        "work_mem=32MB");
  }

  /** Starts it unless it runs, and gives its port. */
  int start() throws IOException {
    for (int attempt = 1; ; attempt++) {
      List<String> state = state();
      if (isReady(state)) {
        return Integer.parseInt(state.get(3));
      }
      try {
        // One that is starting or stopping belongs to a command that was killed.
        stop();
        Files.write(log, new byte[0]);
        // pg_ctl gives these to a shell, so the folder's path must not be in them.
        Path programs = PostgresBinaries.install(folder);
        runUntil(
            this::hasBecomeReady,
            programs.resolve("bin/pg_ctl"),
            "start",
            "-p",
            folder.relativize(programs.resolve("bin/postgres")).toString(),
            "--log",
            folder.relativize(log).toString(),
            "--timeout=600",
            "-o",
            "-D \"$PGDATA\" -p " + freePort());
      } catch (IOException e) {
        // The port was taken just then, or a killed server's children have yet to notice.
        if (Files.getFileStore(folder).getUsableSpace() < LEAST_ROOM) {
          // Its log may not have had room to say so.
          throw new IOException("there is no space left on its disk.");
        } else if (attempt >= START_ATTEMPTS) {
          throw new IOException(reason(Files.readAllLines(log, ISO_8859_1)) + " See " + log + ".");
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(300L * attempt));
      }
    }
  }

  void stop() throws IOException {
    if (!state().isEmpty()) {
      runUntil(
          () -> Files.notExists(pidFile()),
          PostgresBinaries.install(folder).resolve("bin/pg_ctl"),
          "stop",
          "--mode=fast",
          "--timeout=600");
    }
  }

  private Path pidFile() {
    return data.resolve("postmaster.pid");
  }

  /** Unlike {@link #state}, it leaves a pid file alone that the server is still writing. */
  private boolean hasBecomeReady() throws IOException {
    try {
      return isReady(Files.readAllLines(pidFile(), ISO_8859_1)) && isReady(state());
    } catch (NoSuchFileException notYet) {
      return false;
    }
  }

  private static boolean isReady(List<String> state) {
    return state.size() > 7 && state.get(7).startsWith("ready");
  }

  /** The lines of a running server's pid file, or none. */
  private List<String> state() throws IOException {
    Path pidFile = pidFile();
    List<String> lines;
    try {
      lines = Files.readAllLines(pidFile, ISO_8859_1);
    } catch (NoSuchFileException stopped) {
      return List.of();
    }
    Optional<ProcessHandle> process =
        lines.stream()
            .limit(1)
            .filter(pid -> pid.matches("\\d+"))
            .findFirst()
            .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)));
    if (process.isPresent() && servesThisFolder(process.get(), lines)) {
      return lines;
    }
    if (process.isPresent() || lines.isEmpty()) {
      // The id is a stranger's now, or the file came with a copy of a running server's folder.
      // PostgreSQL would take that process for its own server.
      Files.deleteIfExists(pidFile);
    }
    return List.of();
  }

  private boolean servesThisFolder(ProcessHandle process, List<String> pidFile) {
    if (process.info().command().filter(command -> command.contains("/bin/postgres")).isEmpty()) {
      return false;
    }
    // A server works in its data folder, and stays there if the folder is renamed.
    Path workingFolder = Path.of("/proc", Long.toString(process.pid()), "cwd");
    try {
      return Files.exists(workingFolder)
          ? Files.isSameFile(workingFolder, data)
          : pidFile.size() > 1
              && Files.isSameFile(
                  Path.of(new String(pidFile.get(1).getBytes(ISO_8859_1), UTF_8)), data);
    } catch (IOException gone) {
      return false;
    }
  }

  /** Where the folder was when its server last started, without links. */
  Optional<Path> lastFolder() {
    try {
      Matcher program = LAST_PROGRAM.matcher(Files.readString(data.resolve("postmaster.opts")));
      return program.lookingAt() ? Optional.of(Path.of(program.group(1))) : Optional.empty();
    } catch (IOException neverStarted) {
      return Optional.empty();
    }
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  /**
   * Runs a program until it ends or has reached its goal. That is checked more often than pg_ctl
   * does it, which sleeps for a tenth of a second at a time.
   */
  private void runUntil(Goal goal, Path program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    // PostgreSQL refuses to run as root. In a user namespace it is nobody, and still owns its
    // files.
    boolean root = new UnixSystem().getUid() == 0;
    if (root) {
      command.addAll(List.of("unshare", "--user"));
    }
    command.add(program.toString());
    command.addAll(List.of(arguments));
    Path output = folder.resolve("command.log");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder.environment().put("PGDATA", data.toString());
    Process process = builder.start();
    while (process.isAlive()) {
      if (goal.isReached()) {
        process.destroyForcibly().onExit().join();
        return;
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
    if (process.exitValue() != 0) {
      String why = reason(Files.readAllLines(output, ISO_8859_1));
      throw new IOException(
          why.startsWith("unshare")
              ? "it cannot run as root here (" + why + "). Use another user, or set LADING_DB_URL."
              : why);
    }
  }

  private static String reason(List<String> lines) {
    return lines.stream()
        .filter(line -> line.matches(".*(FATAL|PANIC|error).*"))
        .findFirst()
        .orElse(lines.isEmpty() ? "it gave no reason." : lines.get(lines.size() - 1));
  }
}
