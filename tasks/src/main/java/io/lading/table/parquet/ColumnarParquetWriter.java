package io.lading.table.parquet;

import io.lading.SpareCores;
import io.lading.schema.column.TypedBatch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.iceberg.Metrics;
import org.apache.iceberg.MetricsConfig;
import org.apache.iceberg.Schema;
import org.apache.iceberg.SchemaParser;
import org.apache.iceberg.io.OutputFile;
import org.apache.iceberg.parquet.ParquetSchemaUtil;
import org.apache.iceberg.parquet.ParquetUtil;
import org.apache.iceberg.shaded.org.apache.parquet.column.ColumnDescriptor;
import org.apache.iceberg.shaded.org.apache.parquet.column.ParquetProperties;
import org.apache.iceberg.shaded.org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.iceberg.shaded.org.apache.parquet.schema.MessageType;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/** Writes batches to one Parquet file, and cuts them into row groups. For one thread. */
public final class ColumnarParquetWriter {
  /** The footer is in memory until the file is closed, and has about a kilobyte for each chunk. */
  private static final int MOST_CHUNKS = 10_000;

  /** The bytes of a batch that make it worth a further core. */
  private static final int BYTES_PER_CORE = 128 << 10;

  /**
   * What Iceberg needs to know about a finished file.
   *
   * @param splitOffsets where its row groups start
   */
  public record WrittenFile(long size, Metrics metrics, List<Long> splitOffsets) {}

  private final Schema schema;
  private final MessageType parquetSchema;
  private final OutputFile output;
  private final ParquetSettings settings;
  private final long memoryLimit;
  private final SpareCores cores;
  private final List<FieldWriter> fields = new ArrayList<>();
  private final List<LeafColumnWriter> leaves = new ArrayList<>();

  /** Null until the first row group is written, so that a store's upload starts late. */
  private @Nullable ParquetFileWriter file;

  private long groupRows;
  private long groupBytes;
  private long writtenBytes;
  private int chunks;

  /**
   * @param memoryLimit the bytes that it may buffer
   */
  public ColumnarParquetWriter(
      Schema schema,
      OutputFile output,
      ParquetSettings settings,
      long memoryLimit,
      SpareCores cores) {
    this.schema = schema;
    this.parquetSchema = ParquetSchemaUtil.convert(schema, "table");
    this.output = output;
    this.settings = settings;
    this.memoryLimit = memoryLimit;
    this.cores = cores;
    Iterator<ColumnDescriptor> columns = parquetSchema.getColumns().iterator();
    for (NestedField field : schema.columns()) {
      fields.add(new FieldWriter(field, leaf -> addLeaf(columns.next(), leaf)));
    }
  }

  private LeafColumnWriter addLeaf(ColumnDescriptor column, NestedField field) {
    LeafColumnWriter leaf =
        new LeafColumnWriter(column, schema.findColumnName(field.fieldId()), settings, cores);
    leaves.add(leaf);
    return leaf;
  }

  /**
   * Writes some rows of a batch.
   *
   * @param rows their numbers in ascending order, or null for all
   */
  public void write(TypedBatch batch, int @Nullable [] rows) throws IOException {
    int count = rows == null ? batch.size() : rows.length;
    // Pages and row groups end only between slices.
    long sliceBytes = Math.min(settings.rowGroupSize, 8L * settings.pageSize);
    long fitting = sliceBytes * batch.size() / Math.max(1, batch.bytes());
    int slice = (int) Math.max(1, Math.min(settings.pageRowLimit, fitting));
    for (int from = 0; from < count; from += slice) {
      int to = Math.min(count, from + slice);
      writeSlice(
          batch,
          rows != null
              ? ColumnLevels.ofRows(Arrays.copyOfRange(rows, from, to))
              : from == 0
                  ? ColumnLevels.ofFirstRows(to)
                  : ColumnLevels.ofRows(IntStream.range(from, to).toArray()));
      endGroupIfFull();
    }
  }

  private void writeSlice(TypedBatch batch, ColumnLevels rows) {
    AtomicInteger next = new AtomicInteger();
    long bytes = batch.bytes() * rows.count() / batch.size();
    // The thread that reads the batches has a core of its own, and this one takes the first spare.
    long helpers =
        bytes < 2 * BYTES_PER_CORE ? 0 : Math.min(cores.count() - 1, bytes / BYTES_PER_CORE);
    Runnable writing = () -> writeFields(batch, rows, next);
    List<CompletableFuture<?>> helping = new ArrayList<>();
    for (int i = 0; i < helpers; i++) {
      helping.add(cores.run(writing));
    }
    writing.run();
    helping.forEach(SpareCores::await);
    groupRows += rows.count();
  }

  /** Writes fields until none is left. */
  private void writeFields(TypedBatch batch, ColumnLevels rows, AtomicInteger next) {
    for (int i = next.getAndIncrement(); i < fields.size(); i = next.getAndIncrement()) {
      fields.get(i).write(rows, batch.columns().get(i), rows.count());
    }
  }

  private void endGroupIfFull() throws IOException {
    boolean full = false;
    if (measure() > memoryLimit) {
      // Compressing the open pages may be enough.
      leaves.forEach(LeafColumnWriter::releaseMemory);
      full = measure() > memoryLimit - memoryLimit / 4;
    }
    if (full || groupBytes >= settings.rowGroupSize) {
      endGroup();
    }
  }

  /** Brings {@link #groupBytes} up to date, and returns the memory that the row group takes. */
  private long measure() {
    long memory = 0;
    groupBytes = 0;
    for (LeafColumnWriter leaf : leaves) {
      memory += leaf.memory();
      groupBytes += leaf.encodedSize();
    }
    return memory;
  }

  private void endGroup() throws IOException {
    leaves.forEach(LeafColumnWriter::releaseMemory);
    ParquetFileWriter open = file();
    open.startBlock(groupRows);
    for (LeafColumnWriter leaf : leaves) {
      leaf.writeChunk(open);
    }
    open.endBlock();
    writtenBytes = open.getPos();
    chunks += leaves.size();
    groupRows = 0;
    groupBytes = 0;
  }

  private ParquetFileWriter file() throws IOException {
    if (file == null) {
      file =
          new ParquetFileWriter(
              new ParquetOutput(output),
              parquetSchema,
              ParquetFileWriter.Mode.CREATE,
              settings.rowGroupSize,
              0,
              ParquetProperties.DEFAULT_COLUMN_INDEX_TRUNCATE_LENGTH,
              ParquetProperties.DEFAULT_STATISTICS_TRUNCATE_LENGTH,
              ParquetProperties.DEFAULT_PAGE_WRITE_CHECKSUM_ENABLED);
      file.start();
    }
    return file;
  }

  /** Whether further rows belong in another file. */
  public boolean isFull(long targetSize) {
    return writtenBytes + groupBytes >= targetSize || chunks >= MOST_CHUNKS;
  }

  public WrittenFile finish(MetricsConfig metrics) throws IOException {
    if (groupRows > 0) {
      endGroup();
    }
    ParquetFileWriter open = file();
    open.end(Map.of("iceberg.schema", SchemaParser.toJson(schema)));
    return new WrittenFile(
        open.getPos(),
        ParquetUtil.footerMetrics(
            open.getFooter(),
            leaves.stream().flatMap(leaf -> leaf.fileMetrics().stream()),
            metrics),
        ParquetUtil.getSplitOffsets(open.getFooter()));
  }

  /** Closes the file, if it was opened, without its rows. The caller deletes it. */
  public void abandon() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
