package io.lading.schema.convert;

import io.lading.format.BoxedValues;
import io.lading.format.RecordBatch;
import io.lading.format.batch.ValueColumn;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.SchemaConflict;
import io.lading.schema.column.TypedColumn;
import io.lading.schema.column.TypedColumnBuilder;
import io.lading.schema.infer.FileConventions;
import io.lading.schema.infer.TypeInference;
import io.lading.schema.value.ScalarConverter;
import io.lading.schema.value.ValueFormatter;
import io.lading.spec.table.SchemaSpec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.commons.lang3.StringUtils;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;

/**
 * Decides what becomes of the values in a batch that have no place in the table: each is rescued,
 * or is a conflict. Columns are converted one after another, so it reports at the end, in the order
 * of the records.
 */
final class MisfitReporter {
  private record Conflict(int record, SchemaConflict conflict, Supplier<String> explanation) {}

  private final ColumnRules rules;
  private final RowLayout layout;
  private final boolean rescuesAll;
  private final List<Conflict> conflicts = new ArrayList<>();
  private final Map<Integer, Map<String, Object>> rescued = new TreeMap<>();
  private RecordBatch batch = new RecordBatch();

  /**
   * @param rescuesAll whether the user has approved the file with {@code rescue}
   */
  MisfitReporter(ColumnRules rules, RowLayout layout, boolean rescuesAll) {
    this.rules = rules;
    this.layout = layout;
    this.rescuesAll = rescuesAll;
  }

  void start(RecordBatch next) {
    batch = next;
  }

  boolean hasConflicts() {
    return !conflicts.isEmpty();
  }

  /** The line of the record that a value is in. */
  long line(ValueColumn values, int index) {
    return batch.line(values.recordOf(index));
  }

  /**
   * Takes a value that its field's type cannot hold.
   *
   * @param column the kinds that settle how the file's column spells numbers and dates
   * @return true for a conflict, and false if the field is null instead
   */
  boolean wrongType(TargetField target, ValueColumn values, int index, int column) {
    Object value = BoxedValues.at(values, index);
    Type type = target.type();
    if (type.isNestedType() && rules.scalars().isNullValue(value)) {
      return false;
    }
    Type wider =
        TypeInference.widen(
            type,
            target.shape(),
            candidate ->
                rules.scalars().convert(value, candidate, column, false) != ScalarConverter.MISFIT);
    boolean lossless =
        TypeInference.promotes(type, wider) && !layout.isDeclared(target.field().fieldId());
    if ((rescuesAll || rules.spec().onConflict() == SchemaSpec.OnConflict.RESCUE) && !lossless) {
      rescue(values.recordOf(index), target.path(), value);
      return false;
    }
    String described = TypeInference.describe(type);
    conflicts.add(
        new Conflict(
            values.recordOf(index),
            new SchemaConflict(
                SchemaConflict.ConflictKind.TYPE,
                target.path(),
                described,
                TypeInference.describe(wider)),
            () ->
                "column %s is %s, which cannot hold %s%s"
                    .formatted(
                        target.path(),
                        described,
                        StringUtils.abbreviate(ValueFormatter.asJson(value), 80),
                        FileConventions.hint(column))));
    return true;
  }

  /** Takes the values of a key that is not let in as a column. */
  void unknownKey(String parent, String key, ValueColumn values) {
    SchemaConflict conflict =
        new SchemaConflict(SchemaConflict.ConflictKind.NEW_COLUMN, parent, "", key);
    if (rescuesAll || rules.spec().newColumns() == SchemaSpec.NewColumns.RESCUE) {
      for (int i = 0; i < values.size(); i++) {
        rescue(values.recordOf(i), conflict.column(), BoxedValues.at(values, i));
      }
    } else if (values.size() > 0) {
      conflicts.add(
          new Conflict(
              values.recordOf(0), conflict, () -> "column %s is new".formatted(conflict.column())));
    }
  }

  /** Takes a null in a field that the table requires. */
  void missingValue(String path, int record) {
    conflicts.add(
        new Conflict(
            record,
            new SchemaConflict(SchemaConflict.ConflictKind.NULL, path, "", ""),
            () -> "the table requires a value in column " + path));
  }

  private void rescue(int record, String path, Object value) {
    Map<String, Object> values = rescued.computeIfAbsent(record, unused -> new LinkedHashMap<>());
    String key = path;
    for (int repeat = 2; values.containsKey(key); repeat++) {
      key = path + "#" + repeat;
    }
    values.put(key, value);
  }

  /** Reports the batch's misfits, and returns the column of its rescued values. */
  TypedColumn finish(ConversionFindings findings) {
    if (conflicts.isEmpty() && rescued.isEmpty()) {
      return TypedColumn.EMPTY;
    }
    conflicts.sort(Comparator.comparingInt(Conflict::record));
    for (Conflict found : conflicts) {
      findings.conflict(
          found.conflict,
          () -> "line %s: %s".formatted(batch.line(found.record), found.explanation.get()));
    }
    TypedColumnBuilder column =
        new TypedColumnBuilder(Types.StringType.get(), batch.records().text(), rescued.size());
    rescued.forEach(
        (record, values) -> {
          values.keySet().forEach(path -> findings.rescued(batch.line(record), path));
          column.add(record, ValueFormatter.asJson(values));
        });
    conflicts.clear();
    rescued.clear();
    return column.build();
  }
}
