package io.lading.refine;

import static org.apache.spark.sql.functions.col;

import io.lading.schema.TableColumns;
import io.lading.schema.Tuple;
import io.lading.spark.SparkWorkspace;
import io.lading.table.DataFileWriter;
import io.lading.table.StagedDataFiles;
import io.lading.table.TableDefinitions;
import io.lading.table.read.TableRowReader;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.io.IOUtils;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.iceberg.SerializableTable;
import org.apache.iceberg.Table;
import org.apache.iceberg.io.CloseableIterator;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * Reads data files as Spark data frames and writes them back, in tasks that may run on other
 * machines.
 */
final class DataFileFrames {
  /** Grows from each record of a data file to the next, and from each data file to the next. */
  static final String POSITION = "_lading_position";

  private static final String PARTITION = "_lading_partition";
  private static final int ROW_BITS = 40;
  private static final long BYTES_PER_TASK = 128_000_000;

  private record Numbered<T>(long number, T file) implements Serializable {}

  private interface FileOpener<T> extends Serializable {
    CloseableIterator<Tuple> open(T file);
  }

  private final SparkWorkspace spark;
  private final Table table;

  DataFileFrames(SparkWorkspace spark, Table table) {
    this.spark = spark;
    this.table = SerializableTable.copyOf(table);
  }

  /** For another table, in the same session. */
  DataFileFrames of(Table other) {
    return new DataFileFrames(spark, other);
  }

  static boolean hasPosition(Dataset<Row> rows) {
    return List.of(rows.columns()).contains(POSITION);
  }

  /** The place, in the list that was read, of a row's data file. */
  static Column fileNumber() {
    return org.apache.spark.sql.functions.shiftright(col(POSITION), ROW_BITS);
  }

  Dataset<Row> staged(List<String> files, Schema schema) {
    Table portable = table;
    return read(
        files,
        files.stream().mapToLong(StagedDataFiles::size).sum(),
        schema,
        file -> TableRowReader.staged(portable, file, schema));
  }

  /** Some top-level columns of the table's rows, as they are under its next schema. */
  Dataset<Row> published(List<FileScanTask> tasks, Schema next, Predicate<String> columns) {
    Table portable = table;
    Schema wanted =
        new Schema(next.columns().stream().filter(column -> columns.test(column.name())).toList());
    return read(
        tasks,
        tasks.stream().mapToLong(FileScanTask::length).sum(),
        wanted,
        task -> TableRowReader.readInSchema(portable, task, next, wanted));
  }

  private <T> Dataset<Row> read(List<T> files, long bytes, Schema schema, FileOpener<T> opener) {

    List<Numbered<T>> numbered =
        IntStream.range(0, files.size()).mapToObj(i -> new Numbered<>(i, files.get(i))).toList();
    return spark.read(
        numbered,
        tasks(bytes),
        SparkTypes.toSpark(schema).add(POSITION, DataTypes.LongType),
        file -> rows(opener.open(file.file()), file.number(), schema));
  }

  private static Iterator<Row> rows(CloseableIterator<Tuple> file, long number, Schema schema) {
    TaskContext.get()
        .addTaskCompletionListener((TaskCompletionListener) task -> IOUtils.closeQuietly(file));
    return new Iterator<>() {
      private long position = number << ROW_BITS;

      @Override
      public boolean hasNext() {
        return file.hasNext();
      }

      @Override
      public Row next() {
        @Nullable Object[] values = SparkValues.toSpark(file.next(), schema.asStruct(), 1);
        values[values.length - 1] = position++;
        return RowFactory.create(values);
      }
    };
  }

  /** See {@link SparkWorkspace#pin}. */
  Dataset<Row> pin(Dataset<Row> rows) {
    return spark.pin(rows);
  }

  /**
   * Writes rows that have the target's columns first, and gives the data files.
   *
   * @param order within each partition
   * @param bytes about how much that will be
   */
  List<String> write(
      Dataset<Row> rows, TableColumns target, List<Column> order, long bytes, UUID token) {
    List<Column> sort = new ArrayList<>(List.of(col(PARTITION)));
    sort.addAll(order);
    // With a file's rows close together, replacing them rewrites little.
    sort.add(col(TableColumns.SOURCE_FILE));
    if (hasPosition(rows)) {
      sort.add(col(POSITION));
    }
    Column[] by = sort.toArray(Column[]::new);
    Table portable = table;
    return rows.withColumn(
            PARTITION, new PartitionNames(TableDefinitions.spec(table, target)).ofRow())
        .repartitionByRange(tasks(bytes), by)
        .sortWithinPartitions(by)
        .mapPartitions(
            (MapPartitionsFunction<Row, String>) sorted -> write(portable, target, token, sorted),
            Encoders.STRING())
        .collectAsList();
  }

  /** Gives sorted rows a partition at a time. Their last column names their partition. */
  private static final class PartitionRows implements Iterator<Tuple> {
    private final Iterator<Row> sorted;
    private final Schema schema;
    private @Nullable Row waiting;
    private String partition = "";

    PartitionRows(Iterator<Row> sorted, Schema schema) {
      this.sorted = sorted;
      this.schema = schema;
      this.waiting = sorted.hasNext() ? sorted.next() : null;
    }

    /** False if there is none. */
    boolean startNextPartition() {
      partition = waiting == null ? "" : waiting.getString(waiting.size() - 1);
      return waiting != null;
    }

    @Override
    public boolean hasNext() {
      return waiting != null && waiting.getString(waiting.size() - 1).equals(partition);
    }

    @Override
    public Tuple next() {
      Tuple row = SparkValues.toIceberg(Objects.requireNonNull(waiting), schema.asStruct());
      waiting = sorted.hasNext() ? sorted.next() : null;
      return row;
    }
  }

  private static Iterator<String> write(
      Table table, TableColumns target, UUID token, Iterator<Row> sorted) {
    DataFileWriter output = new DataFileWriter(table, token, Runtime.getRuntime().maxMemory() / 16);
    try {
      PartitionRows rows = new PartitionRows(sorted, target.schema());
      while (rows.startNextPartition()) {
        output.write(target, rows);
        output.seal();
      }
      return output.seal().iterator();
    } catch (RuntimeException e) {
      output.discard();
      throw e;
    }
  }

  private static int tasks(long bytes) {
    return (int) (1 + bytes / BYTES_PER_TASK);
  }
}
