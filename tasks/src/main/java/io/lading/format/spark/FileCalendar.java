package io.lading.format.spark;

import java.util.Map;
import java.util.function.LongUnaryOperator;
import org.apache.spark.sql.catalyst.util.RebaseDateTime;
import org.apache.spark.sql.catalyst.util.RebaseDateTime.RebaseSpec;
import org.apache.spark.sql.execution.datasources.DataSourceUtils;
import org.apache.spark.sql.internal.LegacyBehaviorPolicy;
import scala.Option;

/**
 * The calendar of a file's old dates. Spark 2 and Hive use the Julian calendar before 1582 and say
 * so in the file's metadata. Other writers are assumed to use the Gregorian calendar throughout.
 *
 * @param zone the writer's, if it gave one, and never this machine's
 */
record FileCalendar(String mode, String zone) {
  private static final String GREGORIAN = "CORRECTED";

  static FileCalendar of(Map<String, String> metadata) {
    // Hive's keys for Parquet and for Avro.
    if ("false"
        .equals(metadata.getOrDefault("writer.date.proleptic", metadata.get("writer.proleptic")))) {
      return new FileCalendar("LEGACY", "UTC");
    }
    return from(DataSourceUtils.datetimeRebaseSpec(metadata::get, GREGORIAN));
  }

  static FileCalendar ofInt96(Map<String, String> metadata) {
    return from(DataSourceUtils.int96RebaseSpec(metadata::get, GREGORIAN));
  }

  private static FileCalendar from(RebaseSpec spec) {
    return new FileCalendar(spec.mode().toString(), spec.originTimeZone().getOrElse(() -> "UTC"));
  }

  RebaseSpec forSpark() {
    return new RebaseSpec(LegacyBehaviorPolicy.withName(mode), Option.apply(zone));
  }

  /** From the file's microseconds since 1970 to Gregorian ones. */
  LongUnaryOperator micros() {
    return mode.equals(GREGORIAN)
        ? LongUnaryOperator.identity()
        : micros -> RebaseDateTime.rebaseJulianToGregorianMicros(zone, micros);
  }
}
