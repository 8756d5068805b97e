package io.lading.model.reference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** One state that the ingestion and its table may be in. */
final class World {
  /**
   * A file, or a delivery's files, as a run has listed them. An empty upload stands for a deleted
   * file.
   */
  record Unit(String name, Map<String, Upload> files) {}

  private static final Upload DELETED = new Upload(List.of(), false);

  final Profile profile;
  final Map<String, KnownFile> files = new TreeMap<>();
  TableState table = new TableState();

  /** What interrupted runs may have read, the oldest first. A later step may still publish it. */
  final List<Unit> inFlight = new ArrayList<>();

  /** By scope, the newest version that was published. */
  final Map<String, Integer> published = new TreeMap<>();

  /** Every row that the table has had, by serial, for a rollback. */
  final Map<Integer, TableRow> archive = new HashMap<>();

  boolean amountIsText;
  private int commits;

  World(Profile profile) {
    this.profile = profile;
  }

  World copy() {
    World copy = new World(profile);
    files.forEach((path, file) -> copy.files.put(path, file.copy()));
    copy.table = table.copy();
    copy.inFlight.addAll(inFlight);
    copy.published.putAll(published);
    copy.archive.putAll(archive);
    copy.amountIsText = amountIsText;
    copy.commits = commits;
    return copy;
  }

  List<Object> state() {
    return List.of(
        files.entrySet().stream()
            .map(file -> List.of(file.getKey(), file.getValue().state()))
            .toList(),
        table.state(),
        inFlight,
        published,
        amountIsText);
  }

  /** A run lists the source. */
  void list(Map<String, Upload> source, int listing) {
    Set<String> changedDeliveries = new HashSet<>();
    source.forEach(
        (path, upload) -> {
          KnownFile file = files.computeIfAbsent(path, unused -> new KnownFile());
          if (file.listed == null) {
            file.firstListing = listing;
          }
          if (!upload.equals(file.listed)) {
            changedDeliveries.add(unitOf(path));
            file.listed = upload;
            file.dropped = false;
          }
        });
    if (profile.hasDeliveries()) {
      files.forEach(
          (path, file) ->
              file.dropped |=
                  !source.containsKey(path) && changedDeliveries.contains(unitOf(path)));
    }
  }

  String unitOf(String path) {
    return switch (profile.grouping) {
      case FILES -> path;
      case RUNS -> "run " + files.get(path).firstListing;
      default -> path.substring(0, path.lastIndexOf('/'));
    };
  }

  String scopeOf(String path) {
    return switch (profile.grouping) {
      case PERIODS, FOLDERS -> path.substring(0, path.indexOf('/'));
      default -> "";
    };
  }

  int versionOf(String path) {
    return switch (profile.grouping) {
      case PERIODS, VERSIONS -> Integer.parseInt(path.replaceAll(".*v(\\d+)/.*", "$1"));
      case RUNS -> files.get(path).firstListing;
      default -> 0;
    };
  }

  /** Whether the file's delivery is the newest of its scope that was published. */
  boolean isCurrent(String path) {
    return files.containsKey(path) && published.getOrDefault(scopeOf(path), -1) == versionOf(path);
  }

  boolean isHeld(String path, Upload upload) {
    return !upload.corrupt()
        && upload.conflicts()
        && !amountIsText
        && !upload.equals(files.get(path).rescued);
  }

  /**
   * What a run that has listed these files could publish, the newest deliveries first.
   *
   * @param excluded a file that the spec leaves out
   */
  List<Unit> loadable(Map<String, Upload> source, String excluded) {
    Map<String, Map<String, Upload>> units = new TreeMap<>();
    files.forEach(
        (path, file) -> {
          Upload upload = source.get(path);
          boolean leaves =
              file.dropped || (profile.removesDeletedFiles() && !path.equals(excluded));
          if (file.removed && file.revived) {
            units.put("revived " + path, Map.of(path, DELETED));
          }
          boolean superseded =
              profile.mode != Profile.Mode.OVERWRITE_PARTITIONS
                  && versionOf(path) < published.getOrDefault(scopeOf(path), -1);
          if (!superseded && (upload != null ? file.wants(upload) : leaves && !file.removed)) {
            units
                .computeIfAbsent(unitOf(path), unused -> new TreeMap<>())
                .put(path, upload == null ? DELETED : upload);
          }
        });
    return units.entrySet().stream()
        .map(unit -> new Unit(unit.getKey(), unit.getValue()))
        .filter(
            unit ->
                unit.files().entrySet().stream()
                    .noneMatch(
                        file ->
                            file.getValue().corrupt() || isHeld(file.getKey(), file.getValue())))
        .sorted(
            Comparator.comparing((Unit unit) -> !unit.name().startsWith("revived "))
                .thenComparingInt(unit -> -versionOf(anyPath(unit))))
        .toList();
  }

