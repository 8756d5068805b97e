package io.lading.schema.convert;

import io.lading.format.Cell;
import io.lading.schema.ColumnRules;
import io.lading.schema.infer.FileConventions;
import io.lading.schema.value.FolderValue;
import io.lading.schema.value.ScalarConverter;
import io.lading.spec.table.SchemaSpec;
import java.util.Objects;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/** Warns about what one column of a file leaves open, or does not keep. */
final class ColumnWarnings {
  /** Looks at each value that fits the column. */
  interface ValueWatcher {
    void observe(Object value, @Nullable Object converted, long line);
  }

  private final ColumnRules rules;
  private final ConversionFindings findings;
  private final String path;
  private final NestedField field;
  private final boolean declared;
  private @Nullable String lastLoss;
  private boolean hasSeenDayNumber;

  ColumnWarnings(
      ColumnRules rules,
      ConversionFindings findings,
      String path,
      NestedField field,
      boolean declared) {
    this.rules = rules;
    this.findings = findings;
    this.path = path;
    this.field = field;
    this.declared = declared;
  }

  /**
   * Gives the warnings that the column's kinds call for. Null if its values need no watching.
   *
   * @param order the order of day and month that it is read with, or 0
   */
  @Nullable ValueWatcher start(int kinds, int order) {
    Type type = field.type();
    boolean text = type.typeId() == Type.TypeID.STRING;
    if (text && (declared || rules.spec().infer() == SchemaSpec.Infer.TEXT)) {
      return null;
    }
    FileConventions.warning(path, kinds, type, order).ifPresent(findings::warn);
    if (declared) {
      return null;
    }
    FileConventions.inferenceWarning(path, kinds, type).ifPresent(findings::warn);
    return switch (type.typeId()) {
      case STRING -> StrayWordCheck.applies(kinds) ? strayWords() : null;
      case DATE, TIMESTAMP -> (value, converted, line) -> watchTime(value);
      case INTEGER, LONG, FLOAT, DOUBLE, DECIMAL ->
          (value, converted, line) -> watchNumber(value, converted);
      default -> null;
    };
  }

  private ValueWatcher strayWords() {
    StrayWordCheck check = findings.strayWords(path);
    return (value, converted, line) -> check.observe(value, rules.scalars(), line);
  }

  private void watchTime(Object value) {
    String loss = ScalarConverter.timeLoss(value).orElse(null);
    if (loss != null && !loss.equals(lastLoss)) {
      lastLoss = loss;
      warn(loss);
    }
  }

  private void watchNumber(Object value, @Nullable Object converted) {
    if (value instanceof FolderValue folder && folder.hasLeadingZeros() && lastLoss == null) {
      lastLoss = folder.text();
      warn(
          "numbers, so the folder's value %s lost its leading zeros. To keep them, load into a column that is declared string in schema.columns."
              .formatted(folder.text()));
    } else if (!hasSeenDayNumber
        && value instanceof Cell
        && SpreadsheetDateCheck.couldBeOne(converted)) {
      hasSeenDayNumber = true;
      // The doc has the header as it was written, where capitals may part its words.
      if (SpreadsheetDateCheck.namesDates(Objects.requireNonNullElse(field.doc(), field.name()))) {
        findings.warn(SpreadsheetDateCheck.warning(path));
      }
    }
  }

  private void warn(String what) {
    findings.warn("Column " + path + " has " + what);
  }
}
