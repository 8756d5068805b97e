package io.lading.refine;

import static org.apache.spark.sql.functions.lit;

import io.lading.schema.TableColumns;
import io.lading.table.SourceFileRowFinder;
import io.lading.table.TableDefinitions;
import io.lading.table.TableRowReader;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Expressions;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;

/**
 * Plans the two overwrite modes. Rows that a later run has already written are kept, so the result
 * is the same as if the runs had published in order.
 */
final class OverwritePlanner {
  private OverwritePlanner() {}

  static RowChangePlan table(Table table, Dataset<Row> rows, RowRefiner.StagedInput staged) {
    return staged.later().isEmpty()
        ? new RowChangePlan(
            rows,
            Expressions.alwaysTrue(),
            TableRowReader.tasks(table, Expressions.alwaysTrue()),
            Set.of(),
            RowChangePlan.leavesIf(lit(true)))
        : RowChangePlan.append(table, rows.limit(0), staged.replaced());
  }

  /** Companions fill the partitions that the other files touch, and change no other. */
  static RowChangePlan partitions(
      Table table,
      TableColumns target,
      DataFileFrames frames,
      Dataset<Row> rows,
      RowRefiner.StagedInput staged,
      Set<String> replaced) {
    PartitionNames partitions = new PartitionNames(TableDefinitions.spec(table, target));
    Set<String> touched =
        distinct(rows.where(RowChangePlan.isFrom(staged.companions()).equalTo(false)), partitions);
    SourceFileRowFinder changed = new SourceFileRowFinder(table, replaced);
    List<FileScanTask> suspects =
        TableRowReader.tasks(table, Expressions.alwaysTrue()).stream()
            .filter(
                task ->
                    changed.mayBeIn(task)
                        || partitions.ofFile(task).map(touched::contains).orElse(true))
            .toList();
    List<FileScanTask> newer =
        suspects.stream().filter(new SourceFileRowFinder(table, staged.later())::mayBeIn).toList();
    if (!newer.isEmpty()) {
      Dataset<Row> theirs =
          frames.published(
              newer,
              target.schema(),
              name -> name.equals(TableColumns.SOURCE_FILE) || partitions.columns().contains(name));
      touched.removeAll(distinct(theirs.where(RowChangePlan.isFrom(staged.later())), partitions));
    }
    Column isTouched = partitions.ofRow().isInCollection(touched);
    return new RowChangePlan(
        rows.where(isTouched),
        Expressions.alwaysTrue(),
        suspects,
        partitions.columns(),
        RowChangePlan.leavesIf(isTouched.or(RowChangePlan.isFrom(replaced))));
  }

  private static Set<String> distinct(Dataset<Row> rows, PartitionNames partitions) {
    return new HashSet<>(
        rows.select(partitions.ofRow()).distinct().as(Encoders.STRING()).collectAsList());
  }
}
