package io.lading.model.reference;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Says what the table should hold after any history. A run that was interrupted may have published
 * each file or delivery whole or not at all, so the model keeps every state that is possible, and
 * forgets those that the real table rules out.
 */
public final class ReferenceModel {
  private final Profile profile;
  private final Map<String, Upload> source = new TreeMap<>();
  private List<World> worlds;
  private String excluded = "";
  private int listings;

  private boolean renamed;
  private boolean rolledBack;
  private boolean upToDate = true;

  public ReferenceModel(Profile profile) {
    this.profile = profile;
    this.worlds = List.of(new World(profile));
  }

  public Map<String, Upload> source() {
    return Collections.unmodifiableMap(source);
  }

  public String excluded() {
    return excluded;
  }

  /** If runs must stop, a pattern for the cause that they must name. */
  public Optional<String> mustStop() {
    return renamed
        ? Optional.of("was renamed to")
        : rolledBack ? Optional.of("was rolled back") : Optional.empty();
  }

  public boolean isRenamed() {
    return renamed;
  }

  public boolean isRolledBack() {
    return rolledBack;
  }

  /**
   * Whether the last thing that happened to the source, the spec or the ledger was a finished run.
   */
  public boolean isUpToDate() {
    return upToDate && mustStop().isEmpty();
  }

  /** Whether no other engine has changed the ingestion's rows since the last repair. */
  public boolean isUndamaged() {
    return worlds.stream()
        .allMatch(world -> world.files.keySet().stream().noneMatch(world.table::differs));
  }

  /** Whether a run has listed the file. */
  public boolean knows(String path) {
    return worlds.stream().allMatch(world -> world.files.containsKey(path));
  }

  /** Whether the file is part of the delivery that its scope shows, and no newer one is known. */
  public boolean isOfNewestDelivery(String path) {
    return worlds.stream()
        .allMatch(
            world ->
                world.isCurrent(path)
                    && world.files.get(path).loaded != null
                    && !world.files.get(path).dropped
                    && world.files.keySet().stream()
                        .noneMatch(
                            other ->
                                world.scopeOf(other).equals(world.scopeOf(path))
                                    && world.versionOf(other) > world.versionOf(path)));
  }

  public boolean isSuperseded(String path) {
    return profile.mode != Profile.Mode.OVERWRITE_PARTITIONS
        && knows(path)
        && worlds.stream()
            .allMatch(
                world ->
                    world.versionOf(path) < world.published.getOrDefault(world.scopeOf(path), -1));
  }

  /** Whether a run has yet to see a file that is new, or else one that has changed. */
  public boolean hasUnlisted(boolean isNew) {
    return worlds.stream()
        .anyMatch(
            world ->
                source.entrySet().stream()
                    .anyMatch(
                        file ->
                            isNew
                                ? !world.files.containsKey(file.getKey())
                                : world.files.containsKey(file.getKey())
                                    && !file.getValue()
                                        .equals(world.files.get(file.getKey()).listed)));
  }

  /** The source's files that wait for a decision on the schema, if they are certain. */
  public Optional<Set<String>> held() {
    Set<Set<String>> answers =
        worlds.stream()
            .map(
                world ->
                    world.files.keySet().stream()
                        .filter(
                            path ->
                                world.files.get(path).wants(world.files.get(path).listed)
                                    && world.isHeld(path, world.files.get(path).listed))
                        .collect(Collectors.toSet()))
            .collect(Collectors.toSet());
    return answers.size() == 1
        ? answers.stream().findFirst().filter(paths -> visibleSource().keySet().containsAll(paths))
        : Optional.empty();
  }

  public void upload(String path, Upload upload) {
    source.put(path, upload);
    upToDate = false;
  }

  public void delete(String path) {
    source.remove(path);
    upToDate = false;
  }

  /**
   * The spec leaves this file out from now on, or none if the path is empty.
   *
   * @param publisherFrozen whether a publisher has stopped in the middle of a commit, which may
   *     still land
   */
  public void exclude(String path, boolean publisherFrozen) {
    excluded = path;
    upToDate = false;
    each(world -> world.inFlight.removeIf(unit -> !publisherFrozen && unit.name().equals(path)));
  }

