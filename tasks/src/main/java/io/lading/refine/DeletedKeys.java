package io.lading.refine;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.lading.schema.TableColumns;
import io.lading.table.DeletedKeysTable;
import io.lading.table.TableDefinitions;
import io.lading.table.read.TableRowReader;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Expressions;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.DataTypes;

/** Reads and adds to the {@link DeletedKeysTable}, for one commit of a merge. */
final class DeletedKeys {
  private static final String KEYS = "_lading_deleted_keys";
  private static final String ORDER = "_lading_deleted_order";
  private static final String PLACE = "_lading_deleted_place";
  private static final String FILE = "_lading_deleted_by";

  private final Table table;
  private final DataFileFrames frames;
  private final UUID token;
  private List<String> written = List.of();

  DeletedKeys(Table table, DataFileFrames mainTable, UUID token) {
    this.table = table;
    this.frames = mainTable.of(table);
    this.token = token;
  }

  /**
   * The changes that are newer than their key's deletion. A tie goes to the deletion, unless its
   * own file is corrected. Without an order, the places of the files decide.
   *
   * @param leaving source files whose deletions no longer count
   */
  Dataset<Row> newerThanDeletion(
      Dataset<Row> changes,
      List<FrameField> keys,
      Optional<FrameField> order,
      MergePlaces places,
      Set<String> leaving) {
    List<FileScanTask> tasks = TableRowReader.tasks(table, Expressions.alwaysTrue());
    if (tasks.isEmpty()) {
      return changes;
    }
    Dataset<Row> deleted =
        frames
            .published(tasks, table.schema(), name -> true)
            .where(functions.not(RowChangePlan.isFrom(leaving)))
            .select(
                col(DeletedKeysTable.KEYS).as(KEYS),
                col(DeletedKeysTable.ORDER).as(ORDER),
                places.ofDeletion().as(PLACE),
                col(TableColumns.SOURCE_FILE).as(FILE));
    Column sameKeys =
        IntStream.range(0, keys.size())
            .mapToObj(
                i ->
                    comparable(keys.get(i))
                        .eqNullSafe(fromText(functions.get(col(KEYS), lit(i)), keys.get(i))))
            .reduce(functions.size(col(KEYS)).equalTo(keys.size()), Column::and);
    Column beaten =
        order
            .map(DeletedKeys::isBeaten)
            .orElseGet(() -> places.outlastsStagedRow(col(PLACE), col(FILE)));
    return changes.join(deleted, sameKeys.and(beaten), "left_anti");
  }

  private static Column isBeaten(FrameField order) {
    Column mine = comparable(order);
    Column theirs = fromText(col(ORDER), order);
    return theirs
        .isNotNull()
        .and(
            mine.isNull()
                .or(theirs.gt(mine))
                .or(theirs.equalTo(mine).and(col(FILE).notEqual(col(TableColumns.SOURCE_FILE)))));
  }

  /** Writes data files for these deletions. It commits nothing. */
  void write(Dataset<Row> deletions, List<FrameField> keys, Optional<FrameField> order) {
    Dataset<Row> rows =
        deletions.select(
            col(TableColumns.SOURCE_FILE),
            functions
                .array(
                    keys.stream().map(key -> comparable(key).cast("string")).toArray(Column[]::new))
                .as(DeletedKeysTable.KEYS),
            order
                .map(DeletedKeys::comparable)
                .orElse(lit(null))
                .cast("string")
                .as(DeletedKeysTable.ORDER));
    written = frames.write(rows, TableDefinitions.columns(table), List.of(), 0, token);
  }

  List<String> written() {
    return written;
  }

  private static Column comparable(FrameField field) {
    return readsBack(field) ? field.column() : functions.to_json(functions.array(field.column()));
  }

  private static Column fromText(Column text, FrameField field) {
    return readsBack(field) ? text.try_cast(field.type()) : text;
  }

  private static boolean readsBack(FrameField field) {
    return field.type() instanceof AtomicType && !field.type().equals(DataTypes.BinaryType);
  }
}
