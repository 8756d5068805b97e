package io.lading.schema.evolve;

import io.lading.SpecException;
import io.lading.format.BadFileException;
import io.lading.schema.ColumnNote;
import io.lading.schema.ColumnRules;
import io.lading.schema.TableColumns;
import io.lading.schema.infer.TypeInference;
import io.lading.spec.parse.SpellingSuggestion;
import io.lading.spec.table.PartitionTerm;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.iceberg.Schema;
import org.apache.iceberg.transforms.Transforms;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types.NestedField;

/** Binds {@code table.partition_by} to columns. Without it, a table keeps its own partitioning. */
final class PartitionBinder {
  private PartitionBinder() {}

  /** A term whose column has no type yet is left out until it has one. */
  static List<TableColumns.Partition> resolve(
      ColumnRules rules, TableColumns base, Schema schema, Map<Integer, ColumnNote> notes) {
    if (rules.partitionBy().isEmpty()) {
      return base.partitions();
    }
    List<TableColumns.Partition> partitions = new ArrayList<>();
    for (PartitionTerm term : rules.partitionBy()) {
      NestedField column = column(rules, schema, term).orElse(null);
      if (column == null || notes.getOrDefault(column.fieldId(), ColumnNote.NONE).untyped()) {
        continue;
      }
      if (column.type().isNestedType()
          || schema.accessorForField(column.fieldId()) == null
          || !Transforms.fromString(term.transform()).canTransform(column.type())) {
        String problem =
            "table.partition_by has %s, which does not apply to a column of type %s."
                .formatted(term, TypeInference.describe(column.type()));
        boolean published =
            base.schema().findField(column.fieldId()) != null
                && !ColumnNote.read(base.notes())
                    .getOrDefault(column.fieldId(), ColumnNote.NONE)
                    .untyped();
        if (published || rules.declared(term.column()).isPresent()) {
          throw new SpecException(problem);
        }
        throw new BadFileException(
            BadFileException.BadFileKind.UNSUPPORTED,
            problem + " Fix the file's values, or declare the column's type in schema.columns.");
      }
      TableColumns.Partition partition =
          partition(base, schema, column.fieldId(), term.transform());
      if (!partitions.contains(partition)) {
        partitions.add(partition);
      }
    }
    return partitions;
  }

  private static TableColumns.Partition partition(
      TableColumns base, Schema schema, int sourceId, String transform) {
    for (TableColumns.Partition known : base.partitions()) {
      if (known.sourceId() == sourceId && known.transform().equals(transform)) {
        return known;
      }
    }
    String name = schema.findColumnName(sourceId);
    if (!transform.equals("identity")) {
      name += "_" + transform.replace("[", "_").replace("]", "");
      while (schema.caseInsensitiveFindField(name) != null) {
        name += "_partition";
      }
    }
    return new TableColumns.Partition(name, sourceId, transform);
  }

  /** Refuses to publish rows while a term names a column that no file has had. */
  static void requireColumns(ColumnRules rules, TableColumns columns) {
    for (PartitionTerm term : rules.partitionBy()) {
      if (columns.established() && column(rules, columns.schema(), term).isEmpty()) {
        List<String> known = columns.schema().columns().stream().map(NestedField::name).toList();
        throw new SpecException(
            "table.partition_by names the column %s, which no file has.%s"
                .formatted(term.column(), SpellingSuggestion.didYouMean(term.column(), known)));
      }
    }
  }

  private static Optional<NestedField> column(
      ColumnRules rules, Schema schema, PartitionTerm term) {
    return Optional.ofNullable(schema.findField(term.column()))
        .or(
            () ->
                new TreeMap<>(TypeUtil.indexByName(schema.asStruct()))
                    .entrySet().stream()
                        .filter(column -> rules.names().refersTo(term.column(), column.getKey()))
                        .map(column -> schema.findField(column.getValue()))
                        .findFirst());
  }
}
