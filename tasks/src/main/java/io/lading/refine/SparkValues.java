package io.lading.refine;

import io.lading.LadingException;
import io.lading.schema.Tuple;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.MapType;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;
import org.apache.iceberg.types.Types.TimestampType;
import org.apache.iceberg.util.DateTimeUtil;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Converts between the values that Iceberg holds internally and those in Spark's rows. */
final class SparkValues {
  private SparkValues() {}

  /** The struct's values for Spark, with room for some more at the end. */
  static @Nullable Object[] toSpark(StructLike struct, StructType type, int room) {
    List<NestedField> fields = type.fields();
    @Nullable Object[] values = new Object[fields.size() + room];
    for (int i = 0; i < fields.size(); i++) {
      values[i] = toSpark(struct.get(i, Object.class), fields.get(i).type());
    }
    return values;
  }

  private static @Nullable Object toSpark(@Nullable Object value, Type type) {
    if (value == null) {
      return null;
    }
    return switch (type.typeId()) {
      case STRUCT -> RowFactory.create(toSpark((StructLike) value, type.asStructType(), 0));
      case LIST ->
          ((List<?>) value)
              .stream().map(item -> toSpark(item, type.asListType().elementType())).toArray();
      case MAP ->
          CollectionConverters.asScala(
              entries((Map<?, ?>) value, type.asMapType(), SparkValues::toSpark));
      case DATE -> DateTimeUtil.dateFromDays((Integer) value);
      case TIMESTAMP ->
          ((TimestampType) type).shouldAdjustToUTC()
              ? DateTimeUtil.timestamptzFromMicros((Long) value).toInstant()
              : DateTimeUtil.timestampFromMicros((Long) value);
      case BINARY, FIXED -> org.apache.iceberg.util.ByteBuffers.toByteArray((ByteBuffer) value);
      case STRING, UUID -> value.toString();
      default -> value;
    };
  }

  /** Takes the row's first values, as many as the type has fields. */
  static Tuple toIceberg(Row row, StructType type) {
    List<NestedField> fields = type.fields();
    @Nullable Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = toIceberg(row.get(i), fields.get(i).type());
      if (values[i] == null && fields.get(i).isRequired()) {
        throw new LadingException(
            "A row has no value for %s, which the table requires.".formatted(fields.get(i).name()));
      }
    }
    return new Tuple(values);
  }

  static @Nullable Object toIceberg(@Nullable Object value, Type type) {
    if (value == null) {
      return null;
    }
    return switch (type.typeId()) {
      case STRUCT -> toIceberg((Row) value, type.asStructType());
      case LIST ->
          CollectionConverters.asJava((scala.collection.Seq<?>) value).stream()
              .map(item -> toIceberg(item, type.asListType().elementType()))
              .toList();
      case MAP ->
          entries(
              CollectionConverters.asJava((scala.collection.Map<?, ?>) value),
              type.asMapType(),
              SparkValues::toIceberg);
      case DATE -> DateTimeUtil.daysFromDate((LocalDate) value);
      case TIMESTAMP ->
          value instanceof Instant instant
              ? DateTimeUtil.microsFromInstant(instant)
              : DateTimeUtil.microsFromTimestamp((LocalDateTime) value);
      case BINARY, FIXED -> ByteBuffer.wrap((byte[]) value);
      case UUID -> UUID.fromString((String) value);
      default -> value;
    };
  }

  private interface ValueConversion {
    @Nullable Object apply(@Nullable Object value, Type type);
  }

  private static Map<@Nullable Object, @Nullable Object> entries(
      Map<?, ?> map, MapType type, ValueConversion conversion) {
    Map<@Nullable Object, @Nullable Object> entries = new LinkedHashMap<>();
    map.forEach(
        (key, item) ->
            entries.put(
                conversion.apply(key, type.keyType()), conversion.apply(item, type.valueType())));
    return entries;
  }
}
