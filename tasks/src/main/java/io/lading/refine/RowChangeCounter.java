package io.lading.refine;

import static org.apache.spark.sql.functions.col;

import io.lading.SpecException;
import io.lading.schema.TableColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * Counts the rows that a {@link RowChangePlan} adds and removes, and finds the data files that have
 * to be rewritten.
 */
final class RowChangeCounter {
  private final RowChangePlan plan;
  private final Map<String, RowRefiner.FileRowChange> shares = new HashMap<>();
  private final List<DataFile> removed = new ArrayList<>();
  private final List<FileScanTask> split = new ArrayList<>();

  /**
   * @param cleared the files all of whose earlier rows leave
   */
  RowChangeCounter(
      RowChangePlan plan,
      DataFileFrames frames,
      Schema target,
      Set<String> files,
      Set<String> cleared) {
    this.plan = plan;
    Map<String, Long> departed = departures(frames, target);
    departed.forEach(
        (path, rows) ->
            shares.put(path, new RowRefiner.FileRowChange(path, 0, rows, false, Optional.empty())));
    files.forEach(
        path ->
            shares.put(
                path,
                new RowRefiner.FileRowChange(
                    path,
                    0,
                    departed.getOrDefault(path, 0L),
                    cleared.contains(path),
                    Optional.empty())));
    for (Row file :
        plan.arriving()
            .groupBy(TableColumns.SOURCE_FILE)
            .agg(functions.count("*"), functions.max(TableColumns.INGESTED_AT))
            .collectAsList()) {
      String path = file.getString(0);
      RowRefiner.FileRowChange change = shares.get(path);
      if (change == null || !files.contains(path)) {
        throw new SpecException(
            "The transforms change _source_file to %s, which is no file of this run. Keep it as it is."
                .formatted(path));
      }
      shares.put(
          path,
          new RowRefiner.FileRowChange(
              path,
              file.getLong(1),
              change.departed(),
              change.cleared(),
              Optional.of(file.getInstant(2))));
    }
  }

  private Map<String, Long> departures(DataFileFrames frames, Schema target) {
    List<FileScanTask> suspects = plan.candidateFiles();
    Map<String, Long> byPath = new HashMap<>();
    if (suspects.isEmpty()) {
      return byPath;
    }
    Dataset<Row> old =
        frames.published(
            suspects,
            target,
            name -> name.equals(TableColumns.SOURCE_FILE) || plan.columns().contains(name));
    long[] byFile = new long[suspects.size()];
    for (Row count :
        plan.markLeaving()
            .apply(old)
            .where(col(RowChangePlan.LEAVES))
            .groupBy(DataFileFrames.fileNumber(), col(TableColumns.SOURCE_FILE))
            .count()
            .collectAsList()) {
      byFile[(int) count.getLong(0)] += count.getLong(2);
      if (!count.isNullAt(1)) {
        byPath.merge(count.getString(1), count.getLong(2), Long::sum);
      }
    }
    for (int i = 0; i < byFile.length; i++) {
      DataFile file = suspects.get(i).file();
      if (byFile[i] > 0) {
        removed.add(file.copyWithoutStats());
        if (byFile[i] < file.recordCount()) {
          split.add(suspects.get(i));
        }
      }
    }
    return byPath;
  }

  /** The rows that arrive, and those that stay although their data file goes. */
  Dataset<Row> toWrite(DataFileFrames frames, Schema target) {
    Dataset<Row> arriving = plan.arriving();
    if (split.isEmpty()) {
      return arriving;
    }
    Column[] columns =
        Arrays.stream(arriving.columns()).map(FrameField::column).toArray(Column[]::new);
    return arriving.union(
        plan.markLeaving()
            .apply(frames.published(split, target, name -> true))
            .where(col(RowChangePlan.LEAVES).equalTo(false))
            .select(columns));
  }

  long bytesMoved() {
    return split.stream().mapToLong(FileScanTask::length).sum();
  }

  List<DataFile> removed() {
    return removed;
  }

  List<RowRefiner.FileRowChange> rowChanges() {
    return List.copyOf(shares.values());
  }
}
