package io.lading.refine;

import static org.apache.spark.sql.functions.floor;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import io.lading.spec.table.TransformStep;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/** The US Environmental Protection Agency's air quality index, from PM2.5 in µg/m³. */
final class AirQualityIndex {
  /** Concentrations are in tenths, so that the arithmetic is exact. */
  private record Band(long low, long high, long lowIndex, long highIndex, String category) {
    /** Interpolated, and rounded half up. */
    Column index(Column tenths) {
      Column doubled = tenths.minus(low).multiply(2 * (highIndex - lowIndex)).plus(high - low);
      return functions.call_function("div", doubled, lit(2 * (high - low))).plus(lowIndex);
    }
  }

  private static final String SENSITIVE = "Unhealthy for Sensitive Groups";
  private static final List<Band> EPA_2012 =
      List.of(
          new Band(0, 120, 0, 50, "Good"),
          new Band(121, 354, 51, 100, "Moderate"),
          new Band(355, 554, 101, 150, SENSITIVE),
          new Band(555, 1504, 151, 200, "Unhealthy"),
          new Band(1505, 2504, 201, 300, "Very Unhealthy"),
          new Band(2505, 3504, 301, 400, "Hazardous"),
          new Band(3505, 5004, 401, 500, "Hazardous"));
  private static final List<Band> EPA_2024 =
      List.of(
          new Band(0, 90, 0, 50, "Good"),
          new Band(91, 354, 51, 100, "Moderate"),
          new Band(355, 554, 101, 150, SENSITIVE),
          new Band(555, 1254, 151, 200, "Unhealthy"),
          new Band(1255, 2254, 201, 300, "Very Unhealthy"),
          new Band(2255, 3254, 301, 500, "Hazardous"));

  private AirQualityIndex() {}

  /** The last band's line goes on beyond 500. What is no concentration has no index. */
  static Dataset<Row> add(Dataset<Row> rows, Column concentration, TransformStep.Scale scale) {
    // Through its text: in binary, 35.4 is a little less than that, and would be cut to 35.3.
    Column exact = concentration.cast("string").try_cast("decimal(28,20)");
    Column tenths = floor(exact.multiply(10)).cast("long");
    Column index = lit(null).cast("int");
    Column category = lit(null).cast("string");
    for (Band band : scale == TransformStep.Scale.EPA_2012 ? EPA_2012 : EPA_2024) {
      index = when(tenths.geq(band.low()), band.index(tenths).cast("int")).otherwise(index);
      category = when(tenths.geq(band.low()), band.category()).otherwise(category);
    }
    Map<String, Column> added = new LinkedHashMap<>();
    added.put("aqi_value", index);
    added.put("aqi_category", category);
    return BuiltInTransforms.withColumns(rows, added);
  }
}
