package io.lading.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.lading.LadingException;
import io.lading.ShellWord;
import io.lading.embedded.EmbeddedPostgres;
import io.lading.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** Compares the place of a home with the place that the home has recorded. */
public final class HomeLocation {
  private static final String RECORD = "location.json";
  private static final ObjectMapper JSON =
      JsonMapper.builder().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES).build();

  private final Settings settings;
  private final Path home;

  /** The folder that the home is used for, and that holds the record. Empty if it is not used. */
  private final Optional<Path> contents;

  public HomeLocation(Settings settings) {
    this.settings = settings;
    this.home = withoutLinks(settings.home());
    if (holdsLedger()) {
      this.contents = Optional.of(home.resolve("postgres"));
    } else {
      this.contents = localWarehouse().filter(folder -> folder.startsWith(home));
    }
  }

  /**
   * The variables with a home that is spelled without links. Tables store the paths of their files,
   * and a link may be removed, or come to point to a copy.
   */
  public static Map<String, String> withRealHome(Map<String, String> environment) {
    Path given = new Settings(environment).home();
    Path real = withoutLinks(given);
    Map<String, String> variables = new HashMap<>(environment);
    if (!real.equals(given)) {
      variables.put("LADING_HOME", real.toString());
    }
    return variables;
  }

  /** Resolves the links of an absolute path, as far as the path exists. */
  public static Path withoutLinks(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException absent) {
      Path parent = path.getParent();
      return parent == null ? path : withoutLinks(parent).resolve(parent.relativize(path));
    }
  }

  public Path home() {
    return home;
  }

  public boolean holdsLedger() {
    return settings.get("LADING_DB_URL").isEmpty();
  }

  public boolean usesOutsideCatalog() {
    Map<String, String> catalog = settings.properties("LADING_CATALOG_");
    return catalog.containsKey("uri")
        || catalog.containsKey("catalog-impl")
        || !catalog.getOrDefault("type", "jdbc").equals("jdbc");
  }

  /** The warehouse's folder, unless the warehouse is in a bucket. */
  public Optional<Path> localWarehouse() {
    return Optional.of(settings.warehouse()).filter(place -> place.startsWith("/")).map(Path::of);
  }

  /** The home's record, or else what its contents show. Empty if the home holds nothing. */
  public Optional<HomeRecord> read() {
    return stored().or(() -> contents.filter(Files::isDirectory).map(unused -> fromContents()));
  }

  private Optional<HomeRecord> stored() {
    Optional<Path> file = contents.map(folder -> folder.resolve(RECORD)).filter(Files::exists);
    try {
      return file.isEmpty()
          ? Optional.empty()
          : Optional.of(JSON.readValue(file.get().toFile(), HomeRecord.class));
    } catch (IOException e) {
      throw new LadingException(
          "Cannot read %s, which says where the home belongs: %s"
              .formatted(file.get(), LadingException.reason(e)),
          e);
    }
  }

  /** The first release recorded no place. */
  private HomeRecord fromContents() {
    List<Path> places = new ArrayList<>();
    if (holdsLedger()) {
      EmbeddedPostgres.lastHome(home).ifPresent(places::add);
    }
    if (!holdsLedger() || !places.isEmpty()) {
      places.addAll(TableLocationScan.homesOf(home, localWarehouse()));
    }
    Path path =
        places.stream()
            .filter(place -> !isSameFile(place, home))
            .map(HomeLocation::withoutLinks)
            .findFirst()
            // PostgreSQL's path has no links, so it shows a move that left a link behind.
            .orElse(holdsLedger() && !places.isEmpty() ? places.get(0) : home);
    return HomeRecord.at(
        path.toString(),
        places.stream()
            .filter(place -> !place.equals(path))
            .map(Path::toString)
            .distinct()
            .toList());
  }

  /** Whether every path that the home's contents refer to leads to this very home. */
  public boolean isInPlace(HomeRecord record) {
    // If a link has taken the place of the project's folder, the sources in it have new paths.
    Path project = Path.of(record.path()).resolveSibling("");
    return record.progress().step() == HomeRecord.RelocationStep.NONE
        && otherPlaces(record).isEmpty()
        && withoutLinks(project.toAbsolutePath()).equals(project.toAbsolutePath());
  }

  private List<Path> otherPlaces(HomeRecord record) {
    return record.places().stream().map(Path::of).filter(path -> !isSameFile(path, home)).toList();
  }

  /** The place that the home has come from. */
  public Path formerPlace(HomeRecord record) {
    return otherPlaces(record).stream().findFirst().orElse(Path.of(record.path()));
  }

  public HomeOrigin origin(HomeRecord record) {
    Path used = home.relativize(contents.orElse(home));
    List<Path> originals =
        otherPlaces(record).stream().filter(place -> Files.exists(place.resolve(used))).toList();
    // A snapshot of a file system has the original's inodes.
    if (record.inode() != 0
        && record.inode() == inode(home)
        && originals.stream().noneMatch(place -> inode(place) == record.inode())) {
      return HomeOrigin.MOVED;
    } else if (!originals.isEmpty()) {
      return HomeOrigin.COPIED;
    }
    return record.inode() == 0 ? HomeOrigin.MOVED : HomeOrigin.UNKNOWN;
  }

  /**
   * The one check that every command passes before it opens the ledger. Reading is refused too: the
   * tables would show the original's files, as they are by now.
   */
  public Optional<HomeRecord> requireInPlace() {
    Optional<HomeRecord> record = read();
    if (record.isPresent() && !isInPlace(record.get())) {
      throw new LadingException(
          "The home %s %s. To use it here, run: %s"
              .formatted(home, whatHappened(record.get()), command("relocate")));
    }
    return record;
  }

  private String whatHappened(HomeRecord record) {
    if (record.progress().step() != HomeRecord.RelocationStep.NONE) {
      return "is not fully relocated";
    }
    return switch (origin(record)) {
          case MOVED -> "was moved from ";
          case COPIED -> "is a copy of ";
          case UNKNOWN -> "was moved or copied from ";
        }
        + formerPlace(record);
  }

  /** A command for this home, as the user can paste it. */
  public String command(String arguments) {
    return settings.get("LADING_HOME").isPresent()
        ? commandFor(home, arguments)
        : program() + " " + arguments;
  }

  public static String commandFor(Path home, String arguments) {
    return "LADING_HOME=%s %s %s".formatted(ShellWord.of(home.toString()), program(), arguments);
  }

  private static String program() {
    return ShellWord.of(System.getProperty("lading.program", "lading"));
  }

  /** Records the place of a home that is in its place, once it holds something. */
  public void remember() {
    Optional<HomeRecord> stored = stored();
    Optional<HomeRecord> now =
        stored
            .or(this::read)
            .filter(this::isInPlace)
            .map(record -> record.usedAt(home.toString(), inode(), usesOutsideCatalog()));
    // Somebody may read the tables of a warehouse without the right to write there.
    if (now.isPresent() && !now.equals(stored) && Files.isWritable(contents.orElseThrow())) {
      write(now.get());
    }
  }

  /** The record changes whole or not at all. */
  public HomeRecord write(HomeRecord record) {
    Path file = contents.orElseThrow().resolve(RECORD);
    Path fresh = file.resolveSibling(RECORD + "." + UUID.randomUUID());
    try {
      Files.writeString(
          fresh,
          JSON.writeValueAsString(record),
          UTF_8,
          StandardOpenOption.CREATE_NEW,
          StandardOpenOption.SYNC);
      Files.move(fresh, file, StandardCopyOption.ATOMIC_MOVE);
      return record;
    } catch (IOException e) {
      throw new LadingException(
          "Cannot write %s: %s".formatted(file, LadingException.reason(e)), e);
    }
  }

  /** The file that one relocation at a time holds a lock on. */
  public Path lockFile() {
    return contents.orElseThrow().resolve("relocate.lock");
  }

  public long inode() {
    return inode(home);
  }

  private static long inode(Path folder) {
    try {
      return (Long) Files.getAttribute(folder, "unix:ino");
    } catch (IOException | UnsupportedOperationException unknown) {
      return 0;
    }
  }

  /** False if one of them does not exist. */
  public static boolean isSameFile(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException absent) {
      return false;
    }
  }

  /** Whether opening the ledger would find one, and not create it. */
  public boolean hasLedger() {
    return !holdsLedger() || read().isPresent();
  }
}
