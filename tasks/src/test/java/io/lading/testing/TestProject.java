package io.lading.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.cli.base.CommandResources;
import io.lading.home.HomeLocation;
import io.lading.relocate.HomeRelocator;
import io.lading.runtime.ProgressListener;
import io.lading.settings.Settings;
import io.lading.spec.SpecDocument;
import io.lading.stage.RunPipeline;
import io.lading.upkeep.SpecRegistration;
import io.lading.upkeep.TableVerifier;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** A user's project folder, with an embedded home in .lading and source files in landing. */
public final class TestProject {
  public static final String NAME = "raw.events";
  private static final ProgressListener QUIET = new ProgressListener() {};
  private static final Path EMPTY_HOME = emptyHome();

  public final Path folder;
  public final Path home;
  public final Map<String, String> environment = new HashMap<>();

  /** The project that is in this folder, if any. */
  public TestProject(Path folder) {
    this.folder = folder;
    this.home = folder.resolve(".lading");
    environment.put("LADING_HOME", home.toString());
  }

  /** A project whose ledger is empty. Copying a ledger is much faster than making one. */
  public static TestProject create(Path folder) {
    TestProject project = new TestProject(folder);
    execute("mkdir", "-p", folder);
    execute("cp", "-pRP", EMPTY_HOME, project.home);
    return project;
  }

  private static Path emptyHome() {
    try {
      TestProject empty = new TestProject(Files.createTempDirectory("empty-home").toRealPath());
      Runtime.getRuntime()
          .addShutdownHook(new Thread(() -> FileUtils.deleteQuietly(empty.folder.toFile())));
      empty.cli("status").expecting(0);
      Path postgres = empty.home.resolve("postgres");
      // No test here cuts the power.
      Files.writeString(
          postgres.resolve("data/postgresql.auto.conf"),
          "fsync = off\n",
          StandardOpenOption.APPEND);
      Files.delete(postgres.resolve("location.json"));
      Files.delete(postgres.resolve("data/postmaster.opts"));
      return empty.home;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Runs a program, which must succeed. */
  public static void execute(Object... command) {
    try {
      Process process =
          new ProcessBuilder(Arrays.stream(command).map(Object::toString).toList())
              .redirectErrorStream(true)
              .start();
      String said = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.onExit().join().exitValue()).as(said).isZero();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A copy beside it, whose files keep their times. */
  public TestProject copy(String name) {
    execute("cp", "-pRP", folder, folder.resolveSibling(name));
    return new TestProject(folder.resolveSibling(name));
  }

  public TestProject move(String name) {
    execute("mv", folder, folder.resolveSibling(name));
    return new TestProject(folder.resolveSibling(name));
  }

  /** Leaves the home as the first release made it, without a record of its place. */
  public void forgetPlace() {
    execute("rm", home.resolve("postgres/location.json"));
  }

  /** Writes a file, at a path from the project's folder. */
  public Path write(String path, String text) {
    try {
      Path file = folder.resolve(path).normalize();
      Files.createDirectories(file.getParent());
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A file with one record {n: ...} for each number. */
  public Path numbers(String path, long... numbers) {
    return write(
        path,
        Arrays.stream(numbers).mapToObj(n -> "{\"n\":" + n + "}\n").collect(Collectors.joining()));
  }

  public CommandResult cli(String... args) {
    return CommandResult.by(environment, args);
  }

  /** Runs {@code lading ingest --json} on a folder, at a path from the project's folder. */
  public CommandResult ingest(String source, String... assignments) {
    List<String> args =
        new ArrayList<>(
            List.of(
                "ingest",
                folder.resolve(source).normalize().toString(),
                "--table",
                NAME,
                "--json"));
    Arrays.stream(assignments).forEach(assignment -> args.addAll(List.of("--set", assignment)));
    return cli(args.toArray(String[]::new));
  }

  /** Loads landing, as {@code ingest} does, and tells the listener of each step. */
  public void load(ProgressListener listener, String... assignments) {
    SpecDocument document = SpecDocument.of(folder.resolve("landing").toString(), NAME);
    Arrays.stream(assignments).forEach(document::set);
    try (CommandResources resources = new CommandResources(new Settings(environment), listener)) {
      new RunPipeline(resources.services())
          .run(
              new SpecRegistration(resources.services(), document.validate()).register(),
              Optional.empty(),
              Optional.of(1));
    }
  }

  /** Relocates, as the command does, and tells the listener of each step. */
  public void relocate(ProgressListener listener) {
    Settings settings = new Settings(environment);
    new HomeRelocator(new HomeLocation(settings), false, listener::event, listener::warning)
        .run(
            work -> {
              try (CommandResources resources =
                  CommandResources.forRelocation(settings, listener)) {
                work.accept(resources.services(), resources.database());
              }
            });
  }

  public void use(Consumer<CommandResources> work) {
    try (CommandResources resources = new CommandResources(new Settings(environment), QUIET)) {
      work.accept(resources);
    }
  }

  private <T> T read(String table, Function<TableContents, T> reading) {
    try (CommandResources resources = new CommandResources(new Settings(environment), QUIET)) {
      return reading.apply(contents(resources, table));
    }
  }

  private static TableContents contents(CommandResources resources, String table) {
    return new TableContents(resources.services().warehouse().find(table).orElseThrow());
  }

  /** The column n in each snapshot, the oldest first. */
  public List<List<Long>> history() {
    return read(NAME, TableContents::history);
  }

  /** Each row's source file, at a path from the project's folder. */
  public List<String> sourceFiles(String table) {
    return read(
        table,
        contents ->
            contents.records().stream()
                .map(
                    row ->
                        folder
                            .relativize(Path.of((String) row.getField("_source_file")))
                            .toString())
                .sorted()
                .toList());
  }

  /** The table holds these numbers and no others, and the ledger agrees with it. */
  public void assertHolds(long... numbers) {
    use(
        resources -> {
          assertThat(contents(resources, NAME).numbers())
              .containsExactlyElementsOf(Arrays.stream(numbers).sorted().boxed().toList());
          TableVerifier.Verification verified =
              new TableVerifier(resources.services(), resources.ingestion(NAME)).check();
          assertThat(verified.agrees()).as("%s", verified).isTrue();
        });
  }

  /** The path, size and time of each file and folder below one of the project's folders. */
  public List<String> listing(String path) {
    try (Stream<Path> files = Files.walk(folder.resolve(path))) {
      return files
          .map(file -> file + " " + file.toFile().length() + " " + file.toFile().lastModified())
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
