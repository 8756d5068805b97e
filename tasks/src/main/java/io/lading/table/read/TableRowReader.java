package io.lading.table.read;

import io.lading.schema.TableColumns;
import io.lading.schema.Tuple;
import io.lading.schema.convert.PublishedRowConverter;
import io.lading.table.StagedDataFiles;
import io.lading.table.WarehouseException;
import java.io.IOException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.TableScan;
import org.apache.iceberg.data.GenericDataUtil;
import org.apache.iceberg.data.GenericDeleteFilter;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.formats.FormatModelRegistry;
import org.apache.iceberg.formats.ReadBuilder;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.io.CloseableIterator;
import org.apache.iceberg.mapping.NameMappingParser;
import org.apache.iceberg.util.PartitionUtil;
import org.jspecify.annotations.Nullable;

/** Reads a table's rows without Spark, with other writers' delete files applied. */
public final class TableRowReader {
  /**
   * How many rows a source file has in one data file, and their first and last {@code
   * _ingested_at}.
   */
  public record SourceFileRows(long count, Instant first, Instant last) {
    SourceFileRows plus(SourceFileRows other) {
      return new SourceFileRows(
          count + other.count,
          first.isBefore(other.first) ? first : other.first,
          last.isAfter(other.last) ? last : other.last);
    }
  }

  private TableRowReader() {}

  /** The data files that may have such rows, with the statistics of {@code _source_file}. */
  public static List<FileScanTask> tasks(Table table, Expression rows) {
    List<String> stats =
        table.schema().findField(TableColumns.SOURCE_FILE) == null
            ? List.of()
            : List.of(TableColumns.SOURCE_FILE);
    return tasks(table.newScan().filter(rows).includeColumnStats(stats));
  }

  public static List<FileScanTask> tasks(TableScan scan) {
    return WarehouseException.attempt(
        "read the table " + scan.table().name(),
        () -> {
          List<FileScanTask> tasks = new ArrayList<>();
          try (CloseableIterable<FileScanTask> planned = scan.planFiles()) {
            planned.forEach(tasks::add);
          }
          tasks.sort(
              Comparator.comparing((FileScanTask task) -> task.partition().toString())
                  .thenComparing(task -> task.file().location()));
          return tasks;
        });
  }

  /** A data file's rows as they are in a later schema, of which only some columns may be wanted. */
  public static CloseableIterator<Tuple> readInSchema(
      Table table, FileScanTask task, Schema later, Schema wanted) {
    Schema projection =
        new Schema(
            table.schema().columns().stream()
                .filter(
                    old ->
                        wanted.findField(old.fieldId()) != null
                            || (later.findField(old.fieldId()) == null
                                && wanted.asStruct().field(old.name()) != null))
                .toList());
    return guarded(() -> read(table, task, projection), new PublishedRowConverter(wanted));
  }

  /** The rows of a data file that no snapshot refers to. */
  public static CloseableIterator<Tuple> staged(Table table, String file, Schema schema) {
    return guarded(
        () -> {
          ReadBuilder<Record, ?> reader =
              FormatModelRegistry.readBuilder(
                  FileFormat.PARQUET,
                  Record.class,
                  table.io().newInputFile(StagedDataFiles.location(file)));
          return reader.project(schema).build();
        },
        new PublishedRowConverter(schema));
  }

  /** Whoever takes the rows can tell the warehouse's failures from their own. */
  private static CloseableIterator<Tuple> guarded(
      Supplier<CloseableIterable<Record>> open, PublishedRowConverter converter) {
    String doing = "read a data file";
    CloseableIterable<Record> file = WarehouseException.attempt(doing, open::get);
    Iterator<Record> rows = WarehouseException.attempt(doing, file::iterator);
    return new CloseableIterator<>() {
      @Override
      public boolean hasNext() {
        return WarehouseException.attempt(doing, rows::hasNext);
      }

      @Override
      public Tuple next() {
        return converter.row(WarehouseException.attempt(doing, rows::next));
      }

      @Override
      public void close() throws IOException {
        file.close();
      }
    };
  }

  /** Hands over each row's values, until the consumer answers false. */
  public static void scan(Table table, Predicate<List<@Nullable Object>> consumer) {
    int width = table.schema().columns().size();
    anyRow(
        table,
        table.schema(),
        row -> !consumer.test(IntStream.range(0, width).mapToObj(row::get).toList()),
        Set.of(),
        () -> {});
  }

  /**
   * Counts the rows by {@code _source_file}, and hands the counts over after each data file.
   *
   * @param skipped the locations of data files that are not to be read
   */
  public static void countBySourceFile(
      Table table, Set<String> skipped, Consumer<Map<String, SourceFileRows>> counts) {
    if (table.schema().findField(TableColumns.SOURCE_FILE) == null) {
      return;
    }
    Map<String, SourceFileRows> shares = new HashMap<>();
    anyRow(
        table,
        table.schema().select(TableColumns.SOURCE_FILE, TableColumns.INGESTED_AT),
        row -> {
          if (row.getField(TableColumns.SOURCE_FILE) instanceof String path) {
            Instant stamp =
                row.getField(TableColumns.INGESTED_AT) instanceof OffsetDateTime time
                    ? time.toInstant()
                    : Instant.EPOCH;
            shares.merge(path, new SourceFileRows(1, stamp, stamp), SourceFileRows::plus);
          }
          return false;
        },
        skipped,
        () -> {
          counts.accept(shares);
          shares.clear();
        });
  }

  private static boolean anyRow(
      Table table,
      Schema projection,
      Predicate<Record> test,
      Set<String> skipped,
      Runnable afterFile) {
    return WarehouseException.attempt(
        "read the table " + table.name(),
        () -> {
          try (CloseableIterable<FileScanTask> tasks = table.newScan().planFiles()) {
            for (FileScanTask task : tasks) {
              if (!skipped.contains(task.file().location())
                  && anyRow(table, task, projection, test)) {
                return true;
              }
              afterFile.run();
            }
          }
          return false;
        });
  }

  public static boolean anyRow(
      Table table, FileScanTask task, Schema projection, Predicate<Record> test)
      throws IOException {
    try (CloseableIterable<Record> rows = read(table, task, projection)) {
      for (Record row : rows) {
        if (test.test(row)) {
          return true;
        }
      }
    }
    return false;
  }

  /** The rows may have more fields after the projection's, which the deletes needed. */
  public static CloseableIterable<Record> read(Table table, FileScanTask task, Schema projection) {
    GenericDeleteFilter deletes =
        new GenericDeleteFilter(table.io(), task, table.schema(), projection);
    ReadBuilder<Record, ?> reader =
        FormatModelRegistry.readBuilder(
            task.file().format(), Record.class, table.io().newInputFile(task.file()));
    String mapping = table.properties().get(TableProperties.DEFAULT_NAME_MAPPING);
    if (mapping != null) {
      reader.withNameMapping(NameMappingParser.fromJson(mapping));
    }
    return deletes.filter(
        reader
            .project(deletes.requiredSchema())
            .idToConstant(PartitionUtil.constantsMap(task, GenericDataUtil::internalToGeneric))
            .build());
  }
}
