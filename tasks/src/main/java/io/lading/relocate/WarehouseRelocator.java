package io.lading.relocate;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.StoredJson;
import io.lading.home.HomeLocation;
import io.lading.home.HomeRecord;
import io.lading.ledger.relocate.RelocationStore;
import io.lading.relocate.CatalogEntries.CatalogEntry;
import io.lading.runtime.ProgressListener;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.AvroRuntimeException;

/** Has the catalog, its tables and the staged data files refer to the warehouse's new place. */
final class WarehouseRelocator {
  private final HomeLocation location;
  private final CatalogEntries catalog;
  private final ProgressListener listener;
  private final BiConsumer<String, String> onShared;

  /**
   * @param onShared is given the name of a table, and a file of it that has not come along
   */
  WarehouseRelocator(
      HomeLocation location,
      CatalogEntries catalog,
      ProgressListener listener,
      BiConsumer<String, String> onShared) {
    this.location = location;
    this.catalog = catalog;
    this.listener = listener;
    this.onShared = onShared;
  }

  /** Checks all that the catalog shows, and gives the record to store before the first change. */
  HomeRecord begin(HomeRecord record) {
    List<CatalogEntry> entries = catalog.all();
    FolderMapping known = mapping(record);
    List<String> warehouses =
        entries.stream()
            .filter(entry -> known.find(entry.metadata()).isEmpty())
            .flatMap(entry -> formerWarehouse(entry).stream())
            .flatMap(former -> Stream.of(former, location.localWarehouse().orElseThrow()))
            .map(Path::toString)
            .toList();
    HomeRecord begun = record.begun(location.home().toString(), warehouses);
    MovedWarehouseFiles files = files(begun);
    for (CatalogEntry entry : entries) {
      if (!files.isOwn(entry.metadata())) {
        refuseForgottenWarehouse(entry, record, files);
        onShared.accept(entry.name(), entry.metadata());
      }
    }
    return begun;
  }

  /** Where LADING_WAREHOUSE was, if it has come along and holds this table's metadata file. */
  private Optional<Path> formerWarehouse(CatalogEntry entry) {
    Optional<Path> metadata = FolderMapping.localPath(entry.metadata());
    if (metadata.isEmpty() || location.localWarehouse().isEmpty()) {
      return Optional.empty();
    }
    Path file = metadata.get();
    Path warehouse = location.localWarehouse().get();
    return IntStream.range(1, file.getNameCount())
        .mapToObj(names -> file.getRoot().resolve(file.subpath(0, names)))
        .filter(former -> Files.exists(warehouse.resolve(former.relativize(file))))
        .findFirst()
        .filter(former -> !HomeLocation.isSameFile(former, warehouse));
  }

  private void refuseForgottenWarehouse(
      CatalogEntry entry, HomeRecord record, MovedWarehouseFiles files) {
    FolderMapping.localPath(entry.metadata())
        .filter(file -> files.newPath(entry.metadata()).isEmpty() && !Files.exists(file))
        .map(file -> location.home().resolve(Path.of(record.path()).relativize(file)).normalize())
        .filter(Files::exists)
        .ifPresent(
            file -> {
              throw new LadingException(
                  "The table %s has moved with the home, to %s. Set LADING_WAREHOUSE to the warehouse's new folder, and relocate again."
                      .formatted(entry.name(), file.resolveSibling("").resolveSibling("")));
            });
  }

  private FolderMapping mapping(HomeRecord record) {
    Map<String, String> folders = new HashMap<>();
    for (String former : record.progress().warehouses()) {
      folders.put(former, location.localWarehouse().map(Path::toString).orElse(former));
    }
    record.places().forEach(place -> folders.put(place, location.home().toString()));
    folders.put(location.home().toString(), location.home().toString());
    return new FolderMapping(folders);
  }

  private MovedWarehouseFiles files(HomeRecord record) {
    return new MovedWarehouseFiles(
        mapping(record), () -> listener.reached(ProgressListener.ProtocolStep.INSPECTED));
  }

  /** Gives the names of the tables and views that have moved. */
  List<String> relocate(HomeRecord record, RelocationStore ledger) {
    MovedWarehouseFiles files = files(record);
    List<CatalogEntry> moved =
        catalog.all().stream()
            .filter(entry -> files.newPath(entry.metadata()).isPresent())
            .toList();
    for (CatalogEntry entry : moved) {
      TablePathRewriter rewriter =
          new TablePathRewriter(files, file -> onShared.accept(entry.name(), file));
      try {
        rewriter.rewrite(entry.metadata());
      } catch (IOException | AvroRuntimeException | UncheckedIOException e) {
        throw new LadingException(
            "Cannot relocate the table %s: %s".formatted(entry.name(), LadingException.reason(e)),
            e);
      }
      catalog.move(entry, files.mapping()::apply);
      if (!rewriter.missing().isEmpty()) {
        listener.warning(
            "The table %s refers to %s that neither the home nor its old place has, such as %s."
                .formatted(
                    entry.name(),
                    QuantityFormat.format(rewriter.missing().size(), "file"),
                    rewriter.missing().iterator().next()));
      }
    }
    ledger.moveWarehouse(files.mapping()::apply, staged -> moveStaged(staged, files.mapping()));
    return moved.stream().map(CatalogEntry::name).toList();
  }

  /** A publisher has the source files read again if the staged file has not come along. */
  private static String moveStaged(String description, FolderMapping mapping) {
    ObjectNode file = (ObjectNode) StoredJson.parse(description);
    return file.put("file-path", mapping.apply(file.path("file-path").asText())).toString();
  }
}
