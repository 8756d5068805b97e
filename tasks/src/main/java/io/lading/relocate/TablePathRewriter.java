package io.lading.relocate;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.lading.StoredJson;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.iceberg.FileContent;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.MetadataColumns;
import org.apache.iceberg.TableProperties;

/**
 * Changes the paths in one table's metadata files, manifests and position deletes, for all of its
 * snapshots. Each file is replaced under its own name, so this can be interrupted and repeated.
 *
 * <p>It edits the fields that Iceberg's specification names, and keeps all others. {@code
 * RewriteTablePathUtil} takes one old prefix only, refuses a file that has its new paths already,
 * and gives a compacted data file a later sequence number than its equality deletes expect.
 */
final class TablePathRewriter {
  private static final int DELETED_ENTRY = 2;

  private interface RecordEdit {
    void apply(GenericRecord record) throws IOException;
  }

  private final MovedWarehouseFiles files;
  private final FolderMapping mapping;
  private final Consumer<String> onShared;
  private final Map<Path, Long> rewrittenSizes = new HashMap<>();
  private final Set<String> missing = new TreeSet<>();

  /**
   * @param onShared is given each file or folder of the table that has not come along
   */
  TablePathRewriter(MovedWarehouseFiles files, Consumer<String> onShared) {
    this.files = files;
    this.mapping = files.mapping();
    this.onShared = onShared;
  }

  /** The files that the table refers to, and that are in neither place. */
  Set<String> missing() {
    return missing;
  }

  void rewrite(String metadataLocation) throws IOException {
    Optional<Path> file = reach(metadataLocation);
    if (file.isEmpty()) {
      return;
    }
    JsonNode metadata = readJson(file.get());
    for (JsonNode folder :
        List.of(
            metadata.path("location"),
            metadata.path("properties").path(TableProperties.WRITE_DATA_LOCATION),
            metadata.path("properties").path(TableProperties.WRITE_METADATA_LOCATION))) {
      if (folder.isTextual() && !files.isOwn(folder.asText())) {
        onShared.accept(folder.asText());
      }
    }
    for (JsonNode snapshot : metadata.path("snapshots")) {
      Optional<Path> list = reach(snapshot.path("manifest-list").asText());
      if (list.isPresent()) {
        editAvro(list.get(), this::moveManifest);
      }
    }
    for (String statistics : metadata.findValuesAsText("statistics-path")) {
      reach(statistics);
    }
    for (String earlier : metadata.path("metadata-log").findValuesAsText("metadata-file")) {
      // A commit deletes the oldest of these.
      if (!files.isOwn(earlier)) {
        onShared.accept(earlier);
      }
      Optional<Path> present = files.newPath(earlier).filter(Files::exists);
      if (present.isPresent()) {
        writeJson(present.get(), movePaths(readJson(present.get())));
      }
    }
    writeJson(file.get(), movePaths(metadata));
  }

  private Optional<Path> reach(String location) throws IOException {
    if (!files.isOwn(location)) {
      onShared.accept(location);
    }
    Optional<Path> file = files.fetch(location);
    if (file.isEmpty()) {
      mapping.find(location).ifPresent(missing::add);
    }
    return file;
  }

  private void moveManifest(GenericRecord manifest) throws IOException {
    Optional<Path> file = reach(movePath(manifest, "manifest_path"));
    if (file.isPresent()) {
      manifest.put(
          "manifest_length", rewriteOnce(file.get(), path -> editAvro(path, this::moveEntry)));
    }
  }

  private void moveEntry(GenericRecord entry) throws IOException {
    GenericRecord content = (GenericRecord) entry.get("data_file");
    String location = movePath(content, "file_path");
    if (content.hasField("referenced_data_file") && content.get("referenced_data_file") != null) {
      movePath(content, "referenced_data_file");
    }
    Optional<Path> file =
        entry.get("status").equals(DELETED_ENTRY) ? Optional.empty() : reach(location);
    if (content.hasField("content")
        && content.get("content").equals(FileContent.POSITION_DELETES.id())) {
      movePathBounds(content);
      if (file.isPresent()) {
        FileFormat format = FileFormat.fromString(content.get("file_format").toString());
        content.put(
            "file_size_in_bytes",
            rewriteOnce(
                file.get(),
                path ->
                    files.replace(
                        path, fresh -> PositionDeleteRewriter.copy(path, format, fresh, mapping))));
        content.put("split_offsets", null);
      }
    }
  }

