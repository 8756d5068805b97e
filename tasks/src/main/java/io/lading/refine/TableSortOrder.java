package io.lading.refine;

import io.lading.SpecException;
import io.lading.schema.ColumnRules;
import io.lading.spec.table.SortTerm;
import java.util.List;
import java.util.Optional;
import org.apache.iceberg.NullOrder;
import org.apache.iceberg.Schema;
import org.apache.iceberg.SortDirection;
import org.apache.iceberg.SortOrder;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** {@code table.sort_by}, for Spark and for the table's metadata. */
final class TableSortOrder {
  private record Key(FrameField field, boolean descending) {}

  private final List<Key> keys;

  TableSortOrder(ColumnRules rules, Dataset<Row> rows, List<SortTerm> terms) {
    this.keys =
        terms.stream()
            .map(
                term ->
                    new Key(
                        FrameField.named(rules, rows, term.column(), "table.sort_by"),
                        term.descending()))
            .toList();
    for (Key key : keys) {
      if (!(key.field().type() instanceof org.apache.spark.sql.types.AtomicType)) {
        throw new SpecException(
            "table.sort_by names %s, which is not a column of single values."
                .formatted(key.field().path()));
      }
    }
  }

  List<Column> columns() {
    return keys.stream()
        .map(key -> key.descending() ? key.field().column().desc() : key.field().column().asc())
        .toList();
  }

  /** Empty leaves the table the order that it has. */
  Optional<SortOrder> order(Schema schema) {
    SortOrder.Builder order = SortOrder.builderFor(schema);
    keys.forEach(
        key ->
            order.sortBy(
                key.field().path(),
                key.descending() ? SortDirection.DESC : SortDirection.ASC,
                key.descending() ? NullOrder.NULLS_LAST : NullOrder.NULLS_FIRST));
    return keys.isEmpty() ? Optional.empty() : Optional.of(order.build());
  }
}
