package io.lading.format.spark;

import io.lading.format.DeclaredText;
import io.lading.format.RecordFields;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.types.variant.Variant;
import org.apache.spark.unsafe.types.VariantVal;
import org.jspecify.annotations.Nullable;

/**
 * Builds the converters from Spark's internal rows to Lading's values, once for each file's schema.
 */
final class SparkRowConverters {
  /** Takes a value that is not null from a row or an array. */
  interface ValueGetter {
    @Nullable Object get(SpecializedGetters from, int index);
  }

  /** One column's converter, and a sample of what it gives. */
  record ColumnConverter(@Nullable Object sample, ValueGetter getter) {
    @Nullable Object read(SpecializedGetters from, int index) {
      return from.isNullAt(index) ? null : getter.get(from, index);
    }
  }

  /** The file's own type for a column, which may say more than Spark's does. */
  interface FileType {
    /** Of a struct's field; of an array's element (0); of a map's key (0) or value (1). */
    default FileType child(int index) {
      return this;
    }

    /** The converter, where Spark's type alone would give the wrong one. */
    default Optional<ColumnConverter> column(String path) {
      return Optional.empty();
    }

    default String name(String sparkName) {
      return sparkName;
    }
  }

  /** The converter for a row, or a struct within one. */
  static final class StructConverter {
    private final String[] keys;
    private final ColumnConverter[] columns;

    private StructConverter(String[] keys, ColumnConverter[] columns) {
      this.keys = keys;
      this.columns = columns;
    }

    RecordFields read(SpecializedGetters row) {
      @Nullable Object[] values = new Object[keys.length];
      for (int i = 0; i < values.length; i++) {
        values[i] = columns[i].read(row, i);
      }
      return new RecordFields(keys, values);
    }

    RecordFields sample() {
      return new RecordFields(keys, Arrays.stream(columns).map(ColumnConverter::sample).toArray());
    }
  }

  private final DeclaredValueConverter conversion;
  private final Function<String, @Nullable Object> text;

  /**
   * {@code text} says what a string of this format is: {@link DeclaredText}, a cell or a JSON
   * string.
   */
  SparkRowConverters(DeclaredValueConverter conversion, Function<String, @Nullable Object> text) {
    this.conversion = conversion;
    this.text = text;
  }

  StructConverter row(StructType type, FileType origin) {
    return struct(type, origin, "", 1);
  }

  private StructConverter struct(StructType type, FileType origin, String path, int depth) {
    String[] keys = Arrays.stream(type.fieldNames()).map(origin::name).toArray(String[]::new);
    ColumnConverter[] columns = new ColumnConverter[keys.length];
    for (int i = 0; i < keys.length; i++) {
      String field = DeclaredValueConverter.path(path, keys[i]);
      columns[i] = column(type.fields()[i].dataType(), origin.child(i), field, depth);
    }
    return new StructConverter(keys, columns);
  }

  private ColumnConverter column(DataType type, FileType origin, String path, int depth) {
    conversion.admit(depth);
    if (type instanceof StructType fields) {
      StructConverter struct = struct(fields, origin, path, depth + 1);
      int size = fields.size();
      return new ColumnConverter(
          struct.sample(), (from, i) -> struct.read(from.getStruct(i, size)));
    }
    if (type instanceof ArrayType array) {
      ColumnConverter element = column(array.elementType(), origin.child(0), path, depth + 1);
      return new ColumnConverter(
          Collections.singletonList(element.sample), (from, i) -> list(from.getArray(i), element));
    }
    if (type instanceof MapType map) {
      ColumnConverter key = column(map.keyType(), origin.child(0), path, depth + 1);
      ColumnConverter value = column(map.valueType(), origin.child(1), path, depth + 1);
      return new ColumnConverter(
          Collections.singletonMap("", value.sample),
          (from, i) -> map(path, from.getMap(i), key, value));
    }
    return origin.column(path).orElseGet(() -> scalar(type, path));
  }

