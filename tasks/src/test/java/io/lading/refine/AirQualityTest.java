package io.lading.refine;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import io.lading.spark.SparkRuntime;
import io.lading.spec.table.TransformStep;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;

class AirQualityTest {
  /** Concentration, index and category. */
  private static final Map<TransformStep.Scale, String> EDGES =
      Map.of(
          TransformStep.Scale.EPA_2012,
          """
          -0.01 null null; NaN null null; 0.0 0 Good; 0.6 3 Good; 12.0 50 Good; 12.099 50 Good; 12.1 51 Moderate;
          35.4 100 Moderate; 35.5 101 Unhealthy for Sensitive Groups; 35.9 102 Unhealthy for Sensitive Groups;
          55.4 150 Unhealthy for Sensitive Groups; 55.5 151 Unhealthy; 150.4 200 Unhealthy; 150.5 201 Very Unhealthy;
          250.4 300 Very Unhealthy; 250.5 301 Hazardous; 350.4 400 Hazardous; 350.5 401 Hazardous; 500.4 500 Hazardous;
          650.3 599 Hazardous
          """,
          TransformStep.Scale.EPA_2024,
          """
          0.0 0 Good; 9.0 50 Good; 9.09 50 Good; 9.1 51 Moderate; 35.4 100 Moderate;
          35.5 101 Unhealthy for Sensitive Groups; 55.4 150 Unhealthy for Sensitive Groups; 55.5 151 Unhealthy;
          125.4 200 Unhealthy; 125.5 201 Very Unhealthy; 225.4 300 Very Unhealthy; 225.5 301 Hazardous;
          325.4 500 Hazardous; 425.3 699 Hazardous
          """);

  @Test
  void everyBandEndsWhereItsScaleSays() {
    try (SparkRuntime runtime = new SparkRuntime()) {
      SparkSession spark = runtime.session(Map.of());
      EDGES.forEach(
          (scale, table) -> {
            List<String> edges = List.of(table.strip().split(";\\s*"));
            Dataset<Row> rows =
                spark
                    .createDataset(
                        edges.stream().map(edge -> edge.split(" ", -1)[0]).toList(),
                        Encoders.STRING())
                    .toDF("pm");
            for (String type : List.of("double", "float", "string")) {
              assertThat(AirQualityIndex.add(rows, col("pm").cast(type), scale).collectAsList())
                  .extracting(row -> row.mkString(" "))
                  .as("%s from %s", scale, type)
                  .isEqualTo(edges);
            }
          });
    }
  }
}
