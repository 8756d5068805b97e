package io.lading.table;

import io.lading.schema.TableColumns;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.iceberg.MetricsConfig;
import org.apache.iceberg.PartitionKey;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.data.parquet.InternalWriter;
import org.apache.iceberg.io.DataWriter;
import org.apache.iceberg.io.OutputFile;
import org.apache.iceberg.parquet.Parquet;
import org.apache.iceberg.util.PropertyUtil;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows of one schema to a Parquet file for each partition. Only a few files are open at
 * once: the rows of further partitions wait on the local disk, so memory does not grow with their
 * number.
 */
final class PartitionedParquetWriter {
  private static final int ROWS_BETWEEN_SIZE_CHECKS = 2000;

  private final Schema schema;
  private final PartitionSpec spec;
  private final Map<String, String> properties;
  private final Supplier<OutputFile> files;
  private final Consumer<String> finished;
  private final int maxOpen;
  private final long targetSize;
  private final PartitionKey key;
  private final Map<PartitionKey, DataWriter<StructLike>> open = new HashMap<>();
  private final Deque<PartitionSpill> spills = new ArrayDeque<>();
  private @Nullable PartitionSpill spill;
  private int pass;
  private long rows;

  PartitionedParquetWriter(
      Table table,
      TableColumns columns,
      long memory,
      Supplier<OutputFile> files,
      Consumer<String> finished) {
    this.schema = columns.schema();
    this.spec = TableDefinitions.spec(TableDefinitions.metadata(table), columns);
    this.files = files;
    this.finished = finished;
    this.key = new PartitionKey(spec, schema);
    this.maxOpen =
        spec.isUnpartitioned() ? 1 : Math.max(1, Math.min(16, 1000 / schema.idToName().size()));
    this.properties = new HashMap<>(table.properties());
    this.targetSize =
        PropertyUtil.propertyAsLong(
            properties,
            TableProperties.WRITE_TARGET_FILE_SIZE_BYTES,
            TableProperties.WRITE_TARGET_FILE_SIZE_BYTES_DEFAULT);
    long rowGroup =
        PropertyUtil.propertyAsInt(
            properties,
            TableProperties.PARQUET_ROW_GROUP_SIZE_BYTES,
            TableProperties.PARQUET_ROW_GROUP_SIZE_BYTES_DEFAULT);
    properties.put(
        TableProperties.PARQUET_ROW_GROUP_SIZE_BYTES,
        Long.toString(Math.min(rowGroup, Math.max(memory / maxOpen, 1 << 20))));
    properties.put(Warehouse.SOURCE_FILE_METRICS, "full");
  }

  void write(StructLike row) throws IOException {
    key.partition(row);
    DataWriter<StructLike> writer = open.get(key);
    if (writer == null && open.size() == maxOpen) {
      if (spill == null) {
        spill = new PartitionSpill(schema, pass);
        spills.push(spill);
      }
      spill.write(key.hashCode(), row);
      return;
    }
    if (writer == null) {
      PartitionKey partition = key.copy();
      writer = newWriter(partition);
      open.put(partition, writer);
    }
    writer.write(row);
    if (++rows % ROWS_BETWEEN_SIZE_CHECKS == 0 && writer.length() >= targetSize) {
      close(writer);
      open.remove(key);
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
    for (DataWriter<StructLike> writer : open.values()) {
      close(writer);
    }
    open.clear();
    spill = null;
    pass++;
  }

  void abandon() {
    for (DataWriter<StructLike> writer : open.values()) {
      try {
        writer.close();
      } catch (IOException | RuntimeException alreadyBroken) {
        // Its file is about to be deleted.
      }
    }
    spills.forEach(PartitionSpill::close);
  }

  private DataWriter<StructLike> newWriter(PartitionKey partition) throws IOException {
    return Parquet.writeData(files.get())
        .schema(schema)
        .withSpec(spec)
        .withPartition(spec.fields().isEmpty() ? null : partition)
        .setAll(properties)
        .metricsConfig(MetricsConfig.from(properties, schema, null))
        .createWriterFunc(InternalWriter::createWriter)
        .build();
  }

  private void close(DataWriter<StructLike> writer) throws IOException {
    writer.close();
    finished.accept(StagedDataFiles.write(writer.toDataFile(), spec));
  }
}
