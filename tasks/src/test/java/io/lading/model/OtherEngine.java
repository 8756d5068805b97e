package io.lading.model;

import io.lading.StoredJson;
import io.lading.model.reference.Upload;
import io.lading.model.reference.VisibleRow;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.iceberg.AppendFiles;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.OverwriteFiles;
import org.apache.iceberg.PartitionKey;
import org.apache.iceberg.RewriteFiles;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.IcebergGenerics;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.data.parquet.GenericParquetWriter;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.io.DataWriter;
import org.apache.iceberg.parquet.Parquet;
import org.apache.iceberg.util.SnapshotUtil;

/** Reads and changes a table with Iceberg's own library, as another engine would. */
record OtherEngine(Table table, String sourcePrefix) {
  List<VisibleRow> rows() {
    return records().stream()
        .map(
            row ->
                new VisibleRow(
                    serial(row),
                    Integer.parseInt(row.getField("id").toString()),
                    amount(row),
                    Objects.toString(row.getField("_source_file"), "").replace(sourcePrefix, "")))
        .sorted(Comparator.comparingInt(VisibleRow::serial))
        .toList();
  }

  private static int serial(Record row) {
    return ((Number) row.getField("serial")).intValue();
  }

  private static String amount(Record row) {
    if (row.getField("_rescued") instanceof String rescued) {
      return StoredJson.parse(rescued).path("amount").asText();
    }
    return Objects.toString(row.getField("amount"), "0");
  }

  /** When each row was read, by serial. */
  Map<Integer, String> loadTimes() {
    return records().stream()
        .collect(
            Collectors.toMap(
                OtherEngine::serial, row -> String.valueOf(row.getField("_ingested_at"))));
  }

  private List<Record> records() {
    List<Record> records = new ArrayList<>();
    try (CloseableIterable<Record> rows = IcebergGenerics.read(table).build()) {
      rows.forEach(records::add);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return records;
  }

  boolean hasColumns() {
    return table.schema().findField("serial") != null;
  }

  void append(Upload.SourceRow row) throws IOException {
    Record record = GenericRecord.create(table.schema());
    Map.of("serial", row.serial(), "id", row.id(), "day", row.day())
        .forEach((column, value) -> record.setField(column, (long) value));
    AppendFiles append = table.newAppend();
    write(List.of(record)).forEach(append::appendFile);
    append.commit();
  }

  /** Writes the table anew without the row. */
  void delete(int serial) throws IOException {
    OverwriteFiles overwrite = table.newOverwrite().overwriteByRowFilter(Expressions.alwaysTrue());
    write(records().stream().filter(row -> serial(row) != serial).toList())
        .forEach(overwrite::addFile);
    overwrite.commit();
  }

  void compact() throws IOException {
    RewriteFiles rewrite =
        table.newRewrite().validateFromSnapshot(table.currentSnapshot().snapshotId());
    try (CloseableIterable<FileScanTask> tasks = table.newScan().planFiles()) {
      tasks.forEach(task -> rewrite.deleteFile(task.file()));
    }
    write(records()).forEach(rewrite::addFile);
    rewrite.commit();
  }

  void expire() {
    table.expireSnapshots().expireOlderThan(Long.MAX_VALUE).commit();
  }

  /** Goes back to before Lading's last commit. False if the table has no such snapshot any more. */
  boolean rollBack() {
    for (Snapshot snapshot : SnapshotUtil.currentAncestors(table)) {
      if (snapshot.summary().containsKey("lading.ingestion")) {
        Snapshot parent = snapshot.parentId() == null ? null : table.snapshot(snapshot.parentId());
        // A reset has dropped columns, and no rollback brings their values back.
        if (parent == null
            || table.schemas().get(parent.schemaId()).findField("serial") == null
            || !hasColumns()
            || table.schemas().get(parent.schemaId()).findField("serial").fieldId()
                != table.schema().findField("serial").fieldId()) {
          return false;
        }
        table.manageSnapshots().rollbackTo(parent.snapshotId()).commit();
        return true;
      }
    }
    return false;
  }

  private List<DataFile> write(List<Record> records) throws IOException {
    Map<PartitionKey, List<Record>> partitions = new HashMap<>();
    for (Record record : records) {
      PartitionKey key = new PartitionKey(table.spec(), table.schema());
      key.partition(record);
      partitions.computeIfAbsent(key, unused -> new ArrayList<>()).add(record);
    }
    List<DataFile> files = new ArrayList<>();
    for (Map.Entry<PartitionKey, List<Record>> partition : partitions.entrySet()) {
      DataWriter<Record> writer =
          Parquet.writeData(
                  table
                      .io()
                      .newOutputFile(
                          table
                              .locationProvider()
                              .newDataLocation("other-" + UUID.randomUUID() + ".parquet")))
              .forTable(table)
              .withPartition(partition.getKey())
              .createWriterFunc(GenericParquetWriter::create)
              .build();
      try (writer) {
        writer.write(partition.getValue());
      }
      files.add(writer.toDataFile());
    }
    return files;
  }
}
