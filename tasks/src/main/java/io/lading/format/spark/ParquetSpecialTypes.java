package io.lading.format.spark;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.INT96;

import io.lading.format.ReadLimits;
import io.lading.format.spark.SparkRowConverters.ColumnConverter;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.apache.spark.sql.execution.datasources.parquet.ParquetColumn;

/**
 * Converts the Parquet types that Spark refuses or silently rounds: INT96, nanoseconds, times,
 * UUIDs and half floats. Spark is given only their physical type.
 */
final class ParquetSpecialTypes {
  private static final int INT96_BYTES = 12;
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;
  private static final long MICROS_PER_DAY = 86_400 * DeclaredValueConverter.MICROS;

  private final MessageType schema;
  private final DeclaredValueConverter conversion;
  private final LongUnaryOperator int96Calendar;

  ParquetSpecialTypes(
      MessageType schema, DeclaredValueConverter conversion, LongUnaryOperator int96Calendar) {
    this.schema = schema;
    this.conversion = conversion;
    this.int96Calendar = int96Calendar;
  }

  MessageType forSpark() {
    return new MessageType(schema.getName(), bare(schema, "", 0));
  }

  private List<Type> bare(GroupType group, String parent, int depth) {
    // A list or a map takes two of Parquet's levels.
    if (depth > 2 * ReadLimits.NESTING) {
      throw ReadLimits.tooDeep("its schema");
    }
    return group.getFields().stream()
        .map(
            field -> {
              String path = DeclaredValueConverter.path(parent, field.getName());
              return field.isPrimitive()
                  ? bare(field.asPrimitiveType(), path)
                  : bareGroup(field.asGroupType(), path, depth + 1);
            })
        .toList();
  }

  private GroupType bareGroup(GroupType group, String path, int depth) {
    List<Type> fields = bare(group, path, depth);
    boolean keysOnly =
        LogicalTypeAnnotation.mapType().equals(group.getLogicalTypeAnnotation())
            && !fields.get(0).isPrimitive()
            && fields.get(0).asGroupType().getFieldCount() == 1;
    return keysOnly
        ? Types.buildGroup(group.getRepetition())
            .as(LogicalTypeAnnotation.listType())
            .addField(fields.get(0))
            .named(group.getName())
        : group.withNewFields(fields);
  }

  private Type bare(PrimitiveType type, String path) {
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    if (logical instanceof IntervalLogicalTypeAnnotation) {
      throw DeclaredValueConverter.unsupported(path, "INTERVAL");
    }
    if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      DeclaredValueConverter.decimalSample(path, decimal.getPrecision(), decimal.getScale());
    }
    if (type.getPrimitiveTypeName() == INT96) {
      return new PrimitiveType(
          type.getRepetition(), FIXED_LEN_BYTE_ARRAY, INT96_BYTES, type.getName());
    }
    return column(type, path).isEmpty()
        ? type
        : new PrimitiveType(
            type.getRepetition(),
            type.getPrimitiveTypeName(),
            type.getTypeLength(),
            type.getName());
  }

  /** Follows Spark's reading of {@link #forSpark} back to the file's own types. */
  SparkRowConverters.FileType origin(ParquetColumn column) {
    return new SparkRowConverters.FileType() {
      @Override
      public SparkRowConverters.FileType child(int index) {
        return origin(column.children().apply(index));
      }

      @Override
      public Optional<ColumnConverter> column(String path) {
        return column.isPrimitive()
            ? ParquetSpecialTypes.this.column(
                schema.getType(column.descriptor().get().getPath()).asPrimitiveType(), path)
            : Optional.empty();
      }
    };
  }

  private Optional<ColumnConverter> column(PrimitiveType type, String path) {
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    if (type.getPrimitiveTypeName() == INT96) {
      return Optional.of(
          new ColumnConverter(Instant.EPOCH, (from, i) -> int96(path, from.getBinary(i))));
    }
    if (logical instanceof TimestampLogicalTypeAnnotation time
        && time.getUnit() == TimeUnit.NANOS) {
      return Optional.of(
          SparkRowConverters.timestamp(
              conversion, path, DeclaredValueConverter.NANOS, time.isAdjustedToUTC()));
    }
    if (logical instanceof TimeLogicalTypeAnnotation time) {
      return Optional.of(SparkRowConverters.timeOfDay(perSecond(time.getUnit())));
    }
    if (logical instanceof UUIDLogicalTypeAnnotation) {
      return Optional.of(SparkRowConverters.uuid());
    }
    if (logical instanceof Float16LogicalTypeAnnotation) {
      return Optional.of(new ColumnConverter(0f, (from, i) -> halfFloat(from.getBinary(i))));
    }
    return Optional.empty();
  }

  private static long perSecond(TimeUnit unit) {
    return switch (unit) {
      case MILLIS -> DeclaredValueConverter.MILLIS;
      case MICROS -> DeclaredValueConverter.MICROS;
      case NANOS -> DeclaredValueConverter.NANOS;
    };
  }

  private Object int96(String path, byte[] bytes) {
    ByteBuffer value = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
    long nanosOfDay = value.getLong();
    if (nanosOfDay % 1000 != 0) {
      conversion.lostNanos(path);
    }
    long micros = (value.getInt() - JULIAN_DAY_OF_1970) * MICROS_PER_DAY + nanosOfDay / 1000;
    return conversion.timestamp(
        path, int96Calendar.applyAsLong(micros), DeclaredValueConverter.MICROS, true);
  }

  private static float halfFloat(byte[] bytes) {
    int exponent = (bytes[1] >> 2) & 0x1F;
    int fraction = (bytes[1] & 3) << 8 | (bytes[0] & 0xFF);
    float size =
        switch (exponent) {
          case 0 -> Math.scalb((float) fraction, -24);
          case 0x1F -> fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
          default -> Math.scalb((float) (fraction + 1024), exponent - 25);
        };
    return bytes[1] < 0 ? -size : size;
  }
}