  /** A run that has listed the source, and then died, froze or gave up. */
  public void interruptedRun() {
    list();
    each(
        world ->
            world.loadable(visibleSource(), excluded).stream()
                .filter(unit -> !world.inFlight.contains(unit))
                .forEach(world.inFlight::add));
    upToDate = false;
    workInFlightMayLand();
  }

  /**
   * A run that was frozen goes on. It lists nothing, but reads the files that it had as they are
   * now.
   */
  public void wokenRun() {
    Map<String, Upload> known = new TreeMap<>(visibleSource());
    known.keySet().removeIf(path -> !knows(path));
    branch(
        world -> {
          World reading = world.copy();
          reading.list(known, listings);
          reading.loadable(known, excluded).stream()
              .filter(unit -> !reading.inFlight.contains(unit))
              .forEach(reading.inFlight::add);
          return Stream.of(world, reading);
        });
    workInFlightMayLand();
  }

  public void finishedRun() {
    list();
    workInFlightMayLand();
    branch(
        world -> {
          List<World.Unit> due = world.loadable(visibleSource(), excluded);
          // A file that was staged and has since been deleted or broken may share the commit of a
          // merge.
          List<World.Unit> others =
              world.inFlight.stream()
                  .filter(
                      unit ->
                          mergesFiles()
                              && due.stream()
                                  .noneMatch(wanted -> wanted.name().equals(unit.name())))
                  .toList();
          return subsets(others)
              .map(
                  some -> {
                    World next = world.copy();
                    next.publish(Stream.concat(some.stream(), due.stream()).toList());
                    next.inFlight.clear();
                    return next;
                  });
        });
    upToDate = true;
  }

  private void list() {
    listings++;
    each(world -> world.list(visibleSource(), listings));
  }

  private Map<String, Upload> visibleSource() {
    Map<String, Upload> visible = new TreeMap<>(source);
    visible.remove(excluded);
    return visible;
  }

  private boolean mergesFiles() {
    return profile.mode == Profile.Mode.MERGE && !profile.hasDeliveries();
  }

  /** Any command that commits may publish what an interrupted run has left. */
  public void workInFlightMayLand() {
    Map<Object, World> reached = new LinkedHashMap<>();
    Deque<World> open = new ArrayDeque<>(worlds);
    while (!open.isEmpty()) {
      World world = open.pop();
      if (reached.putIfAbsent(world.state(), world) == null) {
        (mergesFiles() ? subsets(world.inFlight).skip(1) : world.inFlight.stream().map(List::of))
            .forEach(
                units -> {
                  World next = world.copy();
                  next.publish(units);
                  open.add(next);
                });
      }
    }
    worlds = List.copyOf(reached.values());
  }

  /** Those with no two versions of one file, the empty one first. */
  private static Stream<List<World.Unit>> subsets(List<World.Unit> units) {
    return IntStream.range(0, 1 << units.size())
        .mapToObj(
            bits ->
                IntStream.range(0, units.size())
                    .filter(i -> (bits >> i & 1) == 1)
                    .mapToObj(units::get)
                    .toList())
        .filter(some -> some.stream().map(World.Unit::name).distinct().count() == some.size());
  }

  /** The user decides on the files that {@link #held} gives. */
  public void approve(String action) {
    Set<String> held = held().orElseThrow();
    upToDate = false;
    each(
        world -> {
          world.amountIsText |= action.equals("merge");
          for (String path : held) {
            KnownFile file = world.files.get(path);
            file.rescued = action.equals("rescue") ? file.listed : null;
            file.unwanted = action.equals("reject") ? file.listed : null;
          }
        });
  }

  public void reload(String path) {
    upToDate = false;
    each(
        world -> {
          KnownFile file = world.files.get(path);
          // A rejection stands, unlike an unload.
          if (file != null && (file.removed || !file.listed.equals(file.unwanted))) {
            file.reload = true;
            file.unwanted = null;
          }
        });
  }

  public void unload(String path) {
    workInFlightMayLand();
    each(
        world -> {
          KnownFile file = world.files.get(path);
          boolean deleted = profile.removesDeletedFiles() && !source.containsKey(path);
          if (file != null && !(file.removed && (file.listed.equals(file.unwanted) || deleted))) {
            world.inFlight.replaceAll(
                unit -> {
                  Map<String, Upload> others = new TreeMap<>(unit.files());
                  others.remove(path);
                  return new World.Unit(unit.name(), others);
                });
            world.inFlight.removeIf(unit -> unit.files().isEmpty());
            world.table.removeFile(path);
            file.unwanted = file.listed;
            file.rescued = null;
            file.removed = true;
            file.reload = false;
          }
        });
    workInFlightMayLand();
  }

