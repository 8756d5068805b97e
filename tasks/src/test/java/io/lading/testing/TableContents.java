package io.lading.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.StoredJson;
import io.lading.schema.value.ValueFormatter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.IcebergGenerics;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.io.CloseableIterable;

/** What a table holds, read by Iceberg's own reader, in forms that are short to compare. */
record TableContents(Table table) {
  private static final List<String> IN_EVERY_ROW = List.of("_source_file", "_ingested_at");

  List<Record> records() {
    return records(IcebergGenerics.read(table));
  }

  private static List<Record> records(IcebergGenerics.ScanBuilder scan) {
    List<Record> records = new ArrayList<>();
    try (CloseableIterable<Record> rows = scan.build()) {
      rows.forEach(records::add);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return records;
  }

  /** The rows as JSON, without nulls and without the two columns that every row has. */
  List<String> rows() {
    return records().stream()
        .map(
            record -> {
              ObjectNode row = (ObjectNode) StoredJson.parse(ValueFormatter.asJson(record));
              row.remove(IN_EVERY_ROW);
              return withoutNulls(row).toString().replace('"', '\'');
            })
        .sorted()
        .toList();
  }

  private static JsonNode withoutNulls(JsonNode node) {
    if (node instanceof ObjectNode object) {
      object.removeNulls();
    }
    node.forEach(TableContents::withoutNulls);
    return node;
  }

  /** The column n, sorted. */
  List<Long> numbers() {
    return numbers(records());
  }

  /** The column n in each snapshot, the oldest first. */
  List<List<Long>> history() {
    return table.history().stream()
        .map(entry -> numbers(records(IcebergGenerics.read(table).useSnapshot(entry.snapshotId()))))
        .toList();
  }

  private static List<Long> numbers(List<Record> records) {
    return records.stream().map(record -> (Long) record.getField("n")).sorted().toList();
  }

  /** The table's own columns, as "name: type". */
  List<String> columns() {
    return table.schema().columns().stream()
        .filter(column -> !IN_EVERY_ROW.contains(column.name()))
        .map(
            column ->
                column.name()
                    + (column.isRequired() ? ": required " : ": ")
                    + column.type().toString().replaceAll("\\d+: |optional | \\(.*?\\)", ""))
        .toList();
  }

  List<DataFile> dataFiles() {
    List<DataFile> files = new ArrayList<>();
    try (CloseableIterable<FileScanTask> tasks = table.newScan().planFiles()) {
      tasks.forEach(task -> files.add(task.file()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return files;
  }
}
