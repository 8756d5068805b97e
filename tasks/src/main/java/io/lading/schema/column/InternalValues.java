package io.lading.schema.column;

import io.lading.ArraySpan;
import io.lading.ByteBuilder;
import io.lading.schema.Tuple;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types.DecimalType;
import org.apache.iceberg.types.Types.MapType;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.util.ByteBuffers;
import org.apache.iceberg.util.DecimalUtil;
import org.apache.iceberg.util.UUIDUtil;
import org.jspecify.annotations.Nullable;

/** Converts between the words of a {@link TypedColumn} and Iceberg's internal values. */
public final class InternalValues {
  private static final int DIGITS_IN_A_LONG = 18;

  private InternalValues() {}

  /** The word of a value that is not nested. Its bytes, if it has any, are added to the text. */
  public static long word(Object value, Type type, ByteBuilder text) {
    return switch (type.typeId()) {
      case STRING -> text.add(value.toString());
      case BOOLEAN -> (Boolean) value ? 1 : 0;
      case INTEGER, LONG, DATE, TIME, TIMESTAMP -> ((Number) value).longValue();
      case FLOAT, DOUBLE -> Double.doubleToLongBits(((Number) value).doubleValue());
      case DECIMAL -> decimalWord((BigDecimal) value, (DecimalType) type, text);
      case BINARY, FIXED -> text.add(ByteBuffers.toByteArray((ByteBuffer) value));
      case UUID -> text.add(UUIDUtil.convert((UUID) value));
      default -> throw new IllegalArgumentException("Cannot write a value of type " + type);
    };
  }

  private static long decimalWord(BigDecimal value, DecimalType type, ByteBuilder text) {
    if (value.scale() != type.scale() || value.precision() > type.precision()) {
      throw new IllegalArgumentException("Cannot write %s as %s".formatted(value, type));
    } else if (type.precision() <= DIGITS_IN_A_LONG) {
      return value.unscaledValue().longValue();
    }
    byte[] bytes = new byte[TypeUtil.decimalRequiredBytes(type.precision())];
    return text.add(
        DecimalUtil.toReusedFixLengthBytes(type.precision(), type.scale(), value, bytes));
  }

  static @Nullable Object ownedBy(TypedColumn column, Type type, int owner) {
    int index = column.indexOf(owner);
    return index < 0 ? null : at(column, type, index);
  }

  public static Object at(TypedColumn column, Type type, int index) {
    long word = column.words()[index];
    return switch (type.typeId()) {
      case STRING -> column.text().text(word);
      case BOOLEAN -> word != 0;
      case INTEGER, DATE -> (Object) (int) word;
      case FLOAT -> (Object) (float) Double.longBitsToDouble(word);
      case DOUBLE -> (Object) Double.longBitsToDouble(word);
      case DECIMAL -> decimal(word, (DecimalType) type, column.text());
      case BINARY, FIXED -> ByteBuffer.wrap(column.text().copy(word));
      case UUID -> UUIDUtil.convert(column.text().copy(word));
      case STRUCT -> struct(column, type.asStructType().fields(), (int) word);
      case LIST -> list(column.child(0), type.asListType().elementType(), word);
      case MAP -> map(column, type.asMapType(), word);
      default -> (Object) word;
    };
  }

  private static BigDecimal decimal(long word, DecimalType type, ByteBuilder text) {
    return type.precision() <= DIGITS_IN_A_LONG
        ? BigDecimal.valueOf(word, type.scale())
        : new BigDecimal(new BigInteger(text.copy(word)), type.scale());
  }

  private static Tuple struct(TypedColumn column, List<NestedField> fields, int owner) {
    @Nullable Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = ownedBy(column.child(i), fields.get(i).type(), owner);
    }
    return new Tuple(values);
  }

  private static List<@Nullable Object> list(TypedColumn elements, Type type, long span) {
    List<@Nullable Object> list = new ArrayList<>(ArraySpan.length(span));
    for (int owner = ArraySpan.start(span); owner < ArraySpan.end(span); owner++) {
      list.add(ownedBy(elements, type, owner));
    }
    return list;
  }

  private static Map<?, ?> map(TypedColumn column, MapType type, long span) {
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int owner = ArraySpan.start(span); owner < ArraySpan.end(span); owner++) {
      map.put(
          ownedBy(column.child(0), type.keyType(), owner),
          ownedBy(column.child(1), type.valueType(), owner));
    }
    return map;
  }
}