  public void reset() {
    leaveRenamedTable();
    branch(
        world -> {
          World fresh = new World(profile);
          fresh.table.add(world.table.rows.stream().filter(row -> row.file().isEmpty()).toList());
          fresh.archive.putAll(world.archive);
          if (profile.grouping == Profile.Grouping.RUNS) {
            world.files.forEach(
                (path, file) -> {
                  if (source.containsKey(path)) {
                    KnownFile kept = new KnownFile();
                    kept.listed = file.listed;
                    kept.firstListing = file.firstListing;
                    fresh.files.put(path, kept);
                  }
                });
          }
          return Stream.of(fresh);
        });
    clearMismatch();
  }

  /** The next run loads each file again whose rows are not as Lading left them. */
  public void repair() {
    if (mustStop().isEmpty()) {
      workInFlightMayLand();
    }
    leaveRenamedTable();
    each(
        world -> {
          boolean emptied = world.table.wasEmptied();
          boolean redoDeletions = profile.hasDeletions() && world.table.hasRevivedRows();
          world.files.forEach(
              (path, file) -> {
                boolean hasLostRows =
                    file.loaded != null && !file.removed && (emptied || redoDeletions);
                file.reload |= world.table.differs(path) || hasLostRows;
                file.revived |= file.removed && world.table.differs(path);
              });
          if (emptied) {
            world.published.clear();
          }
          world.table.recorded = new ArrayList<>(world.table.rows);
          world.inFlight.clear();
        });
    clearMismatch();
  }

  private void leaveRenamedTable() {
    if (renamed) {
      each(
          world -> {
            world.table.rows.clear();
            world.amountIsText = false;
          });
    }
  }

  private void clearMismatch() {
    renamed = false;
    rolledBack = false;

    upToDate = false;
  }

  public void otherEngineAppends(Upload.SourceRow row) {
    each(
        world -> {
          TableRow theirs = new TableRow(row, "", false, 0);
          world.table.add(List.of(theirs));
          world.archive.put(row.serial(), theirs);
        });
  }

  public void otherEngineDeletes(int serial) {
    each(world -> world.table.rows.removeIf(row -> row.row().serial() == serial));
  }

  public void rename(boolean away) {
    renamed = away;
  }

  /**
   * Another engine sets the table back to before Lading's last commit.
   *
   * @param unchanged the serials of the rows that the rollback has left as they were
   * @param restored those of the rows that it has brought back
   */
  public void otherEngineRollsBack(Set<Integer> unchanged, Set<Integer> restored) {
    rolledBack = true;
    each(
        world -> {
          world.table.rows.removeIf(row -> !unchanged.contains(row.row().serial()));
          restored.stream()
              .map(world.archive::get)
              .filter(Objects::nonNull)
              .forEach(
                  row ->
                      world.table.rows.add(new TableRow(row.row(), row.file(), true, row.place())));
        });
  }

  /**
   * Keeps the states in which the table is as it was seen. If there is none, says what it should
   * be.
   */
  public Optional<String> observe(List<VisibleRow> seen) {
    // Until the repair, a rollback over a widening hides that column's values.
    UnaryOperator<List<VisibleRow>> comparable =
        rows -> rolledBack ? rows.stream().map(VisibleRow::withoutAmount).toList() : rows;
    List<World> matching =
        worlds.stream()
            .filter(world -> comparable.apply(world.table.visible()).equals(comparable.apply(seen)))
            .toList();
    if (matching.isEmpty()) {
      return Optional.of(
          worlds.stream()
              .map(world -> world.table.visible().toString())
              .distinct()
              .limit(4)
              .collect(Collectors.joining("\n  or ")));
    }
    worlds = matching;
    return Optional.empty();
  }

  private void each(Consumer<World> change) {
    worlds.forEach(change);
  }

  private void branch(Function<World, Stream<World>> successors) {
    Map<Object, World> distinct = new LinkedHashMap<>();
    worlds.stream()
        .flatMap(successors)
        .forEach(world -> distinct.putIfAbsent(world.state(), world));
    worlds = List.copyOf(distinct.values());
  }
}
