package io.lading.relocate;

import io.lading.home.HomeLocation;
import io.lading.home.HomeOrigin;
import io.lading.home.SourceMove;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.relocate.SourcePathStore;
import io.lading.ledger.relocate.SourcePathStore.RecordedFile;
import io.lading.relocate.CopiedFileComparison.Likeness;
import io.lading.spec.source.AfterLoadSpec;
import io.lading.spec.source.SourcePath;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * Decides whether an ingestion's folders have come along with the home. A folder that did is at the
 * same relative path from the home as before.
 */
final class SourceMovePlanner {
  private final Path formerHome;
  private final Path home;
  private final HomeOrigin origin;
  private final SourcePathStore store;

  SourceMovePlanner(Path formerHome, Path home, HomeOrigin origin, SourcePathStore store) {
    this.formerHome = formerHome;
    this.home = home;
    this.origin = origin;
    this.store = store;
  }

  /** Empty if the spec stays as it is. */
  Optional<SourceMove> plan(Ingestion ingestion) {
    SourcePath path = ingestion.spec().source().path();
    if (!path.isLocal()) {
      return Optional.empty();
    }
    Path former = Path.of(path.key());
    Path source = HomeLocation.withoutLinks(counterpart(former));
    Path from = former;
    Path to = source;
    if (source.equals(counterpart(former))) {
      // The ledger may also have files of the ingestion's earlier sources, which lie nearby.
      while (!formerHome.startsWith(from) && Objects.equals(from.getFileName(), to.getFileName())) {
        from = from.resolveSibling("");
        to = to.resolveSibling("");
      }
    }
    FolderMapping mapping = new FolderMapping(Map.of(from.toString(), to.toString()));
    boolean follows =
        !source.equals(former) && hasComeAlong(former, source, mapping, store.files(ingestion));
    Optional<String> archive =
        ingestion
            .spec()
            .source()
            .afterLoad()
            .flatMap(AfterLoadSpec::moveTo)
            .flatMap(folder -> archive(Path.of(folder.key()), follows ? source : former, follows));
    if (!follows && archive.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new SourceMove(
            UUID.randomUUID().toString(),
            ingestion.name(),
            from.toString(),
            to.toString(),
            former.toString(),
            (follows ? source : former).toString(),
            archive.orElse(null)));
  }

  private Path counterpart(Path former) {
    return home.resolve(formerHome.relativize(former)).normalize();
  }

  private boolean hasComeAlong(
      Path former, Path source, FolderMapping mapping, List<RecordedFile> files) {
    Set<String> paths =
        files.stream().map(file -> file.version().path()).collect(Collectors.toSet());
    if (paths.stream().flatMap(path -> mapping.find(path).stream()).anyMatch(paths::contains)) {
      // It has read both folders, and one row of the ledger cannot stand for two loads.
      return false;
    } else if (!Files.exists(source)) {
      return hasLeftWithProject(former);
    }
    if (isInProject(former)
        && (origin == HomeOrigin.COPIED || paths.stream().map(Path::of).noneMatch(Files::exists))) {
      return true;
    }
    // The home alone may have been put beside an unrelated folder of the same name.
    CopiedFileComparison comparison = new CopiedFileComparison(mapping);
    return files.stream()
        .map(comparison::compare)
        .anyMatch(
            likeness ->
                likeness == Likeness.SAME
                    || (likeness == Likeness.SAME_SIZE && !Files.exists(former)));
  }

  /** The archive need not exist before the first file is moved there. */
  private Optional<String> archive(Path former, Path source, boolean sourceFollows) {
    Path archive = HomeLocation.withoutLinks(counterpart(former));
    boolean follows =
        Files.exists(archive)
            ? isInProject(former)
                && (sourceFollows || origin == HomeOrigin.COPIED || !Files.exists(former))
            : hasLeftWithProject(former) || (sourceFollows && isInProject(former));
    return Optional.of(archive)
        .filter(folder -> follows && !folder.equals(former))
        .filter(folder -> !folder.startsWith(source) && !source.startsWith(folder))
        .map(Path::toString);
  }

  private boolean hasLeftWithProject(Path former) {
    Path project = formerHome.resolveSibling("");
    return former.startsWith(project) && !Files.exists(project);
  }

  /** The project is the folder above the home that was renamed, or else the home's parent. */
  private boolean isInProject(Path former) {
    Path project = formerHome;
    for (Path now = home;
        project.getNameCount() > 1 && Objects.equals(project.getFileName(), now.getFileName());
        now = now.resolveSibling("")) {
      project = project.resolveSibling("");
    }
    return former.startsWith(project) || former.startsWith(formerHome.resolveSibling(""));
  }
}
