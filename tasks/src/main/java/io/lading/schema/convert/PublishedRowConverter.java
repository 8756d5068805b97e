package io.lading.schema.convert;

import io.lading.schema.Tuple;
import io.lading.schema.value.ScalarConverter;
import io.lading.spec.format.ValueOptions;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.iceberg.Schema;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.data.GenericDataUtil;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.ListType;
import org.apache.iceberg.types.Types.MapType;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;
import org.apache.iceberg.util.DateTimeUtil;
import org.jspecify.annotations.Nullable;

/**
 * Converts published rows to a later schema, for data files that are rewritten. A column whose type
 * changed has a new id, and takes the values of the old column with its name.
 */
public final class PublishedRowConverter {
  /** A published value does not fit its column's new type. */
  public static final class DoesNotFit extends RuntimeException {
    private static final String BEFORE = "A value in column ";
    private static final String AFTER = " does not fit its new type";

    /** The message is all that comes back from a Spark Connect server, so it holds the column. */
    private DoesNotFit(String message) {
      super(message);
    }

    static DoesNotFit in(String column) {
      return new DoesNotFit(BEFORE + column + AFTER);
    }

    public String column() {
      String message = String.valueOf(getMessage());
      return message.substring(BEFORE.length(), message.length() - AFTER.length());
    }
  }

  private static final ScalarConverter SCALARS =
      new ScalarConverter(
          new ValueOptions(
              Set.of(), Optional.of('.'), Optional.empty(), Optional.empty(), Optional.empty()));

  private final Schema to;

  public PublishedRowConverter(Schema to) {
    this.to = to;
  }

  /** The old fields whose values the later schema would lose sight of, were they not rewritten. */
  public static Set<Integer> retyped(Type.NestedType before, Type.NestedType after) {
    Set<Integer> ids = new HashSet<>();
    for (NestedField old : before.fields()) {
      NestedField now = after.field(old.fieldId());
      if (now == null) {
        ids.add(old.fieldId());
      } else if (old.type().isNestedType()) {
        Type.NestedType inner = old.type().asNestedType();
        Set<Integer> within = retyped(inner, now.type().asNestedType());
        // Parquet knows of a struct only through its fields.
        boolean whole = inner.fields().stream().allMatch(field -> within.contains(field.fieldId()));
        ids.addAll(whole ? Set.of(old.fieldId()) : within);
      }
    }
    return ids;
  }

  public Tuple row(Record record) {
    return struct(record, to.asStruct());
  }

  private Tuple struct(Record record, StructType type) {
    List<NestedField> fields = type.fields();
    @Nullable Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      NestedField field = fields.get(i);
      NestedField old = record.struct().field(field.fieldId());
      if (old == null) {
        NestedField namesake = record.struct().field(field.name());
        old = namesake != null && type.field(namesake.fieldId()) == null ? namesake : null;
      }
      values[i] = old == null ? null : value(record.getField(old.name()), old.type(), field);
    }
    return new Tuple(values);
  }

  private @Nullable Object value(@Nullable Object value, Type from, NestedField field) {
    Type type = field.type();
    if (value == null) {
      return null;
    } else if (value instanceof Record record && type instanceof StructType struct) {
      return struct(record, struct);
    } else if (value instanceof List<?> list && type instanceof ListType listType) {
      return list.stream()
          .map(item -> value(item, from.asListType().elementType(), listType.fields().get(0)))
          .toList();
    } else if (value instanceof Map<?, ?> map && type instanceof MapType mapType) {
      Map<@Nullable Object, @Nullable Object> entries = new LinkedHashMap<>();
      map.forEach(
          (key, item) ->
              entries.put(
                  value(key, from.asMapType().keyType(), mapType.fields().get(0)),
                  value(item, from.asMapType().valueType(), mapType.fields().get(1))));
      return entries;
    } else if (from.equals(type)) {
      return internal(value);
    }
    Object converted =
        SCALARS.convert(
            value instanceof OffsetDateTime time ? time.toInstant() : value, type, 0, false);
    if (converted == ScalarConverter.MISFIT) {
      throw DoesNotFit.in(to.findColumnName(field.fieldId()));
    }
    return converted;
  }

  private static Object internal(Object value) {
    if (value instanceof LocalDate date) {
      return DateTimeUtil.daysFromDate(date);
    } else if (value instanceof LocalTime time) {
      return DateTimeUtil.microsFromTime(time);
    } else if (value instanceof LocalDateTime time) {
      return DateTimeUtil.microsFromTimestamp(time);
    } else if (value instanceof OffsetDateTime time) {
      return DateTimeUtil.microsFromTimestamptz(time);
    }
    return value instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : value;
  }

  /** The other way: an internal value as Iceberg's generic readers give it, for showing. */
  public static @Nullable Object readable(@Nullable Object value, Type type) {
    if (value == null) {
      return null;
    } else if (type instanceof StructType struct) {
      Map<String, @Nullable Object> fields = new LinkedHashMap<>();
      for (NestedField field : struct.fields()) {
        fields.put(
            field.name(),
            readable(((StructLike) value).get(fields.size(), Object.class), field.type()));
      }
      return fields;
    } else if (type instanceof ListType list) {
      return ((List<?>) value).stream().map(item -> readable(item, list.elementType())).toList();
    } else if (type instanceof MapType map) {
      Map<Object, @Nullable Object> entries = new LinkedHashMap<>();
      ((Map<?, ?>) value).forEach((key, item) -> entries.put(key, readable(item, map.valueType())));
      return entries;
    }
    return GenericDataUtil.internalToGeneric(type, value);
  }
}
