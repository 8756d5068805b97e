package io.lading.refine;

import com.fasterxml.jackson.databind.JsonNode;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * One step of a spec's {@code transforms}. It is given all of a run's rows, and must keep {@code
 * _source_file}.
 */
public interface Transform {
  /** Only builds the result: it may be called again, and must have no other effect. */
  Dataset<Row> apply(Dataset<Row> input);

  /**
   * Offers a transform to specs. Lading finds providers through {@link java.util.ServiceLoader}.
   */
  interface Provider {
    /** Its key in {@code transforms}. The name of a built-in step cannot be taken. */
    String name();

    /**
     * Makes the transform, and starts no Spark.
     *
     * @param options whatever the spec has under the name
     * @throws IllegalArgumentException if the options are wrong, with a message for the user
     */
    Transform create(JsonNode options);
  }
}
