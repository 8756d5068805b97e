package io.lading.table.upkeep;

import io.lading.schema.ColumnNote;
import io.lading.schema.TableColumns;
import io.lading.spec.IngestionSpec;
import io.lading.table.SchemaHistory;
import io.lading.table.TableChange;
import io.lading.table.TableDefinitions;
import io.lading.table.WarehouseException;
import io.lading.table.read.SourceFileRowFinder;
import io.lading.table.read.TableRowReader;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;

/**
 * Plans the commit of a reset, which takes out an ingestion's rows and the columns that only they
 * needed.
 *
 * @param folder the start of the paths of the ingestion's files, unless others' rows may have it
 *     too
 * @param otherPaths its files that lie elsewhere
 */
public record TableClearing(Table table, Optional<String> folder, Set<String> otherPaths) {
  /** Takes out the rows, and leaves the columns. */
  public TableChange rows() {
    TableColumns columns = TableDefinitions.columns(table);
    return change(columns, columns, Map.of());
  }

  /**
   * Takes out the rows, and each column that Lading has added and that no other row has a value in.
   */
  public TableChange rowsAndColumns(IngestionSpec spec) {
    TableColumns base = TableDefinitions.columns(table);
    Set<NestedField> unused = unusedColumns();
    Schema schema =
        new Schema(
            base.schema().columns().stream().filter(column -> !unused.contains(column)).toList(),
            base.schema().identifierFieldIds());
    Map<Integer, ColumnNote> notes = new HashMap<>();
    ColumnNote.read(base.notes())
        .forEach(
            (id, note) -> {
              if (schema.findField(id) != null) {
                notes.put(id, note.withPresence(ColumnNote.Presence.UNKNOWN));
              }
            });
    String input = TableDefinitions.inputProperty(spec);
    return change(
        base,
        new TableColumns(
            schema,
            ColumnNote.write(notes),
            base.partitions(),
            base.lastId(),
            base.formerPartitions()),
        table.properties().containsKey(input) || !spec.transforms().isEmpty()
            ? Map.of(input, TableColumns.initial().toJson().toString())
            : Map.of());
  }

  private TableChange change(
      TableColumns base, TableColumns target, Map<String, String> properties) {
    return new TableChange(
        base,
        target,
        List.of(),
        otherPaths,
        folder,
        List.of(),
        Expressions.alwaysFalse(),
        properties,
        Optional.empty());
  }

  private Set<NestedField> unusedColumns() {
    // Iceberg cannot read a table that has lost the column of any of its partition specs.
    Set<Integer> needed = new HashSet<>(table.schema().identifierFieldIds());
    table
        .specs()
        .values()
        .forEach(spec -> spec.fields().forEach(field -> needed.add(field.sourceId())));
    Schema first = new SchemaHistory(table).first();
    Set<NestedField> unused =
        table.schema().columns().stream()
            .filter(
                column ->
                    first.findField(column.fieldId()) == null
                        && first.findField(column.name()) == null)
            .filter(
                column ->
                    !List.of(TableColumns.SOURCE_FILE, TableColumns.INGESTED_AT)
                        .contains(column.name()))
            .filter(
                column ->
                    Collections.disjoint(
                        TypeUtil.indexById(StructType.of(column)).keySet(), needed))
            .collect(Collectors.toCollection(HashSet::new));
    SourceFileRowFinder ours = new SourceFileRowFinder(table, otherPaths, folder);
    return WarehouseException.attempt(
        "read the table " + table.name(),
        () -> {
          for (FileScanTask task : TableRowReader.tasks(table, Expressions.alwaysTrue())) {
            if (!unused.isEmpty() && !ours.areAllOf(table, task)) {
              TableRowReader.anyRow(
                  table,
                  task,
                  table.schema(),
                  row -> {
                    if (!ours.isSourceOf(row)) {
                      unused.removeIf(column -> row.getField(column.name()) != null);
                    }
                    return unused.isEmpty();
                  });
            }
          }
          return unused;
        });
  }
}