  private ColumnConverter scalar(DataType type, String path) {
    if (type instanceof DecimalType decimal) {
      int precision = decimal.precision();
      int scale = decimal.scale();
      return new ColumnConverter(
          DeclaredValueConverter.decimalSample(path, precision, scale),
          (from, i) -> from.getDecimal(i, precision, scale).toJavaBigDecimal());
    }
    return switch (type.typeName()) {
      case "void" -> new ColumnConverter(null, (from, i) -> null);
      case "boolean" -> new ColumnConverter(false, SpecializedGetters::getBoolean);
      case "byte" -> new ColumnConverter(0, (from, i) -> (int) from.getByte(i));
      case "short" -> new ColumnConverter(0, (from, i) -> (int) from.getShort(i));
      case "integer" -> new ColumnConverter(0, SpecializedGetters::getInt);
      case "long" -> new ColumnConverter(0L, SpecializedGetters::getLong);
      case "float" -> new ColumnConverter(0f, SpecializedGetters::getFloat);
      case "double" -> new ColumnConverter(0d, SpecializedGetters::getDouble);
      case "date" ->
          new ColumnConverter(LocalDate.EPOCH, (from, i) -> LocalDate.ofEpochDay(from.getInt(i)));
      case "timestamp" -> timestamp(conversion, path, DeclaredValueConverter.MICROS, true);
      case "timestamp_ntz" -> timestamp(conversion, path, DeclaredValueConverter.MICROS, false);
      case "binary" -> new ColumnConverter(new byte[0], this::binary);
      case "variant" ->
          new ColumnConverter(new DeclaredText(""), (from, i) -> json(from.getVariant(i)));
      case "string" ->
          new ColumnConverter(
              text.apply("") instanceof DeclaredText sample ? sample : null,
              (from, i) -> {
                byte[] utf8 = from.getUTF8String(i).getBytes();
                return text.apply(conversion.text(path, utf8, 0, utf8.length));
              });
      default -> throw DeclaredValueConverter.unsupported(path, type.simpleString());
    };
  }

  static ColumnConverter timestamp(
      DeclaredValueConverter conversion, String path, long perSecond, boolean instant) {
    return new ColumnConverter(
        DeclaredValueConverter.timestampSample(instant),
        (from, i) -> conversion.timestamp(path, from.getLong(i), perSecond, instant));
  }

  /** Milliseconds are stored in 32 bits, and finer units in 64. */
  static ColumnConverter timeOfDay(long perSecond) {
    return new ColumnConverter(
        new DeclaredText(""),
        (from, i) ->
            DeclaredValueConverter.timeOfDay(
                perSecond == DeclaredValueConverter.MILLIS ? from.getInt(i) : from.getLong(i),
                perSecond));
  }

  /** Sixteen bytes, as the text that people know. */
  static ColumnConverter uuid() {
    return new ColumnConverter(
        new DeclaredText(""),
        (from, i) -> {
          ByteBuffer bytes = ByteBuffer.wrap(from.getBinary(i));
          return new DeclaredText(new UUID(bytes.getLong(), bytes.getLong()).toString());
        });
  }

  private byte[] binary(SpecializedGetters from, int index) {
    byte[] bytes = from.getBinary(index);
    conversion.count(bytes.length);
    return bytes;
  }

  private DeclaredText json(VariantVal variant) {
    conversion.count(variant.getValue().length);
    return new DeclaredText(
        new Variant(variant.getValue(), variant.getMetadata()).toJson(ZoneOffset.UTC));
  }

  private Object list(ArrayData array, ColumnConverter element) {
    @Nullable Object[] values = new Object[array.numElements()];
    conversion.count(8L * values.length);
    for (int i = 0; i < values.length; i++) {
      values[i] = element.read(array, i);
    }
    return Arrays.asList(values);
  }

  private Object map(String path, MapData data, ColumnConverter key, ColumnConverter value) {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    conversion.count(16L * data.numElements());
    for (int i = 0; i < data.numElements(); i++) {
      map.put(
          DeclaredValueConverter.key(path, key.read(data.keyArray(), i)),
          value.read(data.valueArray(), i));
    }
    return map;
  }
}
