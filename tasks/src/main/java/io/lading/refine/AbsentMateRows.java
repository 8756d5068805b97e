package io.lading.refine;

import io.lading.LadingException;
import io.lading.OutageException;
import io.lading.QuantityFormat;
import io.lading.schema.TableColumns;
import io.lading.spark.SparkJobErrors;
import io.lading.table.read.SourceFileRowFinder;
import io.lading.table.read.TableRowReader;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Table;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * Stands in for source files that should be refined again and cannot be read, with their rows in
 * the table. Without them, a key that one of them has won would come back a second time.
 *
 * @param files the source files
 */
record AbsentMateRows(
    Table table, DataFileFrames frames, Set<String> files, Consumer<String> warnings) {
  private static final Set<String> RENEWED =
      Set.of(DataFileFrames.POSITION, TableColumns.INGESTED_AT, "processed_at", "processing_date");

  /**
   * Their rows with the input's columns. Empty if the transforms would change them a second time.
   */
  Optional<Dataset<Row>> asInput(Dataset<Row> input, UnaryOperator<Dataset<Row>> transforms) {
    if (files.isEmpty()) {
      return Optional.empty();
    }
    SourceFileRowFinder finder = new SourceFileRowFinder(table, files);
    List<FileScanTask> tasks =
        TableRowReader.tasks(table, finder.range()).stream().filter(finder::mayBeIn).toList();
    Dataset<Row> published =
        frames.pin(
            frames
                .published(tasks, table.schema(), name -> true)
                .where(RowChangePlan.isFrom(files)));
    try {
      Dataset<Row> rows =
          SparkJobErrors.attempt("Reading them", () -> published.to(input.schema()));
      if (SparkJobErrors.attempt(
          "Refining them", () -> areSame(published, transforms.apply(rows)))) {
        return Optional.of(rows);
      }
    } catch (OutageException e) {
      throw e;
    } catch (LadingException notTheirInput) {
      // The warning below says what follows from that.
    }
    warnings.accept(
        "%s could not be read again, so the transforms did not compare the changed rows with its rows (%s in all). If they drop duplicates, restore it and reload it."
            .formatted(Collections.min(files), QuantityFormat.format(files.size(), "such file")));
    return Optional.empty();
  }

  private static boolean areSame(Dataset<Row> published, Dataset<Row> again) {
    List<String> names =
        Arrays.stream(again.columns())
            .filter(name -> !RENEWED.contains(name) && List.of(published.columns()).contains(name))
            .toList();
    Dataset<Row> before = asJson(published, names);
    Dataset<Row> after = asJson(again, names);
    return before.exceptAll(after).isEmpty() && after.exceptAll(before).isEmpty();
  }

  private static Dataset<Row> asJson(Dataset<Row> rows, List<String> columns) {
    return rows.select(
        functions.to_json(
            functions.struct(columns.stream().map(FrameField::column).toArray(Column[]::new))));
  }
}
