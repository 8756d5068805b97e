package io.lading.table.delta;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.fasterxml.jackson.databind.util.RawValue;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.PartitionField;
import org.apache.iceberg.Table;
import org.apache.iceberg.types.Conversions;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.util.DateTimeUtil;
import org.jspecify.annotations.Nullable;

/**
 * Turns Iceberg's metrics of a data file into Delta's, for the partition columns and the first of
 * the others.
 */
final class DeltaFileStatistics {
  /** As many as Delta's own writers take. */
  private static final int COLUMNS = 32;

  private final List<NestedField> columns;

  DeltaFileStatistics(Table table) {
    Set<Integer> partitioned =
        table.spec().fields().stream().map(PartitionField::sourceId).collect(Collectors.toSet());
    this.columns =
        table.schema().columns().stream()
            .filter(column -> column.type().isPrimitiveType())
            .sorted(Comparator.comparing(column -> !partitioned.contains(column.fieldId())))
            .limit(COLUMNS)
            .toList();
  }

  List<String> columnNames() {
    return columns.stream().map(NestedField::name).toList();
  }

  /** A statistic that is left out only keeps readers from skipping the file. */
  String of(DataFile file) {
    ObjectNode stats = JsonNodeFactory.instance.objectNode().put("numRecords", file.recordCount());
    ObjectNode least = stats.putObject("minValues");
    ObjectNode most = stats.putObject("maxValues");
    ObjectNode nulls = stats.putObject("nullCount");
    for (NestedField column : columns) {
      String name = DeltaTableDefinition.physicalName(column);
      metric(file.nullValueCounts(), column).ifPresent(count -> nulls.put(name, count));
      boolean floating =
          column.type().typeId() == Type.TypeID.FLOAT
              || column.type().typeId() == Type.TypeID.DOUBLE;
      // Iceberg's bounds leave NaN out, and Delta's readers take it for the greatest value.
      if (!floating || metric(file.nanValueCounts(), column).equals(Optional.of(0L))) {
        Optional<JsonNode> lower =
            metric(file.lowerBounds(), column).flatMap(bytes -> bound(column.type(), bytes, false));
        Optional<JsonNode> upper =
            metric(file.upperBounds(), column).flatMap(bytes -> bound(column.type(), bytes, true));
        if (lower.isPresent() && upper.isPresent()) {
          least.set(name, lower.get());
          most.set(name, upper.get());
        }
      }
    }
    return stats.toString();
  }

  private static <T> Optional<T> metric(@Nullable Map<Integer, T> metrics, NestedField column) {
    return Optional.ofNullable(metrics).map(all -> all.get(column.fieldId()));
  }

  private static Optional<JsonNode> bound(Type type, ByteBuffer bytes, boolean upper) {
    Object value = Conversions.fromByteBuffer(type, bytes);
    return switch (type.typeId()) {
      case INTEGER, LONG ->
          Optional.of(JsonNodeFactory.instance.numberNode(((Number) value).longValue()));
      // A float is written exactly, so that the bound holds if its column becomes a double.
      case FLOAT, DOUBLE ->
          Optional.of(((Number) value).doubleValue())
              .filter(Double::isFinite)
              .map(JsonNodeFactory.instance::numberNode);
      // Some readers parse a number in JSON as a double.
      case DECIMAL ->
          Optional.of((BigDecimal) value)
              .filter(number -> number.precision() <= 15)
              .map(
                  number ->
                      JsonNodeFactory.instance.rawValueNode(new RawValue(number.toPlainString())));
      case STRING -> Optional.of(TextNode.valueOf(value.toString()));
      case DATE -> withPlainYear(DateTimeUtil.dateFromDays((Integer) value).toString());
      case TIMESTAMP ->
          withPlainYear(
              time((Long) value, upper) + (type.equals(Types.TimestampType.withZone()) ? "Z" : ""));
      default -> Optional.empty();
    };
  }

  /** Delta has milliseconds, so each bound moves outwards. */
  private static String time(long micros, boolean upper) {
    long millis = Math.floorDiv(micros, 1000) + (upper && micros % 1000 != 0 ? 1 : 0);
    return DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS", Locale.ROOT)
        .format(Instant.ofEpochMilli(millis).atOffset(ZoneOffset.UTC));
  }

  private static Optional<JsonNode> withPlainYear(String time) {
    return time.matches("(?!0000)\\d{4}-.*")
        ? Optional.of(TextNode.valueOf(time))
        : Optional.empty();
  }
}
