package io.lading.table;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.ContentFileParser;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Table;
import org.apache.iceberg.io.InputFile;
import org.apache.iceberg.util.JsonUtil;

/**
 * Reads and writes the description of a staged data file, which the ledger keeps as Iceberg's own
 * JSON.
 */
public final class StagedDataFiles {
  private StagedDataFiles() {}

  static String write(DataFile file, PartitionSpec spec) {
    return ContentFileParser.toJson(file, spec);
  }

  /** The spec has the fields that the file was written with, and an id only since the commit. */
  public static DataFile read(String text, PartitionSpec spec) {
    String json = ((ObjectNode) StoredJson.parse(text)).put("spec-id", spec.specId()).toString();
    return (DataFile)
        JsonUtil.parse(json, node -> ContentFileParser.fromJson(node, Map.of(spec.specId(), spec)));
  }

  public static String location(String text) {
    return StoredJson.parse(text).path("file-path").asText();
  }

  public static long size(String text) {
    return StoredJson.parse(text).path("file-size-in-bytes").asLong();
  }

  public static long rows(String text) {
    return StoredJson.parse(text).path("record-count").asLong();
  }

  /**
   * Deletes data files that no snapshot will ever refer to. Maintenance finds any that it cannot.
   */
  public static void discard(Table table, List<String> files) {
    files.forEach(file -> delete(table, location(file)));
  }

  static void delete(Table table, String location) {
    try {
      table.io().deleteFile(location);
    } catch (RuntimeException unreachable) {
      // It is garbage, never data: nothing refers to it.
    }
  }

  /** Whether they are all still there, and whole. */
  public static boolean exist(Table table, List<String> files) {
    return WarehouseException.attempt(
        "look for staged files",
        () ->
            files.stream()
                .allMatch(
                    text -> {
                      InputFile file = table.io().newInputFile(location(text));
                      return file.exists() && file.getLength() == size(text);
                    }));
  }
}
