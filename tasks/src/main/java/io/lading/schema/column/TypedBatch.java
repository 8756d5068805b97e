package io.lading.schema.column;

import io.lading.ByteBuilder;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.iceberg.Schema;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a schema, as a column for each of its fields.
 *
 * @param bytes roughly how much memory they take
 */
public record TypedBatch(Schema schema, int size, List<TypedColumn> columns, long bytes) {
  private static final int BYTES_PER_VALUE = Integer.BYTES + Long.BYTES;
  private static final long FULL_BYTES = 1 << 20;

  /**
   * Gathers a batch from rows that a library gives one at a time, such as Spark's. They must have
   * Iceberg's internal values.
   */
  public static TypedBatch ofNextRows(Schema schema, Iterator<? extends StructLike> rows) {
    ByteBuilder text = new ByteBuilder();
    TypedColumnBuilder builder = new TypedColumnBuilder(schema.asStruct(), text, 0);
    int size = 0;
    long valueBytes = 0;
    while (text.size() + valueBytes < FULL_BYTES && rows.hasNext()) {
      valueBytes += (long) BYTES_PER_VALUE * builder.add(size++, rows.next());
    }
    List<TypedColumn> columns =
        IntStream.range(0, schema.columns().size()).mapToObj(builder.build()::child).toList();
    return new TypedBatch(schema, size, columns, text.size() + valueBytes);
  }

  /** One row with Iceberg's internal values, which are made only when they are asked for. */
  public StructLike row(int row) {
    List<NestedField> fields = schema.columns();
    return new StructLike() {
      @Override
      public int size() {
        return fields.size();
      }

      @Override
      public <T> @Nullable T get(int position, Class<T> type) {
        return type.cast(
            InternalValues.ownedBy(columns.get(position), fields.get(position).type(), row));
      }

      @Override
      public <T> void set(int position, T value) {
        throw new UnsupportedOperationException("Cannot change a row of a batch");
      }
    };
  }
}
