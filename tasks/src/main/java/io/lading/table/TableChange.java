package io.lading.table;

import io.lading.schema.TableColumns;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.SortOrder;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;

/**
 * What one commit does to a table.
 *
 * @param base the columns that the table must have, and {@code target} those that it gets
 * @param added data files, as {@link StagedDataFiles} writes them down
 * @param replaced the source files whose rows are removed
 * @param replacedFolder the start of the paths of further such files
 * @param removed data files that are removed completely
 * @param conflicts a filter; the commit fails if another writer has added matching rows meanwhile
 */
public record TableChange(
    TableColumns base,
    TableColumns target,
    List<String> added,
    Set<String> replaced,
    Optional<String> replacedFolder,
    List<DataFile> removed,
    Expression conflicts,
    Map<String, String> properties,
    Optional<SortOrder> order) {

  /** Staged files arrive as they are. */
  public static TableChange plain(
      TableColumns base, TableColumns target, List<String> added, Set<String> replaced) {
    return new TableChange(
        base,
        target,
        added,
        replaced,
        Optional.empty(),
        List.of(),
        Expressions.alwaysFalse(),
        Map.of(),
        Optional.empty());
  }
}
