import java.util.concurrent.TimeoutException;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;

/** The Spark peers: {@code SparkLoad stream|batch json|csv|parquet SOURCE WAREHOUSE}. */
public final class SparkLoad {
  private static final String TABLE = "peer.bench.events";
  private static final String COMMON =
      "id bigint, ts timestamp, event string, user_id string, amount double, ok boolean, url"
          + " string, ";
  private static final String NESTED =
      COMMON + "meta struct<region: string, agent: string, retries: bigint>, tags array<string>";
  private static final String FLAT =
      COMMON + "meta_region string, meta_agent string, meta_retries bigint, tags string";

  private SparkLoad() {}

  public static void main(String[] args) throws Exception {
    String format = args[1];
    String source = args[2];
    String warehouse = args[3];
    try (SparkSession spark = session(warehouse)) {
      switch (args[0]) {
        case "stream" -> stream(spark, format, source, warehouse + "/checkpoint");
        case "batch" -> batch(spark, format, source);
        default -> throw new IllegalArgumentException("Invalid way: " + args[0]);
      }
    }
  }

  private static SparkSession session(String warehouse) {
    return SparkSession.builder()
        .master("local[*]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", false)
        .config("spark.ui.showConsoleProgress", false)
        .config("spark.sql.session.timeZone", "UTC")
        .config("spark.sql.artifact.isolation.enabled", false)
        .config("spark.sql.warehouse.dir", warehouse + "/spark")
        // With the defaults, small files cost a task each to list, and one in 32 to read.
        .config("spark.sql.sources.parallelPartitionDiscovery.threshold", Integer.MAX_VALUE)
        .config("spark.sql.files.openCostInBytes", 16_384)
        .config("spark.sql.catalog.peer", "org.apache.iceberg.spark.SparkCatalog")
        .config("spark.sql.catalog.peer.type", "hadoop")
        .config("spark.sql.catalog.peer.warehouse", warehouse)
        .config("spark.sql.catalog.peer.table-default.write.parquet.compression-codec", "zstd")
        .getOrCreate();
  }

  private static void stream(SparkSession spark, String format, String source, String checkpoint)
      throws TimeoutException, StreamingQueryException {
    String schema = format.equals("csv") ? FLAT : NESTED;
    spark.sql("CREATE TABLE %s (%s) USING iceberg".formatted(TABLE, schema));
    spark
        .readStream()
        .format(format)
        .schema(schema)
        .option("header", true)
        .load(source)
        .writeStream()
        .format("iceberg")
        .trigger(Trigger.AvailableNow())
        .option("checkpointLocation", checkpoint)
        .toTable(TABLE)
        .awaitTermination();
  }

  private static void batch(SparkSession spark, String format, String source)
      throws TableAlreadyExistsException {
    DataFrameReader reader =
        spark.read().format(format).option("header", true).option("inferSchema", true);
    // A cast is much cheaper than JSON's inferTimestamp, which tries every string.
    Dataset<Row> rows = reader.load(source).withColumn("ts", functions.col("ts").cast("timestamp"));
    rows.writeTo(TABLE).using("iceberg").create();
  }
}
