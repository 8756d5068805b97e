package io.lading.refine;

import static org.apache.spark.sql.functions.dayofmonth;
import static org.apache.spark.sql.functions.isnan;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.month;
import static org.apache.spark.sql.functions.regexp_replace;
import static org.apache.spark.sql.functions.to_date;
import static org.apache.spark.sql.functions.upper;
import static org.apache.spark.sql.functions.year;

import io.lading.SpecException;
import io.lading.schema.ColumnRules;
import io.lading.spec.table.TransformStep;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;

/** The steps that come with Lading, other than {@code sql}, as Spark column expressions. */
final class BuiltInTransforms {
  private static final String PADDING = "^[\\s\\p{Z}]+|[\\s\\p{Z}]+$";
  private static final Set<DataType> TIMES =
      Set.of(DataTypes.DateType, DataTypes.TimestampType, DataTypes.TimestampNTZType);

  private final ColumnRules rules;
  private final Instant now;
  private final Consumer<String> warnings;
  private final String who;

  /**
   * @param who names the step in messages
   */
  BuiltInTransforms(ColumnRules rules, Instant now, Consumer<String> warnings, String who) {
    this.rules = rules;
    this.now = now;
    this.warnings = warnings;
    this.who = who;
  }

  Transform of(TransformStep step) {
    if (step instanceof TransformStep.DropNulls drop) {
      return rows ->
          rows.where(
              fields(rows, drop.columns()).stream()
                  .map(field -> field.column().isNotNull())
                  .reduce(lit(true), Column::and));
    } else if (step instanceof TransformStep.Deduplicate unique) {
      return rows ->
          LatestRowPerKey.of(
              rows,
              fields(rows, unique.keys()),
              unique.orderBy().map(order -> field(rows, order)),
              Optional.empty());
    } else if (step instanceof TransformStep.NormalizeStrings normalize) {
      return rows -> normalize(rows, normalize.columns());
    } else if (step instanceof TransformStep.ValidateRanges validate) {
      return rows ->
          rows.where(
              validate.ranges().stream()
                  .map(range -> isIn(rows, range))
                  .reduce(lit(true), Column::and));
    } else if (step instanceof TransformStep.AddDateParts parts) {
      return rows -> addDateParts(rows, field(rows, parts.column()));
    } else if (step instanceof TransformStep.AddProcessingMetadata) {
      return rows ->
          rows.withColumn("processed_at", lit(now))
              .withColumn("processing_date", to_date(lit(now)));
    }
    TransformStep.AddAqi aqi = (TransformStep.AddAqi) step;
    return rows ->
        AirQualityIndex.add(rows, numeric(field(rows, aqi.column())).column(), aqi.scale());
  }

  private Dataset<Row> normalize(Dataset<Row> rows, List<String> columns) {
    Dataset<Row> result = rows;
    for (FrameField field : fields(rows, columns)) {
      require(field, field.isText(), "text");
      result =
          field.isTypeless()
              ? result
              : field.replace(result, upper(regexp_replace(field.column(), PADDING, "")));
    }
    return result;
  }

  private Column isIn(Dataset<Row> rows, TransformStep.Range range) {
    Optional<FrameField> found = FrameField.find(rules, rows, range.column()).map(this::numeric);
    if (found.isEmpty()) {
      warnings.accept(
          "%s has a range for %s, which the rows do not have.".formatted(who, range.column()));
      return lit(true);
    }
    FrameField field = found.get();
    Column value = field.isText() ? field.column().try_cast("double") : field.column();
    // As a double, the float 0.1 is more than 0.1.
    Function<BigDecimal, Column> end =
        number -> field.type().equals(DataTypes.FloatType) ? lit(number.floatValue()) : lit(number);
    Column inside =
        range
            .least()
            .map(end)
            .map(value::geq)
            .orElse(lit(true))
            .and(range.most().map(end).map(value::leq).orElse(lit(true)));
    return field.column().isNull().or(inside.and(isnan(value.cast("double")).equalTo(false)));
  }

  private Dataset<Row> addDateParts(Dataset<Row> rows, FrameField field) {
    require(field, TIMES.contains(field.type()) || field.isText(), "a date or a time");
    Column date = field.column().cast("timestamp").cast("date");
    Map<String, Column> parts = new LinkedHashMap<>();
    parts.put("date", date);
    parts.put("year", year(date));
    parts.put("month", month(date));
    parts.put("day", dayofmonth(date));
    return withColumns(rows, parts);
  }

  /** Adds or replaces columns in this order, each worked out from the rows as they came. */
  static Dataset<Row> withColumns(Dataset<Row> rows, Map<String, Column> columns) {
    Map<String, Column> left = new LinkedHashMap<>(columns);
    List<Column> selected = new ArrayList<>();
    for (String name : rows.columns()) {
      Column replacement = left.remove(name.toLowerCase(Locale.ROOT));
      selected.add(replacement == null ? FrameField.column(name) : replacement.as(name));
    }
    left.forEach((name, column) -> selected.add(column.as(name)));
    return rows.select(selected.toArray(Column[]::new));
  }

  /** Text will do, as a column that was widened may still hold numbers. */
  private FrameField numeric(FrameField field) {
    require(field, field.type() instanceof NumericType || field.isText(), "a number");
    return field;
  }

  private void require(FrameField field, boolean suits, String wanted) {
    if (!suits && !field.isTypeless()) {
      throw new SpecException(
          "%s needs %s, and %s is of type %s."
              .formatted(who, wanted, field.path(), field.type().simpleString()));
    }
  }

  private List<FrameField> fields(Dataset<Row> rows, List<String> names) {
    return names.stream().map(name -> field(rows, name)).toList();
  }

  private FrameField field(Dataset<Row> rows, String name) {
    return FrameField.named(rules, rows, name, who);
  }
}
