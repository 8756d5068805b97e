package io.lading.table;

import io.lading.SpareCores;
import io.lading.schema.TableColumns;
import io.lading.schema.column.TypedBatch;
import io.lading.table.parquet.ColumnarParquetWriter;
import io.lading.table.parquet.ParquetSettings;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.DataFiles;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.MetricsConfig;
import org.apache.iceberg.PartitionKey;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.io.OutputFile;
import org.apache.iceberg.util.PropertyUtil;
import org.jspecify.annotations.Nullable;

/**
 * Writes batches of one schema to a Parquet file for each partition. Only a few files are open at
 * once: the rows of further partitions wait on the local disk, so memory does not grow with their
 * number.
 */
final class PartitionedParquetWriter {
  private record OpenFile(String location, ColumnarParquetWriter writer) {}

  private final Schema schema;
  private final PartitionSpec spec;
  private final ParquetSettings settings;
  private final MetricsConfig metrics;
  private final Supplier<OutputFile> files;
  private final Consumer<String> finished;
  private final SpareCores cores;
  private final int maxOpen;
  private final long memoryPerFile;
  private final long targetSize;
  private final PartitionSplitter splitter;
  private final PartitionKey onlyPartition;
  private final Map<PartitionKey, OpenFile> open = new HashMap<>();
  private final Deque<PartitionSpill> spills = new ArrayDeque<>();
  private @Nullable PartitionSpill spill;
  private int pass;

  PartitionedParquetWriter(
      Table table,
      TableColumns columns,
      long memory,
      SpareCores cores,
      Supplier<OutputFile> files,
      Consumer<String> finished) {
    this.schema = columns.schema();
    this.spec = TableDefinitions.spec(TableDefinitions.metadata(table), columns);
    this.files = files;
    this.finished = finished;
    this.cores = cores;
    this.splitter = new PartitionSplitter(spec, schema);
    this.onlyPartition = new PartitionKey(spec, schema);
    this.maxOpen =
        spec.isUnpartitioned() ? 1 : Math.max(1, Math.min(16, 1000 / schema.idToName().size()));
    this.memoryPerFile = Math.max(memory / maxOpen, 1 << 20);
    Map<String, String> properties = new HashMap<>(table.properties());
    properties.put(Warehouse.SOURCE_FILE_METRICS, "full");
    this.settings = new ParquetSettings(properties);
    this.metrics = MetricsConfig.from(properties, schema, null);
    this.targetSize =
        PropertyUtil.propertyAsLong(
            properties,
            TableProperties.WRITE_TARGET_FILE_SIZE_BYTES,
            TableProperties.WRITE_TARGET_FILE_SIZE_BYTES_DEFAULT);
  }

  void write(TypedBatch batch) throws IOException {
    if (spec.isUnpartitioned()) {
      write(onlyPartition, batch, null);
      return;
    }
    for (Map.Entry<PartitionKey, int[]> partition : splitter.split(batch).entrySet()) {
      int[] rows = partition.getValue();
      if (open.size() < maxOpen || open.containsKey(partition.getKey())) {
        write(partition.getKey(), batch, rows.length == batch.size() ? null : rows);
      } else {
        spill(partition.getKey(), batch, rows);
      }
    }
  }

  private void write(PartitionKey partition, TypedBatch batch, int @Nullable [] rows)
      throws IOException {
    OpenFile file = open.computeIfAbsent(partition, unused -> newFile());
    file.writer.write(batch, rows);
    if (file.writer.isFull(targetSize)) {
      close(partition, file);
      open.remove(partition);
    }
  }

  private void spill(PartitionKey partition, TypedBatch batch, int[] rows) throws IOException {
    if (spill == null) {
      spill = new PartitionSpill(schema, pass);
      spills.push(spill);
    }
    for (int row : rows) {
      spill.write(partition.hashCode(), batch.row(row));
    }
  }

  void finish() throws IOException {
    endPass();
    while (!spills.isEmpty()) {
      PartitionSpill waiting = spills.element();
      if (waiting.readNext(this::write)) {
        endPass();
      } else {
        spills.pop().close();
      }
    }
  }

  private void endPass() throws IOException {
    for (Map.Entry<PartitionKey, OpenFile> file : open.entrySet()) {
      close(file.getKey(), file.getValue());
    }
    open.clear();
    spill = null;
    pass++;
  }

  void abandon() {
    for (OpenFile file : open.values()) {
      try {
        file.writer.abandon();
      } catch (IOException | RuntimeException alreadyBroken) {
        // Its file is about to be deleted.
      }
    }
    spills.forEach(PartitionSpill::close);
  }

  private OpenFile newFile() {
    OutputFile file = files.get();
    return new OpenFile(
        file.location(), new ColumnarParquetWriter(schema, file, settings, memoryPerFile, cores));
  }

  private void close(PartitionKey partition, OpenFile file) throws IOException {
    ColumnarParquetWriter.WrittenFile written = file.writer.finish(metrics);
    DataFile described =
        DataFiles.builder(spec)
            .withFormat(FileFormat.PARQUET)
            .withPath(file.location)
            .withPartition(spec.fields().isEmpty() ? null : partition)
            .withFileSizeInBytes(written.size())
            .withMetrics(written.metrics())
            .withSplitOffsets(written.splitOffsets())
            .build();
    finished.accept(StagedDataFiles.write(described, spec));
  }
}
