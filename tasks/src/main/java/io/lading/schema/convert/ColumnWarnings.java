package io.lading.schema.convert;

import io.lading.format.BoxedValues;
import io.lading.format.batch.ValueColumn;
import io.lading.format.batch.ValueTag;
import io.lading.schema.ColumnRules;
import io.lading.schema.column.TypedColumn;
import io.lading.schema.infer.FileConventions;
import io.lading.schema.value.FolderValue;
import io.lading.schema.value.ScalarConverter;
import io.lading.spec.table.SchemaSpec;
import java.util.Objects;
import java.util.function.IntToLongFunction;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/** Warns about what one column of a file leaves open, or does not keep. */
final class ColumnWarnings {
  private final ScalarConverter scalars;
  private final ConversionFindings findings;
  private final String path;
  private final NestedField field;
  private final Type.TypeID type;
  private @Nullable String lastLoss;
  private boolean hasSeenDayNumber;

  private ColumnWarnings(ScalarConverter scalars, ConversionFindings findings, TargetField target) {
    this.scalars = scalars;
    this.findings = findings;
    this.path = target.path();
    this.field = target.field();
    this.type = target.type().typeId();
  }

  /**
   * Gives the warnings that the column's kinds call for. Null if its values need no watching.
   *
   * @param order the order of day and month that it is read with, or 0
   */
  static @Nullable ColumnWarnings start(
      ColumnRules rules,
      ConversionFindings findings,
      TargetField target,
      boolean declared,
      int order) {
    Type type = target.type();
    int kinds = target.shape().kinds();
    boolean text = type.typeId() == Type.TypeID.STRING;
    if (text && (declared || rules.spec().infer() == SchemaSpec.Infer.TEXT)) {
      return null;
    }
    FileConventions.warning(target.path(), kinds, type, order).ifPresent(findings::warn);
    if (declared) {
      return null;
    }
    FileConventions.inferenceWarning(target.path(), kinds, type).ifPresent(findings::warn);
    return text && !StrayWordCheck.applies(kinds)
        ? null
        : new ColumnWarnings(rules.scalars(), findings, target);
  }

  /**
   * Looks at a batch's values, and at what they were converted to.
   *
   * @param lines gives the line of the value at an index
   */
  void observe(ValueColumn values, TypedColumn typed, IntToLongFunction lines) {
    if (type == Type.TypeID.STRING) {
      StrayWordCheck check = findings.strayWords(path);
      for (int i = 0; i < values.size() && !check.isSettled(); i++) {
        check.observe(BoxedValues.at(values, i), scalars, lines.applyAsLong(i));
      }
    } else if ((type == Type.TypeID.LONG || type == Type.TypeID.DOUBLE)
        && !hasSeenDayNumber
        && values.has(ValueTag.CELL)) {
      watchDayNumbers(values, typed);
    }
  }

  /** Looks at a value that fits, but is not written in a plain form. */
  void observeOdd(Object value) {
    switch (type) {
      case DATE, TIMESTAMP -> watchTime(value);
      case INTEGER, LONG, FLOAT, DOUBLE, DECIMAL -> watchNumber(value);
      default -> {}
    }
  }

  private void watchTime(Object value) {
    String loss = ScalarConverter.timeLoss(value).orElse(null);
    if (loss != null && !loss.equals(lastLoss)) {
      lastLoss = loss;
      warn(loss);
    }
  }

  private void watchNumber(Object value) {
    if (value instanceof FolderValue folder && folder.hasLeadingZeros() && lastLoss == null) {
      lastLoss = folder.text();
      warn(
          "numbers, so the folder's value %s lost its leading zeros. To keep them, load into a column that is declared string in schema.columns."
              .formatted(folder.text()));
    }
  }

  private void watchDayNumbers(ValueColumn values, TypedColumn typed) {
    for (int i = 0; i < typed.size() && !hasSeenDayNumber; i++) {
      long word = typed.words()[i];
      hasSeenDayNumber =
          SpreadsheetDateCheck.couldBeOne(
                  type == Type.TypeID.LONG ? word : (long) Double.longBitsToDouble(word))
              && values.tags()[values.indexOf(typed.owners()[i])] == ValueTag.CELL;
    }
    // The doc has the header as it was written, where capitals may part its words.
    if (hasSeenDayNumber
        && SpreadsheetDateCheck.namesDates(Objects.requireNonNullElse(field.doc(), field.name()))) {
      findings.warn(SpreadsheetDateCheck.warning(path));
    }
  }

  private void warn(String what) {
    findings.warn("Column " + path + " has " + what);
  }
}
