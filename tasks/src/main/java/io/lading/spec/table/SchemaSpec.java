package io.lading.spec.table;

import io.lading.spec.parse.SpecSection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The spec's {@code schema}: how records become columns, and what happens when they change.
 *
 * @param columns declared types, by the column's name or dotted path; the source columns too
 */
public record SchemaSpec(
    Map<String, DeclaredType> columns,
    List<SourceColumn> sourceColumns,
    List<String> required,
    Infer infer,
    ColumnNames columnNames,
    NewColumns newColumns,
    OnConflict onConflict) {

  /** Whether undeclared columns get the type of their values, or are all text. */
  public enum Infer {
    TYPED,
    TEXT
  }

  /** Whether names are made safe for every engine, or kept as the files spell them. */
  public enum ColumnNames {
    PORTABLE,
    PRESERVE
  }

  /** What happens to a column that the table does not have, after the first run. */
  public enum NewColumns {
    ADD,
    HOLD,
    RESCUE
  }

  /** What happens to a value that its column cannot hold. */
  public enum OnConflict {
    HOLD,
    WIDEN,
    RESCUE
  }

  public static SchemaSpec from(SpecSection schema) {
    schema.allowing(
        "columns",
        "source_columns",
        "required",
        "infer",
        "column_names",
        "new_columns",
        "on_conflict");
    Map<String, DeclaredType> columns = new LinkedHashMap<>();
    schema
        .textMap("columns")
        .forEach(
            (name, type) ->
                columns.put(name, schema.parse("columns." + name, type, DeclaredType::parse)));
    List<SourceColumn> sourceColumns =
        schema.texts("source_columns").stream()
            .map(key -> schema.parse("source_columns", key, SourceColumn::of))
            .distinct()
            .sorted()
            .toList();
    sourceColumns.forEach(column -> columns.put(column.columnName(), column.type()));
    return new SchemaSpec(
        Collections.unmodifiableMap(columns),
        sourceColumns,
        schema.texts("required"),
        schema.choice("infer", Infer.TYPED),
        schema.choice("column_names", ColumnNames.PORTABLE),
        schema.choice("new_columns", NewColumns.ADD),
        schema.choice("on_conflict", OnConflict.HOLD));
  }
}
