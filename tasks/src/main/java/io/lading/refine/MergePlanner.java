package io.lading.refine;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.struct;

import io.lading.schema.ColumnRules;
import io.lading.schema.TableColumns;
import io.lading.spark.SparkJobErrors;
import io.lading.spec.IngestionSpec;
import io.lading.table.read.TableRowReader;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * Plans {@code table.mode: merge}. Of all the rows with one key, in the run and in the table, one
 * is kept.
 */
final class MergePlanner {
  private static final String ORDER = "_lading_order";
  private static final String PLACE = "_lading_place";
  private static final String FILE = "_lading_file";
  private static final Set<Type.TypeID> BOUNDED =
      Set.of(
          Type.TypeID.INTEGER,
          Type.TypeID.LONG,
          Type.TypeID.STRING,
          Type.TypeID.DATE,
          Type.TypeID.TIMESTAMP);

  private final Table table;
  private final Schema target;
  private final DataFileFrames frames;
  private final Dataset<Row> rows;
  private final List<FrameField> keys;
  private final Optional<FrameField> order;
  private final Optional<String> deleteWhen;
  private final MergePlaces places;

  MergePlanner(
      IngestionSpec spec,
      Table table,
      Schema target,
      DataFileFrames frames,
      Dataset<Row> rows,
      MergePlaces places) {
    ColumnRules rules = new ColumnRules(spec);
    this.table = table;
    this.target = target;
    this.frames = frames;
    this.rows = rows;
    this.places = places;
    this.keys =
        spec.table().keys().stream()
            .map(key -> FrameField.named(rules, rows, key, "table.keys"))
            .toList();
    this.order =
        spec.table()
            .orderBy()
            .map(column -> FrameField.named(rules, rows, column, "table.order_by"))
            .or(() -> FrameField.find(rules, rows, TableColumns.CHANGE_ORDER));
    this.deleteWhen = spec.table().deleteWhen();
  }

  /**
   * A row of the table gives way unless its order is greater, so a corrected file takes effect. It
   * also outlasts an unchanged file that was merged before it.
   *
   * @param leaving source files whose rows leave anyway, and so beat no row
   */
  RowChangePlan plan(
      Set<String> leaving, Optional<DeletedKeys> deletedKeys, Consumer<String> warnings) {
    Dataset<Row> latest =
        frames.pin(
            LatestRowPerKey.of(
                rows,
                keys,
                order,
                places.matter() ? Optional.of(places.ofStagedRow()) : Optional.empty()));
    Expression range = range(latest, warnings);
    List<FileScanTask> suspects = TableRowReader.tasks(table, range);
    Set<String> columns =
        Stream.concat(keys.stream(), order.stream())
            .map(field -> field.parts().get(0))
            .collect(Collectors.toSet());
    Dataset<Row> arriving = latest;
    if ((order.isPresent() || places.matter()) && !suspects.isEmpty()) {
      Dataset<Row> published =
          frames.published(
              suspects, target, name -> columns.contains(name) || TableColumns.OURS.contains(name));
      arriving =
          frames.pin(
              unbeaten(latest, published.where(functions.not(RowChangePlan.isFrom(leaving)))));
    }
    if (deletedKeys.isPresent()) {
      // Without an order, a change that arrives later is always the newer one.
      if (order.isPresent() || places.matter()) {
        arriving =
            frames.pin(deletedKeys.get().newerThanDeletion(arriving, keys, order, places, leaving));
      }
      deletedKeys.get().write(deletions(latest, true), keys, order);
    }
    Dataset<Row> winners = keysOf(arriving, lit(true).as(RowChangePlan.LEAVES));
    return new RowChangePlan(
        deleteWhen.isPresent() ? deletions(arriving, false) : arriving,
        range,
        suspects,
        columns,
        old ->
            RowChangePlan.leavesIf(col(RowChangePlan.LEAVES))
                .apply(old.join(winners, sameKeys(), "left")));
  }

  /** The staged rows that no row of the table beats. */
  private Dataset<Row> unbeaten(Dataset<Row> latest, Dataset<Row> published) {
    Column mine = order.map(FrameField::column).orElse(lit(0));
    Dataset<Row> theirs =
        keysOf(
            published,
            mine.as(ORDER),
            places.ofTableRow().as(PLACE),
            col(TableColumns.SOURCE_FILE).as(FILE));
    Column beaten = col(ORDER).isNotNull().and(mine.isNull().or(col(ORDER).gt(mine)));
    if (places.matter()) {
      beaten =
          beaten.or(
              col(ORDER).eqNullSafe(mine).and(places.outlastsStagedRow(col(PLACE), col(FILE))));
    }
    return latest.join(theirs, sameKeys().and(beaten), "left_anti");
  }

  /** The rows that {@code delete_when} is true of, or else the others. */
  private Dataset<Row> deletions(Dataset<Row> changes, boolean wanted) {
    return SparkJobErrors.attempt(
        "table.delete_when",
        () ->
            changes.where(
                coalesce(functions.expr(deleteWhen.orElseThrow()).and(lit(true)), lit(false))
                    .equalTo(wanted)));
  }

  private Dataset<Row> keysOf(Dataset<Row> frame, Column... others) {
    Stream<Column> renamed =
        IntStream.range(0, keys.size()).mapToObj(i -> keys.get(i).column().as(alias(i)));
    return frame.select(Stream.concat(renamed, Stream.of(others)).toArray(Column[]::new));
  }

  private Column sameKeys() {
    return IntStream.range(0, keys.size())
        .mapToObj(i -> keys.get(i).column().eqNullSafe(col(alias(i))))
        .reduce(lit(true), Column::and);
  }

  private static String alias(int key) {
    return "_lading_key_" + key;
  }

  /** The span of the run's keys, by which most of a table's data files can often be passed over. */
  private Expression range(Dataset<Row> latest, Consumer<String> warnings) {
    Column[] figures =
        keys.stream()
            .map(FrameField::column)
            .map(
                key ->
                    struct(
                        functions.min(key), functions.max(key), functions.count_if(key.isNull())))
            .toArray(Column[]::new);
    Row all = latest.select(figures).first();
    Expression range = Expressions.alwaysTrue();
    for (int i = 0; i < keys.size(); i++) {
      String path = keys.get(i).path();
      Row span = all.getStruct(i);
      boolean nulls = span.getLong(2) > 0;
      if (nulls) {
        warnings.accept(
            "Some rows have no %s. A merge takes null for a key like any other.".formatted(path));
      }
      NestedField now = table.schema().findField(path);
      NestedField next = target.findField(path);
      if (now != null && now.equals(next) && BOUNDED.contains(now.type().typeId())) {
        Object least = SparkValues.toIceberg(span.get(0), now.type());
        Object most = SparkValues.toIceberg(span.get(1), now.type());
        Expression between =
            least == null
                ? Expressions.alwaysFalse()
                : Expressions.and(
                    Expressions.greaterThanOrEqual(path, least),
                    Expressions.lessThanOrEqual(path, most));
        range =
            Expressions.and(
                range, nulls ? Expressions.or(between, Expressions.isNull(path)) : between);
      }
    }
    return range;
  }
}
