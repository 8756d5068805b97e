package io.lading.relocate;

import io.lading.home.HomeLocation;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;

/** Finds and replaces the files of a warehouse that has moved. It writes only in the new place. */
final class MovedWarehouseFiles {
  /** Writes the file at a path. */
  interface FileWriting {
    void writeTo(Path file) throws IOException;
  }

  private final FolderMapping mapping;
  private final List<Path> ownFolders;
  private final Runnable afterReplacing;

  /**
   * @param afterReplacing runs whenever a file has been replaced
   */
  MovedWarehouseFiles(FolderMapping mapping, Runnable afterReplacing) {
    this.mapping = mapping;
    this.afterReplacing = afterReplacing;
    // A folder that is itself a link holds nothing: a copy of the link leads to the same files.
    this.ownFolders =
        mapping.folders().values().stream()
            .map(Path::of)
            .map(
                folder ->
                    HomeLocation.withoutLinks(folder.resolveSibling(""))
                        .resolve(folder.getFileName()))
            .toList();
  }

  FolderMapping mapping() {
    return mapping;
  }

  /** Whether the file has come along, so that no other home has this very file. */
  boolean isOwn(String location) {
    return newPath(location)
        .map(HomeLocation::withoutLinks)
        .filter(file -> ownFolders.stream().anyMatch(file::startsWith))
        .isPresent();
  }

  Optional<Path> newPath(String location) {
    return mapping.find(location).flatMap(FolderMapping::localPath);
  }

  /**
   * The file in its new place, unless it is missing or did not move. A copy that was made during a
   * load may lack the last files, which are then taken from the original.
   */
  Optional<Path> fetch(String location) throws IOException {
    Optional<Path> file = newPath(location);
    Optional<Path> original = FolderMapping.localPath(location).filter(Files::isRegularFile);
    if (file.isPresent() && !Files.exists(file.get()) && original.isPresent()) {
      Files.createDirectories(file.get().resolveSibling(""));
      replace(file.get(), fresh -> Files.copy(original.get(), fresh));
    }
    return file.filter(Files::exists);
  }

  /** The file changes whole or not at all, and a hard link to it keeps the old content. */
  void replace(Path file, FileWriting content) throws IOException {
    Path fresh = file.resolveSibling("relocating-" + file.getFileName() + ".tmp");
    Files.deleteIfExists(fresh);
    content.writeTo(fresh);
    sync(fresh);
    Files.move(fresh, file, StandardCopyOption.ATOMIC_MOVE);
    sync(file.resolveSibling(""));
    afterReplacing.run();
  }

  private static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      channel.force(true);
    }
  }
}
