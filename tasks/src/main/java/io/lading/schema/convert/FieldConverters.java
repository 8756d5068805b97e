package io.lading.schema.convert;

import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.infer.FileConventions;
import io.lading.schema.value.ValueKinds;
import java.util.HashMap;
import java.util.Map;
import org.apache.iceberg.types.Type;

/** Makes the converters for one file's fields, and holds what they share. */
final class FieldConverters {
  private final ColumnRules rules;
  private final RowLayout layout;
  private final ConversionFindings findings;
  private final MisfitReporter misfits;

  /** The decimal mark and the order of day and month that each field is read with. */
  private final Map<Integer, Integer> conventions = new HashMap<>();

  FieldConverters(
      ColumnRules rules, RowLayout layout, ConversionFindings findings, MisfitReporter misfits) {
    this.rules = rules;
    this.layout = layout;
    this.findings = findings;
    this.misfits = misfits;
  }

  ColumnRules rules() {
    return rules;
  }

  RowLayout layout() {
    return layout;
  }

  MisfitReporter misfits() {
    return misfits;
  }

  FieldConverter of(TargetField target) {
    if (layout.note(target.field().fieldId()).untyped()) {
      return ScalarFieldConverter.untyped(this, target);
    }
    return switch (target.type().typeId()) {
      case STRUCT -> new StructFieldConverter(this, target);
      case LIST -> new ListFieldConverter(this, target);
      case MAP -> new MapFieldConverter(this, target);
      default -> scalar(target);
    };
  }

  private FieldConverter scalar(TargetField target) {
    int id = target.field().fieldId();
    int kinds = target.shape().kinds();
    int order = FileConventions.dateOrder(kinds, layout.note(id).dateOrder());
    int column = (kinds & ~ValueKinds.ORDERS) | order;
    int unclear = ValueKinds.UNCLEAR_ORDER | ValueKinds.UNCLEAR_COMMA;
    if (target.type().typeId() != Type.TypeID.STRING
        && ValueKinds.any(kinds, ValueKinds.MARKS | ValueKinds.ORDERS | unclear)) {
      conventions.put(id, column & (ValueKinds.MARKS | ValueKinds.ORDERS));
    }
    return new ScalarFieldConverter(
        this,
        target,
        column,
        ColumnWarnings.start(rules, findings, target, layout.isDeclared(id), order));
  }

  /** Whether each field that the earlier ones read is still read with the same conventions. */
  boolean keepConventionsOf(FieldConverters earlier) {
    return conventions.entrySet().containsAll(earlier.conventions.entrySet());
  }
}
