package io.lading.table.delta;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.io.CloseableIterable;

/**
 * The data files of a table's current snapshot, as Delta's {@code add} actions name and describe
 * them.
 */
final class DeltaDataFiles {
  /** Takes one data file. */
  interface FileHandler {
    void accept(String path, FileScanTask task) throws IOException;
  }

  private final Table table;
  private final DeltaFileStatistics statistics;
  private final String folder;

  DeltaDataFiles(Table table) {
    this.table = table;
    this.statistics = new DeltaFileStatistics(table);
    this.folder = withScheme(table.location()).replaceFirst("/*$", "/");
  }

  /**
   * Throws a {@link DeltaLogException} at the first whose rows Delta cannot show as Iceberg does.
   */
  void forEach(FileHandler handler) throws IOException {
    Set<String> paths = new HashSet<>();
    try (CloseableIterable<FileScanTask> tasks =
        table.newScan().includeColumnStats(statistics.columnNames()).planFiles()) {
      for (FileScanTask task : tasks) {
        String path = path(task.file().location());
        if (!task.deletes().isEmpty()) {
          throw needsRewrite(
              "Another writer has left delete files, such as %s, which a Delta log cannot express"
                  .formatted(task.deletes().get(0).location()));
        } else if (!paths.add(path)) {
          throw new DeltaLogException(
              "The table has the data file %s twice, which a Delta log cannot express. To load its rows once, use lading verify with --repair."
                  .formatted(task.file().location()));
        }
        handler.accept(path, task);
      }
    }
  }

  ObjectNode add(String path, DataFile file, long time, boolean changesRows) {
    ObjectNode add = JsonNodeFactory.instance.objectNode().put("path", path);
    add.putObject("partitionValues");
    return add.put("size", file.fileSizeInBytes())
        .put("modificationTime", time)
        .put("dataChange", changesRows)
        .put("stats", statistics.of(file));
  }

  void requireReadable(FileScanTask task) throws IOException {
    if (!ForeignDataFiles.readsAlike(table, task)) {
      throw needsRewrite(
          "Delta's readers would misread %s, because it is not a Parquet file with field ids and all of its partition's values"
              .formatted(task.file().location()));
    }
  }

  private static DeltaLogException needsRewrite(String cause) {
    return new DeltaLogException(cause + ". lading maintain rewrites the data files concerned.");
  }

  /** A URI, which is relative if it can be, so that the log moves with its table. */
  private String path(String location) {
    String whole = withScheme(location);
    int start =
        whole.startsWith(folder) ? folder.length() : whole.indexOf('/', whole.indexOf("://") + 3);
    StringBuilder path =
        new StringBuilder(whole.startsWith(folder) ? "" : whole.substring(0, start));
    for (byte next : whole.substring(start).getBytes(UTF_8)) {
      if (next > 0 && (Character.isLetterOrDigit(next) || "/=._-".indexOf(next) >= 0)) {
        path.append((char) next);
      } else {
        path.append('%').append(HexFormat.of().withUpperCase().toHexDigits(next));
      }
    }
    return path.toString();
  }

  private static String withScheme(String location) {
    return location.replaceFirst("^(file:)?/+", "file:///");
  }
}