  /** Bounds that name one data file are kept. Others may be cut short, and are optional. */
  private void movePathBounds(GenericRecord deleteFile) {
    List<GenericRecord> bounds = new ArrayList<>();
    List<List<?>> maps = new ArrayList<>();
    for (String field : List.of("lower_bounds", "upper_bounds")) {
      if (deleteFile.get(field) instanceof List<?> pairs) {
        maps.add(pairs);
        pairs.stream()
            .map(GenericRecord.class::cast)
            .filter(pair -> pair.get("key").equals(MetadataColumns.DELETE_FILE_PATH.fieldId()))
            .forEach(bounds::add);
      }
    }
    if (bounds.size() == 2 && bounds.get(0).get("value").equals(bounds.get(1).get("value"))) {
      String path = UTF_8.decode((ByteBuffer) bounds.get(0).get("value")).toString();
      bounds.forEach(
          bound -> bound.put("value", ByteBuffer.wrap(mapping.apply(path).getBytes(UTF_8))));
    } else {
      maps.forEach(pairs -> pairs.removeIf(bounds::contains));
    }
  }

  /** Gives the path that the field had. */
  private String movePath(GenericRecord record, String field) {
    String location = record.get(field).toString();
    record.put(field, mapping.apply(location));
    return location;
  }

  /** Many snapshots share a file. Gives its new size. */
  private long rewriteOnce(Path file, MovedWarehouseFiles.FileWriting rewrite) throws IOException {
    Long size = rewrittenSizes.get(file);
    if (size == null) {
      rewrite.writeTo(file);
      size = Files.size(file);
      rewrittenSizes.put(file, size);
    }
    return size;
  }

  private void editAvro(Path file, RecordEdit edit) throws IOException {
    files.replace(
        file,
        fresh -> {
          try (InputStream bytes = Files.newInputStream(file);
              DataFileStream<GenericRecord> records =
                  new DataFileStream<>(bytes, new GenericDatumReader<>());
              DataFileWriter<GenericRecord> writer =
                  new DataFileWriter<>(new GenericDatumWriter<>())) {
            records.getMetaKeys().stream()
                .filter(key -> !DataFileWriter.isReservedMeta(key))
                .forEach(key -> writer.setMeta(key, records.getMeta(key)));
            writer.setCodec(CodecFactory.deflateCodec(CodecFactory.DEFAULT_DEFLATE_LEVEL));
            writer.create(records.getSchema(), fresh.toFile());
            for (GenericRecord record : records) {
              edit.apply(record);
              writer.append(record);
            }
          }
        });
  }

  private JsonNode movePaths(JsonNode node) {
    if (node instanceof ObjectNode object) {
      object.properties().forEach(field -> field.setValue(movePaths(field.getValue())));
    } else if (node instanceof ArrayNode array) {
      for (int i = 0; i < array.size(); i++) {
        array.set(i, movePaths(array.get(i)));
      }
    }
    return node.isTextual() ? TextNode.valueOf(mapping.apply(node.asText())) : node;
  }

  private static JsonNode readJson(Path file) throws IOException {
    try (InputStream raw = Files.newInputStream(file);
        InputStream bytes = isCompressed(file) ? new GZIPInputStream(raw) : raw) {
      return StoredJson.parse(new String(bytes.readAllBytes(), UTF_8));
    }
  }

  private void writeJson(Path file, JsonNode metadata) throws IOException {
    files.replace(
        file,
        fresh -> {
          try (OutputStream raw = Files.newOutputStream(fresh);
              OutputStream bytes = isCompressed(file) ? new GZIPOutputStream(raw) : raw) {
            bytes.write(metadata.toString().getBytes(UTF_8));
          }
        });
  }

  private static boolean isCompressed(Path file) {
    return file.toString().matches("(?s).*\\.(gz\\.metadata\\.json|metadata\\.json\\.gz)");
  }
}
