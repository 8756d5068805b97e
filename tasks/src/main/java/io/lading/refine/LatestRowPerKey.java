package io.lading.refine;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.row_number;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_json;

import io.lading.schema.TableColumns;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;

/** Keeps one row for each key. The result does not depend on how Spark partitions the rows. */
final class LatestRowPerKey {
  private static final String RANK = "_lading_rank";

  private LatestRowPerKey() {}

  /**
   * The greatest order wins, then the later change of a change file, then the later place, then the
   * greatest path, then the later record. Null keys are equal.
   */
  static Dataset<Row> of(
      Dataset<Row> rows,
      List<FrameField> keys,
      Optional<FrameField> order,
      Optional<Column> place) {
    Column[] precedence =
        Stream.of(
                order.stream().map(FrameField::column),
                Stream.of(rows.columns())
                    .filter(TableColumns.CHANGE_ORDER::equals)
                    .map(FrameField::column),
                place.stream(),
                Stream.of(col(TableColumns.SOURCE_FILE), withinFile(rows)))
            .flatMap(Function.identity())
            .map(Column::desc_nulls_last)
            .toArray(Column[]::new);
    Column rank =
        row_number()
            .over(
                Window.partitionBy(keys.stream().map(FrameField::column).toArray(Column[]::new))
                    .orderBy(precedence));
    return rows.withColumn(RANK, rank).where(col(RANK).equalTo(1)).drop(RANK);
  }

  /**
   * A step that is not built in loses the order of a file's records, and then their values decide.
   */
  private static Column withinFile(Dataset<Row> rows) {
    return DataFileFrames.hasPosition(rows)
        ? col(DataFileFrames.POSITION)
        : to_json(struct(col("*")));
  }
}
