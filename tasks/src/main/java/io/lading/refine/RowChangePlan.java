package io.lading.refine;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.lading.schema.TableColumns;
import io.lading.table.read.SourceFileRowFinder;
import io.lading.table.read.TableRowReader;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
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

  /** All of the rows arrive, and none leaves. */
  static RowChangePlan append(Dataset<Row> rows) {
    return new RowChangePlan(
        rows, Expressions.alwaysFalse(), List.of(), Set.of(), leavesIf(lit(false)));
  }

  /** The same, and all rows of these source files leave too. */
  RowChangePlan alsoRemoving(Table table, Set<String> sourceFiles) {
    SourceFileRowFinder files = new SourceFileRowFinder(table, sourceFiles);
    Set<String> known =
        candidateFiles.stream().map(task -> task.file().location()).collect(Collectors.toSet());
    Stream<FileScanTask> further =
        TableRowReader.tasks(table, files.range()).stream()
            .filter(task -> files.mayBeIn(task) && !known.contains(task.file().location()));
    return new RowChangePlan(
        arriving,
        Expressions.or(range, files.range()),
        Stream.concat(candidateFiles.stream(), further).toList(),
        columns,
        old -> leavesIf(col(LEAVES).or(isFrom(sourceFiles))).apply(markLeaving.apply(old)));
  }

  static UnaryOperator<Dataset<Row>> leavesIf(Column condition) {
    return rows -> rows.withColumn(LEAVES, coalesce(condition, lit(false)));
  }

  static Column isFrom(Set<String> files) {
    return coalesce(col(TableColumns.SOURCE_FILE).isInCollection(files), lit(false));
  }
}
