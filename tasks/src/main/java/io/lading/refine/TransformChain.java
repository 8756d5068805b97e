package io.lading.refine;

import io.lading.SpecException;
import io.lading.schema.ColumnRules;
import io.lading.schema.TableColumns;
import io.lading.spark.PluginLoader;
import io.lading.spark.SparkJobErrors;
import io.lading.spark.SparkWorkspace;
import io.lading.spec.IngestionSpec;
import io.lading.spec.table.TransformStep;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;

/**
 * The spec's transforms, applied in order. Building it finds wrong column names and invalid SQL
 * without reading a row.
 */
final class TransformChain {
  private record Link(TransformStep step, String who, Dataset<Row> rows) {}

  private final List<Link> links = new ArrayList<>();
  private final SparkWorkspace spark;
  private Dataset<Row> output;

  TransformChain(
      IngestionSpec spec,
      PluginLoader plugins,
      Dataset<Row> input,
      Instant now,
      SparkWorkspace spark,
      OwnTableFilter ownTable,
      Consumer<String> warnings) {
    this.spark = spark;
    ColumnRules rules = new ColumnRules(spec);
    output = input;
    for (TransformStep step : spec.transforms()) {
      String who = "Transform %s (%s)".formatted(links.size() + 1, step.name());
      Transform transform =
          step instanceof TransformStep.Custom custom
              ? PluginTransforms.create(custom, plugins)
              : step instanceof TransformStep.Sql sql
                  ? new SqlStep(sql.query(), spark, ownTable)
                  : new BuiltInTransforms(rules, now, warnings, who).of(step);
      Dataset<Row> given = isOpaque(step) ? output.drop(DataFileFrames.POSITION) : output;
      output =
          SparkJobErrors.attempt(
              who,
              () -> {
                Dataset<Row> result = transform.apply(given);
                check(result, who);
                return spark.freeze(result);
              });
      links.add(new Link(step, who, output));
    }
  }

  /** A query or a user's code sees the documented columns and no others. */
  static boolean isOpaque(TransformStep step) {
    return step instanceof TransformStep.Sql || step instanceof TransformStep.Custom;
  }

  private static void check(Dataset<Row> rows, String who) {
    Set<String> names = new HashSet<>();
    for (String name : rows.columns()) {
      if (!names.add(name.toLowerCase(Locale.ROOT))) {
        throw new SpecException(
            "%s makes two columns named %s. Rename one, or in a join select input.* in place of *."
                .formatted(who, name));
      }
    }
    if (Arrays.stream(rows.schema().fields())
        .noneMatch(
            field ->
                field.name().equals(TableColumns.SOURCE_FILE)
                    && field.dataType().equals(DataTypes.StringType))) {
      throw new SpecException(
          "%s loses the column _source_file, by which a file's rows are found again. Keep it as it is."
              .formatted(who));
    }
  }

  Dataset<Row> output() {
    return output;
  }

  /** Runs the steps one after the other, and leaves the last result pinned. */
  List<StepCount> run(long inputRows) {
    List<StepCount> counts = new ArrayList<>();
    Dataset<Row> previous = null;
    long rows = inputRows;
    for (Link link : links) {
      long before = rows;
      TransformStep step = link.step();
      if (isOpaque(step)
          || step instanceof TransformStep.DropNulls
          || step instanceof TransformStep.Deduplicate
          || step instanceof TransformStep.ValidateRanges) {
        rows = SparkJobErrors.attempt(link.who(), () -> spark.pin(link.rows()).count());
        // A step that changed nothing has the same plan, and so the same pinned rows.
        if (previous != null && !previous.sameSemantics(link.rows())) {
          previous.unpersist();
        }
        previous = link.rows();
      }
      counts.add(new StepCount(step.name(), before, rows));
    }
    return counts;
  }
}
