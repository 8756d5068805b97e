package io.lading.schema.convert;

import io.lading.format.batch.EntryColumns;
import io.lading.format.batch.ValueColumn;
import io.lading.schema.column.TypedColumn;
import io.lading.schema.column.TypedColumnBuilder;
import java.util.List;
import java.util.function.IntPredicate;

/** What the converters of structs, lists and maps have in common. */
abstract class NestedFieldConverter implements FieldConverter {
  final MisfitReporter misfits;
  final TargetField target;

  NestedFieldConverter(FieldConverters all, TargetField target) {
    this.misfits = all.misfits();
    this.target = target;
  }

  /** The column of the values that fit, which have these words. It reports the others. */
  final TypedColumn containers(
      ValueColumn values, IntPredicate fits, long[] words, List<TypedColumn> children) {
    int index = 0;
    while (index < values.size() && fits.test(index)) {
      index++;
    }
    if (index == values.size()) {
      return new TypedColumn(index, values.owners(), words, values.text(), children);
    }
    TypedColumnBuilder typed = new TypedColumnBuilder(target.type(), values.text(), values.size());
    for (int i = 0; i < values.size(); i++) {
      if (fits.test(i) || misfits.wrongType(target, values, i, 0)) {
        typed.addWord(values.owners()[i], words[i]);
      }
    }
    return typed.build(children);
  }

  /** Converts the elements of lists or the values of maps. */
  final TypedColumn entryValues(EntryColumns entries, TargetField inner, FieldConverter converter) {
    TypedColumn typed = converter.convert(entries.values());
    if (inner.field().isRequired() && typed.size() < entries.count()) {
      int entry = 0;
      while (typed.indexOf(entry) >= 0) {
        entry++;
      }
      misfits.missingValue(inner.path(), entries.recordOf(entry));
    }
    return typed;
  }
}
