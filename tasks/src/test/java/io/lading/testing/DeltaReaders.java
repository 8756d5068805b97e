package io.lading.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;

/** Reads a lake's table as Delta, with delta-rs and with Delta Spark. */
public final class DeltaReaders {
  private static final String READ =
      """
      import json, sys, pyarrow
      from deltalake import DeltaTable, QueryBuilder
      table = DeltaTable(sys.argv[1], storage_options=json.loads(sys.argv[3]))
      for row in pyarrow.table(QueryBuilder().register("t", table).execute(sys.argv[2]).read_all()).to_pylist():
          print(*row.values(), sep="|")
      """;

  private final TestLake lake;

  /** Call it before the lake starts Spark. */
  public DeltaReaders(TestLake lake) {
    this.lake = lake;
    lake.environment.putAll(
        Map.of(
            "LADING_SPARK_CONF_SQL_EXTENSIONS", "io.delta.sql.DeltaSparkSessionExtension",
            "LADING_SPARK_CONF_databricks_delta_snapshotPartitions", "1"));
  }

  /** The rows of a query over the table t, with bars between their values. */
  public List<String> deltaRs(String query) {
    String options =
        Optional.ofNullable(lake.environment.get("AWS_ENDPOINT_URL"))
            .map("{\"AWS_ENDPOINT_URL\": \"%s\", \"AWS_ALLOW_HTTP\": \"true\"}"::formatted)
            .orElse("{}");
    return PythonScript.run(READ, lake.table().location(), query, options);
  }

  public List<Long> numbers() {
    return deltaRs("select n from t order by n").stream().map(Long::valueOf).toList();
  }

  /** A session in which t is the Delta table. It knows nothing of Iceberg. */
  public SparkSession spark() {
    SparkSession spark =
        lake.services()
            .spark()
            .session(
                Map.of(
                    "spark.sql.catalog.spark_catalog",
                    "org.apache.spark.sql.delta.catalog.DeltaCatalog"));
    SparkSession.setActiveSession(spark);
    org.apache.spark.sql.delta.DeltaLog.clearCache();
    spark.read().format("delta").load(lake.table().location()).createOrReplaceTempView("t");
    return spark;
  }

  /** Delta Spark and Iceberg's Spark give the same columns and rows. */
  public void assertSparkReadsAlike() {
    List<String> iceberg = lake.spark().table(TestLake.NAME).toJSON().collectAsList();
    assertThat(spark().table("t").toJSON().collectAsList())
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(iceberg);
  }
}