  private static String anyPath(Unit unit) {
    return unit.files().keySet().iterator().next();
  }

  /** One commit. Nothing that was read of these files before can be published afterwards. */
  void publish(List<Unit> units) {
    // Elsewhere the order of commits leaves no trace, and counting them would only multiply the
    // states.
    commits += profile == Profile.MERGE_BY_ARRIVAL ? 1 : 0;
    List<TableRow> merged = new ArrayList<>();
    for (Unit unit : units) {
      inFlight
          .subList(0, inFlight.indexOf(unit) + 1)
          .removeIf(earlier -> earlier.name().equals(unit.name()));
      if (unit.name().startsWith("revived ")) {
        table.removeFile(anyPath(unit));
        files.get(anyPath(unit)).revived = false;
      } else if (profile.hasDeliveries()) {
        publishDelivery(unit);
      } else if (profile.mode == Profile.Mode.MERGE) {
        merged.addAll(read(unit));
      } else {
        table.removeFile(unit.name());
        table.add(read(unit));
      }
    }
    table.merge(merged, profile.isOrdered());
  }

  private void publishDelivery(Unit unit) {
    String scope = scopeOf(anyPath(unit));
    int version = versionOf(anyPath(unit));
    int newest = published.getOrDefault(scope, -1);
    if (profile.mode == Profile.Mode.OVERWRITE_PARTITIONS) {
      published.merge(scope, version, Math::max);
      overwritePartitions(unit, version);
    } else if (version >= newest) {
      published.put(scope, version);
      unit.files().keySet().forEach(table::removeFile);
      removeOlderVersions(scope);
      if (profile.mode == Profile.Mode.MERGE) {
        table.merge(read(unit), profile.isOrdered());
      } else {
        table.displace(row -> profile.mode == Profile.Mode.OVERWRITE && row.file().isEmpty());
        table.add(read(unit));
      }
    }
  }

  void removeOlderVersions(String scope) {
    files.forEach(
        (path, file) -> {
          if (scopeOf(path).equals(scope) && versionOf(path) < published.getOrDefault(scope, -1)) {
            table.removeFile(path);
            file.removed = true;
          }
        });
  }

  private void overwritePartitions(Unit unit, int version) {
    unit.files().keySet().forEach(table::removeFile);
    Set<Integer> newer =
        table.rows.stream()
            .filter(row -> !row.file().isEmpty() && versionOf(row.file()) > version)
            .map(row -> row.row().day())
            .collect(Collectors.toSet());
    List<TableRow> arriving =
        read(unit).stream().filter(row -> !newer.contains(row.row().day())).toList();
    table.displace(
        old ->
            (old.file().isEmpty() || !unitOf(old.file()).equals(unit.name()))
                && arriving.stream().anyMatch(row -> row.row().day() == old.row().day()));
    table.add(arriving);
  }

  private List<TableRow> read(Unit unit) {
    List<TableRow> rows = new ArrayList<>();
    unit.files()
        .forEach(
            (path, upload) -> {
              KnownFile file = files.get(path);
              file.removed = upload.equals(DELETED);
              file.reload = false;
              file.revived = false;
              if (!file.removed) {
                file.place = upload.equals(file.loaded) ? file.place : commits;
                file.loaded = upload;
              }
              upload.rows().forEach(row -> rows.add(new TableRow(row, path, false, file.place)));
            });
    rows.forEach(row -> archive.put(row.row().serial(), row));
    return rows;
  }
}
