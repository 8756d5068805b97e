package io.lading.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;

/** A session of the Spark whose driver is this process. */
final class DriverWorkspace implements ReusableWorkspace {
  private final SparkSession session;
  private final List<Dataset<Row>> pinned = new ArrayList<>();

  DriverWorkspace(SparkSession session) {
    this.session = session;
  }

  @Override
  public <R> R run(Function<SparkWorkspace, R> work) {
    // Spark takes the types of a row's values, and an action its settings, from the thread's
    // session.
    SparkSession.setActiveSession(session);
    try {
      return work.apply(this);
    } finally {
      if (isUsable()) {
        pinned.forEach(Dataset::unpersist);
      }
      pinned.clear();
      SparkSession.clearActiveSession();
    }
  }

  @Override
  public SparkSession session() {
    return session;
  }

  @Override
  public boolean isRemote() {
    return false;
  }

  @Override
  public <T extends Serializable> Dataset<Row> read(
      List<T> parts, int tasks, StructType schema, PartReader<T> reader) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(session.sparkContext());
    int slices = Math.max(1, Math.min(parts.size(), Math.max(context.defaultParallelism(), tasks)));
    return session.createDataFrame(
        context.parallelize(parts, slices).flatMap(reader::read), schema);
  }

  @Override
  public Dataset<Row> freeze(Dataset<Row> rows) {
    return rows;
  }

  @Override
  public Dataset<Row> pin(Dataset<Row> rows) {
    pinned.add(rows);
    return rows.persist(StorageLevel.DISK_ONLY());
  }

  @Override
  public boolean isUsable() {
    return !session.sparkContext().isStopped();
  }

  @Override
  public void close() {}
}
