package io.lading.refine;

import io.lading.SpecException;
import io.lading.schema.TableColumns;
import io.lading.spark.SparkWorkspace;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.iceberg.Table;
import org.apache.iceberg.spark.source.SparkTable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.functions;
import org.apache.spark.unsafe.types.UTF8String;
import scala.jdk.javaapi.CollectionConverters;
import scala.runtime.AbstractPartialFunction;

/**
 * Hides from a query the rows of its own table that the commit is about to remove. A query that
 * drops known keys would otherwise drop all rows of a changed file, and the commit would remove the
 * old ones.
 */
final class OwnTableFilter {
  private static final String VIEW = "_lading_own_table";

  private final UUID tableId;
  private final String tableName;
  private final Set<String> leaving;

  OwnTableFilter(Table table, Set<String> leaving) {
    this.tableId = table.uuid();
    this.tableName = table.name();
    this.leaving = leaving;
  }

  Dataset<Row> run(SparkWorkspace spark, String query) {
    if (leaving.isEmpty()) {
      return spark.session().sql(query);
    }
    return spark.isRemote()
        ? withViewForTable(spark.session(), query)
        : withFilterInPlan(spark.session().sql(query));
  }

  /** A server's plans cannot be changed, so the query's text is. */
  private Dataset<Row> withViewForTable(SparkSession spark, String query) {
    TableReferences references = new TableReferences(query, tableName);
    String replaced = references.replacedBy(VIEW);
    Optional<Dataset<Row>> own =
        references.exist() ? Optional.of(spark.table(references.quotedName())) : Optional.empty();
    own.ifPresent(
        rows -> spark.createDataFrame(List.<Row>of(), rows.schema()).createOrReplaceTempView(VIEW));
    // With no table behind the view, the plan shows any other way in which the query gets to it.
    String plan = spark.sql("EXPLAIN EXTENDED " + replaced).first().getString(0);
    if (Pattern.compile(
            "(RelationV2|BatchScan).*?(?<![\\w.-])" + Pattern.quote(tableName) + "(?![\\w.-])")
        .matcher(plan.replace("`", ""))
        .find()) {
      throw new SpecException(
          "On a Spark Connect server, a sql step can read its own table only by its name, and not through a view or at an earlier version. Change the query, or run it without LADING_SPARK_REMOTE.");
    }
    own.ifPresent(
        rows ->
            rows.where(functions.not(RowChangePlan.isFrom(leaving))).createOrReplaceTempView(VIEW));
    return spark.sql(replaced);
  }

  private Dataset<Row> withFilterInPlan(Dataset<Row> query) {
    LogicalPlan filtered =
        query
            .queryExecution()
            .analyzed()
            .transformUpWithSubqueries(
                new AbstractPartialFunction<LogicalPlan, LogicalPlan>() {
                  @Override
                  public boolean isDefinedAt(LogicalPlan node) {
                    return sourceFileColumn(node).isPresent();
                  }

                  @Override
                  public LogicalPlan apply(LogicalPlan node) {
                    return new Filter(stays(sourceFileColumn(node).orElseThrow()), node);
                  }
                });
    return org.apache.spark.sql.classic.Dataset.ofRows(
        (org.apache.spark.sql.classic.SparkSession) query.sparkSession(), filtered);
  }

  private Optional<Attribute> sourceFileColumn(LogicalPlan node) {
    return node instanceof DataSourceV2Relation relation
            && relation.table() instanceof SparkTable read
            && read.table().uuid().equals(tableId)
        ? CollectionConverters.asJava(node.output()).stream()
            .filter(column -> column.name().equals(TableColumns.SOURCE_FILE))
            .findFirst()
        : Optional.empty();
  }

  private Or stays(Attribute sourceFile) {
    Set<Object> paths =
        leaving.stream().<Object>map(UTF8String::fromString).collect(Collectors.toSet());
    return new Or(
        new IsNull(sourceFile),
        new Not(new InSet(sourceFile, CollectionConverters.asScala(paths).toSet())));
  }
}
