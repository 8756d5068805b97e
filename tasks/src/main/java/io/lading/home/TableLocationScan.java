package io.lading.home;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds where a home was when its tables were made, from the location in their metadata files. It
 * needs no catalog, so PostgreSQL need not run.
 */
final class TableLocationScan {
  private TableLocationScan() {}

  /** The paths of the home, as its tables spell them. */
  static List<Path> homesOf(Path home, Optional<Path> warehouse) {
    return Stream.concat(Stream.of(home.resolve("warehouse")), warehouse.stream())
        .filter(folder -> folder.startsWith(home))
        .distinct()
        .flatMap(TableLocationScan::tables)
        .flatMap(table -> homeOf(table, "/" + home.relativize(table)).stream())
        .distinct()
        .toList();
  }

  private static Stream<Path> tables(Path folder) {
    return metadataFile(folder).isPresent()
        ? Stream.of(folder)
        : children(folder).stream()
            .filter(child -> Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS))
            .flatMap(TableLocationScan::tables);
  }

  private static Optional<Path> homeOf(Path table, String belowHome) {
    return metadataFile(table)
        .flatMap(TableLocationScan::location)
        .map(location -> location.replaceFirst("^file:/+", "/"))
        .filter(location -> location.startsWith("/") && location.endsWith(belowHome))
        .map(location -> Path.of(location.substring(0, location.length() - belowHome.length())));
  }

  /** The newest, since a table that was dropped may have left older ones. */
  private static Optional<Path> metadataFile(Path table) {
    return children(table.resolve("metadata")).stream()
        .filter(file -> file.toString().matches("(?s).*(?<!\\.gz)\\.metadata\\.json"))
        .max(Comparator.comparingLong(file -> file.toFile().lastModified()));
  }

  private static Optional<String> location(Path metadata) {
    try (JsonParser json = new JsonFactory().createParser(metadata.toFile())) {
      json.nextToken();
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        if (json.currentName().equals("location")) {
          return Optional.ofNullable(json.nextTextValue());
        }
        json.nextToken();
        json.skipChildren();
      }
      return Optional.empty();
    } catch (IOException beingWrittenOrDeleted) {
      return Optional.empty();
    }
  }

  private static List<Path> children(Path folder) {
    try (Stream<Path> children = Files.list(folder)) {
      return children.sorted().toList();
    } catch (IOException noFolder) {
      return List.of();
    }
  }
}
