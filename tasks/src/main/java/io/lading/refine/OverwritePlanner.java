package io.lading.refine;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.lading.schema.TableColumns;
import io.lading.table.TableDefinitions;
import io.lading.table.read.SourceFileRowFinder;
import io.lading.table.read.TableRowReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Expressions;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * Plans the two overwrite modes. Each partition ends with the rows of the newest delivery that has
 * any for it. Under {@code overwrite}, the whole table is one partition.
 */
final class OverwritePlanner {
  /** The rank of the oldest delivery that arrives. Rows of files without a rank are older still. */
  private static final int OLDEST_ARRIVING = 1;

  private final Table table;
  private final TableColumns target;
  private final DataFileFrames frames;
  private final RowRefiner.StagedInput staged;
  private final Column rank;

  OverwritePlanner(
      Table table, TableColumns target, DataFileFrames frames, RowRefiner.StagedInput staged) {
    this.table = table;
    this.target = target;
    this.frames = frames;
    this.staged = staged;
    this.rank = lookUp(staged.ranks(), col(TableColumns.SOURCE_FILE));
  }

  RowChangePlan table(Dataset<Row> rows) {
    return plan(rows, lit(""), Set.of(), Map.of("", OLDEST_ARRIVING), task -> true);
  }

  RowChangePlan partitions(Dataset<Row> rows) {
    PartitionNames partitions = new PartitionNames(TableDefinitions.spec(table, target));
    Map<String, Integer> arriving = newestByPartition(rows, partitions.ofRow());
    return plan(
        rows,
        partitions.ofRow(),
        partitions.columns(),
        arriving,
        task -> partitions.ofFile(task).map(arriving::containsKey).orElse(true));
  }

  private RowChangePlan plan(
      Dataset<Row> rows,
      Column partition,
      Set<String> columns,
      Map<String, Integer> arriving,
      Predicate<FileScanTask> mayBeTouched) {
    List<FileScanTask> candidates =
        TableRowReader.tasks(table, Expressions.alwaysTrue()).stream()
            .filter(mayBeTouched)
            .toList();
    Set<String> newerFiles =
        staged.ranks().entrySet().stream()
            .filter(
                file ->
                    file.getValue() > OLDEST_ARRIVING && !staged.leaving().contains(file.getKey()))
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet());
    List<FileScanTask> newer =
        candidates.stream().filter(new SourceFileRowFinder(table, newerFiles)::mayBeIn).toList();
    Map<String, Integer> winners = new HashMap<>(arriving);
    if (!newer.isEmpty()) {
      Dataset<Row> theirs =
          frames.published(
              newer,
              target.schema(),
              name -> name.equals(TableColumns.SOURCE_FILE) || columns.contains(name));
      Map<String, Integer> held =
          newestByPartition(theirs.where(RowChangePlan.isFrom(newerFiles)), partition);
      winners
          .entrySet()
          .removeIf(winner -> held.getOrDefault(winner.getKey(), 0) > winner.getValue());
    }
    Column winner = lookUp(winners, partition);
    return new RowChangePlan(
        rows.where(rank.equalTo(winner)),
        Expressions.alwaysTrue(),
        candidates,
        columns,
        RowChangePlan.leavesIf(rank.lt(winner)));
  }

  private Map<String, Integer> newestByPartition(Dataset<Row> rows, Column partition) {
    return rows.groupBy(partition).agg(functions.max(rank)).collectAsList().stream()
        .collect(Collectors.toMap(row -> row.getString(0), row -> row.getInt(1)));
  }

  /** Zero for a key that the map lacks. */
  private static Column lookUp(Map<String, Integer> ranks, Column key) {
    HashMap<String, Integer> portable = new HashMap<>(ranks);
    return functions
        .udf((UDF1<String, Integer>) name -> portable.getOrDefault(name, 0), DataTypes.IntegerType)
        .apply(key);
  }
}
