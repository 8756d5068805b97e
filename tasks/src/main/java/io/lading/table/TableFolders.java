package io.lading.table;

import static java.util.Objects.requireNonNull;

import com.azure.core.exception.HttpResponseException;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.google.cloud.storage.StorageException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableMetadataParser;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.io.FileInfo;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/**
 * The folders of the default catalog's tables. A table that was dropped or renamed leaves its files
 * behind, so the next one of that name gets a folder of its own: {@code raw/events.2}.
 */
record TableFolders(Map<String, String> catalogProperties) {
  private static final Set<Integer> FORBIDDEN_OR_NOT_ALLOWED = Set.of(403, 405);
  // Azurite answers 400, and an account whose features rule out the Data Lake API answers 409.
  private static final Set<Integer> NO_DATA_LAKE_API = Set.of(400, 409);

  /** A folder that no table has used. */
  String free(TableIdentifier table) {
    try (WarehouseFileIO io = io()) {
      return folder(table, metadataFiles(io, table).size() + 1);
    }
  }

  /** The latest metadata that has a commit of the ingestion, from the last folder that has any. */
  Optional<TableMetadata> latest(TableIdentifier table, String ingestion) {
    try (WarehouseFileIO io = io()) {
      List<List<String>> folders = metadataFiles(io, table);
      Collections.reverse(folders);
      ToLongFunction<TableMetadata> commit =
          metadata -> LastCommitMarker.of(metadata, ingestion).number();
      return folders.stream()
          .flatMap(
              files ->
                  files.stream()
                      .flatMap(file -> read(io, file))
                      .filter(metadata -> commit.applyAsLong(metadata) > 0)
                      .max(
                          Comparator.comparingLong(commit)
                              .thenComparingLong(TableMetadata::lastUpdatedMillis))
                      .stream())
          .findFirst();
    }
  }

  private static Stream<TableMetadata> read(WarehouseFileIO io, String file) {
    try {
      return Stream.of(TableMetadataParser.read(io, file));
    } catch (UncheckedIOException e) {
      // A writer that was killed may have left half a file.
      if (e.getCause() instanceof JsonProcessingException) {
        return Stream.empty();
      }
      throw e;
    }
  }

  /** Those of each folder that has been used, in the order of their use. */
  private List<List<String>> metadataFiles(WarehouseFileIO io, TableIdentifier table) {
    List<List<String>> folders = new ArrayList<>();
    while (true) {
      List<String> files = new ArrayList<>();
      try {
        for (FileInfo file : io.listPrefix(folder(table, folders.size() + 1) + "/metadata/")) {
          if (file.location().endsWith(".metadata.json")) {
            files.add(file.location());
          }
        }
      } catch (RuntimeException e) {
        // Loading needs no listing of the warehouse.
        if (!isRefusal(e)) {
          throw e;
        }
      }
      if (files.isEmpty()) {
        return folders;
      }
      folders.add(files);
    }
  }

  /** Whether the store will never give this listing, as opposed to failing for now. */
  private static boolean isRefusal(RuntimeException failure) {
    if (failure instanceof HttpResponseException azure) {
      int status = azure.getResponse().getStatusCode();
      return FORBIDDEN_OR_NOT_ALLOWED.contains(status) || NO_DATA_LAKE_API.contains(status);
    }
    if (failure instanceof StorageException google) {
      return FORBIDDEN_OR_NOT_ALLOWED.contains(google.getCode());
    }
    return failure instanceof AwsServiceException s3
        && FORBIDDEN_OR_NOT_ALLOWED.contains(s3.statusCode());
  }

  private String folder(TableIdentifier table, int number) {
    return requireNonNull(catalogProperties.get("warehouse")).replaceFirst("/+$", "")
        + "/"
        + table.toString().replace('.', '/')
        + (number == 1 ? "" : "." + number);
  }

  private WarehouseFileIO io() {
    WarehouseFileIO io = new WarehouseFileIO();
    io.initialize(catalogProperties);
    return io;
  }
}
