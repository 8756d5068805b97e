package io.lading.schema.convert;

import io.lading.schema.ColumnNameRules;
import io.lading.schema.ColumnRules;
import io.lading.schema.SchemaConflict;
import io.lading.schema.SourceKey;
import io.lading.schema.infer.RecordShape;
import io.lading.spec.table.SchemaSpec;
import java.util.Map;

/** Checks a whole file against {@code schema.required}. */
public final class RequiredColumnCheck {
  private RequiredColumnCheck() {}

  /**
   * Adds a conflict or a warning for each that the file lacks.
   *
   * @param approved whether the user has let this file in without them
   */
  public static void check(
      ColumnRules rules, RecordShape file, boolean approved, ConversionFindings findings) {
    if (file.members().isEmpty()) {
      return;
    }
    for (String name : rules.spec().required()) {
      if (has(rules.names(), file, name)) {
        continue;
      }
      if (approved || rules.spec().onConflict() != SchemaSpec.OnConflict.HOLD) {
        findings.warn("The required column %s is missing, and was left null.".formatted(name));
      } else {
        findings.conflict(
            new SchemaConflict(SchemaConflict.ConflictKind.MISSING, name, "", ""),
            () -> "the required column %s is missing".formatted(name));
      }
    }
  }

  private static boolean has(ColumnNameRules names, RecordShape shape, String path) {
    for (Map.Entry<SourceKey, RecordShape.Member> member : shape.members().entrySet()) {
      String identity = names.identity(member.getKey().key());
      int dot = path.indexOf('.');
      if (identity.equals(names.identity(path))
          || (dot > 0
              && identity.equals(names.identity(path.substring(0, dot)))
              && has(names, member.getValue().shape(), path.substring(dot + 1)))) {
        return true;
      }
    }
    return shape.hasInner() && has(names, shape.inner(), path);
  }
}
