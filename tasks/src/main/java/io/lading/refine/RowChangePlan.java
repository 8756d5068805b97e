package io.lading.refine;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.lading.schema.TableColumns;
import io.lading.table.SourceFileRowFinder;
import io.lading.table.TableRowReader;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Expression;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Which of a run's rows enter the table, and which of the table's rows leave it.
 *
 * @param arriving the run's rows that are added
 * @param range a filter that matches every row of the table that the plan depends on
 * @param candidateFiles the data files that may have rows to remove
 * @param columns the top-level columns that are needed to decide whether a row is removed
 * @param markLeaving adds the column {@link #LEAVES} to rows of the table
 */
record RowChangePlan(
    Dataset<Row> arriving,
    Expression range,
    List<FileScanTask> candidateFiles,
    Set<String> columns,
    UnaryOperator<Dataset<Row>> markLeaving) {
  static final String LEAVES = "_lading_leaves";

  /** All of the rows arrive, and only those of replaced files leave. */
  static RowChangePlan append(Table table, Dataset<Row> rows, Set<String> replaced) {
    SourceFileRowFinder files = new SourceFileRowFinder(table, replaced);
    return new RowChangePlan(
        rows,
        files.range(),
        TableRowReader.tasks(table, files.range()).stream().filter(files::mayBeIn).toList(),
        Set.of(),
        leavesIf(isFrom(replaced)));
  }

  static UnaryOperator<Dataset<Row>> leavesIf(Column condition) {
    return rows -> rows.withColumn(LEAVES, coalesce(condition, lit(false)));
  }

  static Column isFrom(Set<String> files) {
    return col(TableColumns.SOURCE_FILE).isInCollection(files);
  }
}
