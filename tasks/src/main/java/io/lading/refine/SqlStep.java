package io.lading.refine;

import io.lading.spark.SparkJobErrors;
import io.lading.spark.SparkWorkspace;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.SparkSqlParser;

/** Runs the query of a {@code sql} step over the rows, which it knows as {@code input}. */
record SqlStep(String sql, SparkWorkspace spark, OwnTableFilter ownTable) implements Transform {
  @Override
  public Dataset<Row> apply(Dataset<Row> rows) {
    // Spark would carry out a command, such as DROP TABLE, as soon as it had parsed it. The
    // session's own parser is Iceberg's, which takes any statement for a query.
    String query = sql.strip().replaceFirst(";$", "");
    SparkJobErrors.attempt("The sql step", () -> new SparkSqlParser().parseQuery(query));
    rows.createOrReplaceTempView("input");
    return ownTable.run(spark, query);
  }
}
