package io.lading.table.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.iceberg.StructLike;
import org.apache.iceberg.util.ByteBuffers;
import org.apache.iceberg.util.DateTimeUtil;
import org.apache.spark.sql.Row;
import scala.jdk.javaapi.CollectionConverters;

/** Spells a value exactly, and the same whichever reader it came from. */
final class ComparableText {
  /** The same for PyArrow's values, as the function {@code spell}. */
  static final String IN_PYTHON =
      """
      import math, struct, pyarrow as pa
      def spell(v):
          t = v.type
          if not v.is_valid: return "null"
          if pa.types.is_struct(t): return "(" + ",".join(spell(v[i]) for i in range(t.num_fields)) + ")"
          if pa.types.is_map(t): return "[" + ",".join(spell(e[0]) + ":" + spell(e[1]) for e in v.values) + "]"
          if pa.types.is_list(t): return "[" + ",".join(map(spell, v.values)) + "]"
          if pa.types.is_temporal(t): return str(v.value)
          p = v.as_py()
          if pa.types.is_decimal(t): return format(p, "f")
          if isinstance(p, float): return "NaN" if math.isnan(p) else str(struct.unpack("q", struct.pack("d", p))[0])
          if isinstance(p, (str, bytes)): return "x" + (p.encode() if isinstance(p, str) else p).hex()
          return str(p).lower()
      """;

  private ComparableText() {}

  static String of(Object value) {
    if (value instanceof StructLike struct) {
      return IntStream.range(0, struct.size())
          .mapToObj(i -> of(struct.get(i, Object.class)))
          .collect(joining(",", "(", ")"));
    } else if (value instanceof Row row) {
      return IntStream.range(0, row.size())
          .mapToObj(i -> of(row.get(i)))
          .collect(joining(",", "(", ")"));
    } else if (value instanceof scala.collection.Map<?, ?> map) {
      return of(CollectionConverters.asJava(map));
    } else if (value instanceof scala.collection.Seq<?> list) {
      return of(CollectionConverters.asJava(list));
    } else if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> of(entry.getKey()) + ":" + of(entry.getValue()))
          .collect(joining(",", "[", "]"));
    } else if (value instanceof List<?> list) {
      return list.stream().map(ComparableText::of).collect(joining(",", "[", "]"));
    }
    return scalar(value);
  }

  private static String scalar(Object value) {
    if (value instanceof Float || value instanceof Double) {
      double number = ((Number) value).doubleValue();
      return Double.isNaN(number) ? "NaN" : "" + Double.doubleToLongBits(number);
    } else if (value instanceof String text) {
      return scalar(text.getBytes(UTF_8));
    } else if (value instanceof ByteBuffer bytes) {
      return scalar(ByteBuffers.toByteArray(bytes));
    } else if (value instanceof byte[] bytes) {
      return "x" + HexFormat.of().formatHex(bytes);
    } else if (value instanceof LocalDate date) {
      return "" + date.toEpochDay();
    } else if (value instanceof LocalDateTime time) {
      return "" + DateTimeUtil.microsFromTimestamp(time);
    } else if (value instanceof Instant time) {
      return "" + DateTimeUtil.microsFromInstant(time);
    }
    return value instanceof BigDecimal decimal ? decimal.toPlainString() : String.valueOf(value);
  }
}
