package io.lading.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * A Spark session that one piece of work has to itself, with what differs between a driver in this
 * process and a Spark Connect server.
 */
public interface SparkWorkspace {
  /** Reads one part of some data, in a task. */
  interface PartReader<T> extends Serializable {
    Iterator<Row> read(T part);
  }

  SparkSession session();

  /** Whether the session's plans live on a server, where Lading cannot look into them. */
  boolean isRemote();

  /**
   * The rows of the parts, which are dealt out in runs of neighbours to at least this many tasks.
   */
  <T extends Serializable> Dataset<Row> read(
      List<T> parts, int tasks, StructType schema, PartReader<T> reader);

  /**
   * The same rows, under a plan that stays as it is now, whatever becomes of the views that it
   * reads.
   */
  Dataset<Row> freeze(Dataset<Row> rows);

  /** Has the rows worked out once, on first use, and kept on disk until the work ends. */
  Dataset<Row> pin(Dataset<Row> rows);
}
